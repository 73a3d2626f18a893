import { breathe } from "@thetakit/core";
import type { AnyModel } from "./model.js";
import type { ChainBatch, ChainJob } from "./run.js";
import { RunningChain, storedShapes } from "./running-chain.js";

const SLICE_MILLISECONDS = 100;
const BATCH_VALUES = 1 << 17;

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
    const deadline = performance.now() + SLICE_MILLISECONDS;
    const aborted = isAborted();
    let filled = 0;
    while (!aborted && running.kept < job.settings.draws && filled < buffer.length) {
      if (running.advance()) {
        for (const name of names) {
          buffer.set(running.values[name], filled);
          filled += running.values[name].length;
        }
        if (running.chain.recordExtra) extras.push(running.extra);
      }
      if (performance.now() > deadline) break;
    }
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
