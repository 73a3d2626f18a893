import type { Step } from "./kernel.js";

/**
 * The gain of a Robbins-Monro step on a log scale: add `gain * (accepted - target)`. It is 0 after warm-up, and
 * starts afresh when a window closes, because the proposal's shape has just changed.
 */
export function adaptationGain({ iteration, warmup }: Step): number {
  if (iteration >= warmup) return 0;
  let opened = 0;
  for (const share of WINDOW_ENDS) {
    const end = Math.floor(share * warmup);
    if (end <= iteration) opened = end;
  }
  return 1.5 * Math.exp(-0.7 * Math.log(iteration - opened + 3));
}

// Early windows are short, so that a poor start is soon forgotten. The last fifth tunes step sizes alone.
const WINDOW_ENDS = [0.1, 0.2, 0.4, 0.8];

/** Whether this step is the last of a warm-up window: the time to re-estimate a covariance and forget its draws. */
export function closesWindow({ iteration, warmup }: Step): boolean {
  for (const share of WINDOW_ENDS) if (iteration + 1 === Math.floor(share * warmup)) return true;
  return false;
}

/** Counts acceptances after warm-up. */
export function acceptanceCounter(size: number): {
  counts: Float64Array;
  count(part: number, accepted: boolean, step: Step): void;
  rates(): number[];
} {
  const counts = new Float64Array(2 * size);
  return {
    counts,
    count(part, accepted, step) {
      if (step.iteration < step.warmup) return;
      counts[2 * part]++;
      if (accepted) counts[2 * part + 1]++;
    },
    rates: () => Array.from({ length: size }, (_, part) => counts[2 * part + 1] / counts[2 * part]),
  };
}

/** min(1, exp(logRatio)), with NaN as a rejection. */
export function acceptanceProbability(logRatio: number): number {
  return logRatio >= 0 ? 1 : logRatio < 0 ? Math.exp(logRatio) : 0;
}
