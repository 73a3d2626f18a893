import { breathe } from "@thetakit/core";
import type { AnyModel } from "./model.js";
import type { ChainBatch, ChainJob } from "./run.js";
import { RunningChain, storedShapes } from "./running-chain.js";

const SLICE_MILLISECONDS = 100;
const BATCH_VALUES = 1 << 17;

/**
 * Advances for one slice of time, or until the buffer is full, and returns how much of it is filled. Inside `runChain`,
 * this loop would have V8 compile that whole function, which slows a short run.
 */
function fillBatch(
  running: RunningChain,
  names: readonly string[],
  draws: number,
  buffer: Float64Array,
  extras: unknown[],
): number {
  const deadline = performance.now() + SLICE_MILLISECONDS;
  let filled = 0;
  while (running.kept < draws && filled < buffer.length) {
    if (running.advance()) {
      for (const name of names) {
        buffer.set(running.values[name], filled);
        filled += running.values[name].length;
      }
      if (running.chain.recordExtra) extras.push(running.extra);
    }
    if (performance.now() > deadline) break;
  }
  return filled;
}

/** Runs a job on this thread, reporting about ten times a second. On abort it sends a snapshot and resolves. */
export async function runChain(
  model: AnyModel,
  job: ChainJob,
  onBatch: (batch: ChainBatch) => void | Promise<void>,
  signal?: AbortSignal,
): Promise<void> {
  const isAborted = (): boolean => signal?.aborted ?? false;
  if (isAborted()) return;
  const running = new RunningChain(model, job);
  const names = Object.keys(storedShapes(model, job));
  const width = names.reduce((sum, name) => sum + running.values[name].length, 0);
  const buffer = new Float64Array(Math.ceil(BATCH_VALUES / width) * width);
  let lastSnapshot = performance.now();

  for (let finished = false; !finished;) {
    const firstDraw = running.kept;
    const extras: unknown[] = [];
    const aborted = isAborted();
    const filled = aborted ? 0 : fillBatch(running, names, job.settings.draws, buffer, extras);
    finished = aborted || running.kept >= job.settings.draws;
    const saving = finished || performance.now() - lastSnapshot >= 1000 * job.snapshotSeconds;
    if (saving) lastSnapshot = performance.now();
    await onBatch({
      chain: job.chain,
      iteration: running.iteration,
      firstDraw,
      count: running.kept - firstDraw,
      values: buffer.slice(0, filled),
      extras,
      ...(saving && { snapshot: running.snapshot() }),
    });
    await breathe();
  }
}
