import { option, type OptionSchema } from "@thetakit/core";
import { methodsOf, runOptionSchema } from "@thetakit/mcmc";
import type { FlagGroup } from "./flag-group.js";
import { forceFlag } from "./flags.js";
import { inputGroups } from "./input.js";
import type { LoadedModel } from "./models.js";

export const redisFlag = option.text(
  "Send the chains to the workers of this Redis server: redis://[:PASSWORD@]HOST[:PORT].",
);

export const reportFlag = option.boolean("Write report.html into the fit folder.", { default: true });

export const savingFlags = {
  out: option.text("The fit folder to write. Without it, nothing is saved."),
  force: { ...forceFlag, description: "Replace the fit in --out once the new one is whole. Other files there stay." },
  report: reportFlag,
  redis: redisFlag,
};

const { draws, untilEss, maxDraws, threads, maxMemory, checkpointSeconds } = runOptionSchema;

/** What can change when a run goes on. */
export const resumeGroup: FlagGroup = {
  key: "run",
  title: "Run",
  options: {
    draws: { ...draws, description: "The new total of kept draws per chain." },
    untilEss,
    maxDraws,
    threads,
    maxMemory,
    checkpointSeconds,
  },
};

const temperatures = option.integer("Temper each chain with this many rungs, on a ladder tuned in warm-up.", {
  min: 1,
});

function runOptions(model: LoadedModel | undefined): OptionSchema {
  if (!model) return { ...runOptionSchema, temperatures };
  const method = {
    ...runOptionSchema.method,
    description: "How to fit.",
    choices: methodsOf(model),
    default: methodsOf(model)[0],
  };
  const samplers = Object.keys(model.samplers ?? {});
  const sampler = { ...runOptionSchema.sampler, ...(samplers.length > 0 && { choices: samplers }) };
  return { ...runOptionSchema, method, sampler, temperatures };
}

/** A model without chains still takes their flags, with a warning, so that one batch can hold all models. */
function runGroups(model: LoadedModel | undefined): FlagGroup[] {
  const group = { key: "run", title: "Run", options: runOptions(model) };
  if (!model || model.samplers) return [group];
  const { method, init, seed, ...forChains } = group.options;
  return [
    { ...group, options: { method, init, seed } },
    { ...group, options: forChains, isHidden: true },
  ];
}

/** The flags of `fit` for one model, or those that all share. */
export function fitGroups(model?: LoadedModel): FlagGroup[] {
  return [
    ...(model ? [{ key: "model", title: `Flags of ${model.name}`, options: model.options }] : []),
    ...runGroups(model),
    ...inputGroups(model && (model.input ?? "responses")),
  ];
}
