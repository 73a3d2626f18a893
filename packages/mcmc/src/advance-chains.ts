import { ThetakitError } from "@thetakit/core";
import { createValues, readDraw } from "@thetakit/posterior";
import { storeBatch } from "./draw-store.js";
import type { AnyModel } from "./model.js";
import { trackProgress } from "./progress.js";
import type { ChainBatch, ChainExecutor, Checkpoint, ResumeOptions } from "./run.js";

/** Hands checkpoints over one at a time. Requests that arrive during a write are served together by the next. */
function checkpointWriter(run: Checkpoint, { onCheckpoint }: ResumeOptions): () => Promise<void> {
  let last = Promise.resolve();
  let isQueued = false;
  return () => {
    if (!onCheckpoint || isQueued) return last;
    isQueued = true;
    last = last.then(() => {
      isQueued = false;
      return onCheckpoint({ ...run, settings: { ...run.settings }, snapshots: [...run.snapshots] });
    });
    return last;
  };
}

export function abortedError(signal: AbortSignal): ThetakitError {
  return new ThetakitError("aborted", "The run was stopped before it finished.", { cause: signal.reason });
}

/** Brings every chain of `run` to `settings.draws` draws, in place. One failure stops them all. */
export async function advanceChains(
  model: AnyModel,
  run: Checkpoint,
  executor: ChainExecutor,
  control: ResumeOptions,
): Promise<void> {
  const { signal, onCheckpoint, onProgress, checkpointSeconds = 30 } = control;
  // One controller per chain, as Node warns when many listen to one signal.
  const controllers = run.snapshots.map(() => new AbortController());
  const failures: unknown[] = [];
  const stop = (): void => {
    for (const controller of controllers) controller.abort();
  };
  const fail = (error: unknown): void => {
    failures.push(error);
    stop();
  };
  const save = checkpointWriter(run, control);
  const progress = trackProgress(run);

  function receive(batch: ChainBatch): void {
    const { chain, snapshot } = batch;
    storeBatch(run.draws, batch);
    batch.extras.forEach((extra, place) => (run.extras[chain][batch.firstDraw + place] = extra));
    if (snapshot && snapshot.iteration >= (run.snapshots[chain]?.iteration ?? 0)) {
      run.snapshots[chain] = snapshot;
      save().catch(fail);
    }
    try {
      onProgress?.(progress(chain, batch.iteration));
    } catch (error) {
      fail(error);
    }
  }

  await save();
  if (signal?.aborted) stop();
  signal?.addEventListener("abort", stop);
  const { data, options, settings } = run;
  const snapshotSeconds = onCheckpoint ? checkpointSeconds : Number.MAX_SAFE_INTEGER;
  const isUnfinished = (chain: number): boolean => (run.snapshots[chain]?.kept ?? 0) < settings.draws;
  const unfinished = [...run.snapshots.keys()].filter(isUnfinished);
  const { logLikelihood, ...shapes } = run.draws.parameters;
  await Promise.all(
    unfinished.map((chain) => {
      const from = run.snapshots[chain];
      const lastDraw = from?.kept
        ? readDraw(run.draws, chain * run.draws.length + from.kept - 1, createValues(shapes))
        : undefined;
      const job = { model: run.model, data, options, settings, chain, from, lastDraw, snapshotSeconds };
      return executor.run(model, job, receive, controllers[chain].signal).catch(fail);
    }),
  );
  signal?.removeEventListener("abort", stop);
  await save().catch(fail);
  if (failures.length > 0) throw failures[0];
  if (signal?.aborted) throw abortedError(signal);
  if (unfinished.some(isUnfinished))
    throw new ThetakitError("connection", "The executor gave a chain back unfinished. Resume the run.");
}
