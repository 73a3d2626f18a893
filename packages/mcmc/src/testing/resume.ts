import { bytesOf, leaves } from "../buffers.js";
import { poseProblem } from "../fit-model.js";
import type { AnyModel } from "../model.js";
import { resolveSettings } from "../run-options.js";
import type { ChainSnapshot } from "../run.js";
import { RunningChain } from "../running-chain.js";

/** All later draws of a chain, each as text that keeps every bit. */
function finish(running: RunningChain, draws: number, onIteration?: () => void): string[] {
  const kept: string[] = [];
  while (running.kept < draws) {
    if (running.advance()) {
      kept.push(JSON.stringify([leaves(running.values).map((leaf) => bytesOf(leaf).join()), running.extra]));
    }
    onIteration?.();
  }
  return kept;
}

/**
 * Checks that a chain declares all its state: restored at several points of warm-up and sampling, it must repeat the
 * unbroken draws bit for bit. `options` are those of `fitModel`; `warmup` defaults to 60 and `draws` to 20.
 */
export function checkResume(
  model: AnyModel,
  input: unknown,
  options: object = {},
): { passed: boolean; failedFrom: number[] } {
  const { problem, run } = poseProblem(model, input, {
    warmup: 60,
    draws: 20,
    thin: 1,
    seed: 1,
    ...options,
    chains: 1,
  });
  const settings = resolveSettings(model, problem.data, problem.options, run);
  const job = { data: problem.data, options: problem.options, settings, chain: 0, from: null };
  const stops = [0.05, 0.3, 0.55, 0.9, 1].map((share) => Math.ceil(share * settings.warmup));
  stops.push(settings.warmup + Math.ceil((settings.draws * settings.thin) / 2) - 1);

  const unbroken = new RunningChain(model, structuredClone(job));
  const snapshots: ChainSnapshot[] = [];
  const expected = finish(unbroken, settings.draws, () => {
    if (stops.includes(unbroken.iteration)) snapshots.push(unbroken.snapshot());
  });
  const failedFrom = snapshots
    .filter((from) => {
      const resumed = finish(new RunningChain(model, structuredClone({ ...job, from })), settings.draws);
      return resumed.join() !== expected.slice(from.kept).join();
    })
    .map(({ iteration }) => iteration);
  return { passed: failedFrom.length === 0, failedFrom };
}
