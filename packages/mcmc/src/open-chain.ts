// Takes a chain up where its snapshot left it: bit for bit if the sampler is unchanged, else with a new warm-up.
import { ThetakitError } from "@thetakit/core";
import type { Random } from "@thetakit/distributions";
import { restoreBuffers } from "./buffers.js";
import type { Buffers } from "./kernel.js";
import { resolveTempering } from "./ladder.js";
import type { AnyModel, Chain } from "./model.js";
import { warmupOf } from "./run-options.js";
import type { ChainRestart, Checkpoint } from "./run.js";
import { type Job, samplerOf, startChain, streamOf } from "./start-chain.js";

export interface OpenChain {
  chain: Chain;
  random: Random;
  restart?: ChainRestart;
}

export function buffersOf({ chain, random }: OpenChain): Buffers {
  return [random.state, chain.state, chain.kernel.tuning ?? []];
}

/** Null snapshots have no version, but the `tuning` that they would start with is that of the run's first sampler. */
function isSameVersion(model: AnyModel, job: Job): boolean {
  const { from, settings } = job;
  if (!from && !settings.tuning) return true;
  return ((from ?? settings).samplerVersion ?? 1) === (samplerOf(model, job).version ?? 1);
}

/** A run that was given its tuning, or had none, has no warm-up long enough to repeat. */
function newWarmup(model: AnyModel, job: Job): number {
  const { warmup, tuning, tempering } = job.settings;
  if (warmup > 0 && !tuning) return warmup;
  const tunesLadder = tempering !== undefined && !resolveTempering(tempering).ladder;
  return Math.max(warmup, warmupOf(samplerOf(model, job).defaults?.(job.data, job.options, { tunesLadder })));
}

function startAtLastDraw(model: AnyModel, job: Job): { chain: Chain; values?: ChainRestart["values"] } {
  const complete = Object.entries(job.lastDraw ?? {}).filter(([, numbers]) => numbers.every(Number.isFinite));
  const values = Object.fromEntries(complete);
  try {
    if (complete.length > 0) return { chain: startChain(model, job, { values }), values };
  } catch (error) {
    // An identified draw may break a constraint that the sampler puts on its starts.
    if (!(error instanceof ThetakitError)) throw error;
  }
  return { chain: startChain(model, job, {}) };
}

function restartChain(model: AnyModel, job: Job): OpenChain {
  const { iteration = 0, kept = 0, buffers = [] } = job.from ?? {};
  const { chain, values } = startAtLastDraw(model, job);
  // Another version may give the same bytes another meaning, so there only the parameters' values are trusted.
  const state = isSameVersion(model, job) ? (buffers as Buffers[]).at(1) : undefined;
  const hasState = state !== undefined && restoreBuffers(chain.state, state);
  const isAfresh = !hasState && !values;
  return {
    chain,
    random: streamOf(job, "restart").split(iteration),
    restart: { iteration, kept, warmup: newWarmup(model, job), steps: 0, isAfresh, ...(values && { values }) },
  };
}

export function openChain(model: AnyModel, job: Job): OpenChain {
  if (!isSameVersion(model, job)) return restartChain(model, job);
  const { from, settings } = job;
  const start = from ? { values: from.restart?.values } : { tuning: settings.tuning };
  const opened = { chain: startChain(model, job, start), random: streamOf(job, "run"), restart: from?.restart };
  return !from || restoreBuffers(buffersOf(opened), from.buffers) ? opened : restartChain(model, job);
}

export function describeRestarts({ snapshots, settings }: Checkpoint): string[] {
  return [false, true].flatMap((isAfresh) => {
    const restarts = snapshots.flatMap((snapshot) =>
      snapshot?.restart?.isAfresh === isAfresh ? snapshot.restart : [],
    );
    if (restarts.length === 0) return [];
    const way = isAfresh ? "began again from a new start" : "went on from the last state";
    return `The sampler "${settings.sampler}" has changed since the checkpoint was saved, so ${restarts.length} of ${snapshots.length} chains ${way}, with a new warm-up of ${restarts[0].warmup} iterations. The earlier draws are kept; the later ones differ from those of an unbroken run.`;
  });
}
