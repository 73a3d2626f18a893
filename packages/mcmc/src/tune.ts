// Warm-up on its own, for results that several runs can share.
import { type GivenOptions, type OptionSchema, ThetakitError } from "@thetakit/core";
import type { PreparedData } from "@thetakit/posterior";
import { copyBuffers } from "./buffers.js";
import { poseProblem } from "./fit-model.js";
import type { Buffers } from "./kernel.js";
import type { AnyModel, Model } from "./model.js";
import { resolveSettings } from "./run-options.js";
import type { RunOptions, TemperingOptions } from "./run.js";
import { RunningChain } from "./running-chain.js";

type TuneOptions<Schema extends OptionSchema> = GivenOptions<Schema> &
  Pick<RunOptions, "warmup" | "seed" | "sampler" | "init" | "tuning">;

function warmUp(model: AnyModel, input: unknown, given: object): RunningChain {
  const { problem, run } = poseProblem(model, input, { warmup: 5000, ...given, chains: 1 });
  const settings = resolveSettings(model, problem.data, problem.options, run);
  if (settings.warmup === 0)
    throw new ThetakitError("invalid-option", `Option "warmup" is 0, which tunes nothing. Raise it.`);
  const running = new RunningChain(model, { ...problem, settings, chain: 0, from: null });
  while (running.iteration < settings.warmup) running.advance();
  return running;
}

/** Tunes a sampler's proposals over `warmup` iterations (default 5000). Give the result as the run option `tuning`. */
export function tuneProposals<Schema extends OptionSchema, Data extends PreparedData, Details, Input>(
  model: Model<Schema, Data, Details, Input>,
  input: NoInfer<Input>,
  options: NoInfer<TuneOptions<Schema>> = {},
): Buffers {
  return copyBuffers(warmUp(model, input, options).chain.kernel.tuning);
}

/** Tunes inverse temperatures over `warmup` iterations (default 5000). Give the result as `tempering: { ladder }`. */
export function tuneTemperatures<Schema extends OptionSchema, Data extends PreparedData, Details, Input>(
  model: Model<Schema, Data, Details, Input>,
  input: NoInfer<Input>,
  options: NoInfer<TuneOptions<Schema> & Pick<TemperingOptions, "swapRate" | "averageLast"> & { temperatures: number }>,
): number[] {
  const { temperatures, swapRate, averageLast, ...rest } = options;
  return (
    warmUp(model, input, { ...rest, tempering: { temperatures, swapRate, averageLast } }).snapshot().report.tempering
      ?.ladder ?? []
  );
}
