import { randomInt } from "node:crypto";
import { ThetakitError } from "@thetakit/core";
import { fitModel, methodsOf, type RunOptions } from "@thetakit/mcmc";
import { createFitFolder } from "@thetakit/store";
import { readingFor } from "@thetakit/tables";
import { type Call, defineCommand } from "../command.js";
import { usageError } from "../failure.js";
import { fitGroups, savingFlags } from "../fit-flags.js";
import { DATA_HELP, readData } from "../input.js";
import { type LoadedModel, loadModel, MODEL_HELP, previewModel } from "../models.js";
import { recordedCommand } from "../recorded-command.js";
import { performAndShow, type Task } from "../run.js";
import { warn } from "../terminal.js";
import { learnFlag } from "../wording.js";

export type FitCall = Call<typeof savingFlags>;

function runOptions({ groups }: FitCall): RunOptions {
  const { temperatures, ...run } = groups.run as RunOptions & { temperatures?: number };
  if (temperatures === undefined) return run;
  if (typeof run.tempering === "number")
    throw usageError("--temperatures and --tempering both give the rungs. Leave one out.");
  if (run.tempering === undefined) learnFlag("tempering", "--temperatures");
  return { ...run, tempering: { ...run.tempering, temperatures } };
}

function hasChains(model: LoadedModel, { groups }: FitCall): boolean {
  return (groups.run.method ?? methodsOf(model)[0]) === "mcmc";
}

/** Reads the data, and returns the function that claims the folder and so makes the task. */
export async function planFit(call: FitCall): Promise<() => Promise<Task>> {
  const { operands, flags, groups, words } = call;
  const model = await loadModel(operands[0]);
  const { seed = randomInt(0x7fffffff), ...run } = runOptions(call);
  const input = await readData(operands.slice(1), readingFor(model, groups.model), groups);
  const needsSeed = groups.run.seed === undefined && model.input !== "table";
  const command = recordedCommand("fit", needsSeed ? [...words, "--seed", String(seed)] : words);
  return async () => ({
    model,
    report: flags.report,
    ...(flags.out !== undefined && {
      saving: { path: flags.out, folder: await createFitFolder(flags.out, { force: flags.force, command }) },
    }),
    run: (control) =>
      fitModel(model, input, { ...groups.model, ...run, seed, ...control }).catch((error: unknown) => {
        // A fit would have carried the reader's doubts, and they may be the cause.
        if (error instanceof ThetakitError && error.code === "invalid-data") warn(input.warnings);
        throw error;
      }),
  });
}

export const fit = defineCommand({
  name: "fit",
  description: "Fit a model to data.",
  operands: { "<model>": MODEL_HELP, "<data...>": DATA_HELP },
  flags: savingFlags,
  groups: fitGroups(),
  remarks: "Each model has flags of its own. See them with: thetakit fit <model> --help",
  async findGroups({ operands }) {
    return fitGroups(await previewModel(operands));
  },
  async run(call) {
    const model = await loadModel(call.operands[0]);
    await performAndShow(await planFit(call), { ...call.flags, hasChains: hasChains(model, call) });
  },
});
