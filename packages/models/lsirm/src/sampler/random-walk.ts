import { type Kernel, StepSizeAdaptation } from "@thetakit/mcmc";
import type { Settings } from "../options.js";

export interface Walk {
  /** Moved in place, `width` values at a time from unit `first` on. */
  values: Float64Array;
  width?: number;
  first?: number;
  /** Steps are taken on the log scale, and `logDensity` is the density of the log. */
  isPositive?: boolean;
  stepSize: number;
  targetRate: number;
  /** Terms that do not involve the unit may be left out. */
  logDensity(unit: number, heat: number): number;
}

/**
 * A spherical normal random walk on each unit in turn. A learnt covariance would go stale as the map turns. Each unit's
 * step size is tuned in batches (Roberts and Rosenthal 2009), on the schedule that the options give.
 */
export function randomWalk(walk: Walk, options: Settings): Kernel {
  const { values, width = 1, first = 0, isPositive = false } = walk;
  const units = values.length / width - first;
  const stepSizes = new Float64Array(units).fill(walk.stepSize);
  const accepted = new Float64Array(units);
  const sweeps = new Float64Array(1);
  /** Over all units: moves accepted in warm-up, moves tried, and the rate in its last batch. */
  const inWarmup = new Float64Array(3);
  const saved = new Float64Array(width);
  const adaptation = new StepSizeAdaptation({
    targetRate: walk.targetRate,
    adapt: options.adapt,
    gain: ({ iteration }) =>
      options.adaptRate * Math.exp(-options.adaptDecay * Math.log((iteration + 1) / options.adaptInterval)),
    smallest: options.smallestProposalSd,
    largest: options.largestProposalSd,
  });

  return {
    tuning: { stepSizes, accepted, sweeps, inWarmup },
    step(step) {
      const { random, heat, iteration, warmup } = step;
      for (let unit = 0; unit < units; unit++) {
        const start = (first + unit) * width;
        const before = walk.logDensity(first + unit, heat);
        for (let axis = 0; axis < width; axis++) {
          const noise = stepSizes[unit] * random.normal();
          saved[axis] = values[start + axis];
          values[start + axis] = isPositive ? saved[axis] * Math.exp(noise) : saved[axis] + noise;
        }
        if (walk.logDensity(first + unit, heat) - before > -random.exponential()) accepted[unit]++;
        else values.set(saved, start);
      }
      sweeps[0]++;
      const endsBatch = iteration < warmup && (iteration + 1) % options.adaptInterval === 0;
      if (endsBatch)
        stepSizes.forEach((size, unit) => (stepSizes[unit] = adaptation.next(size, accepted[unit] / sweeps[0], step)));
      if (endsBatch || iteration + 1 === warmup) {
        const total = accepted.reduce((sum, count) => sum + count, 0);
        inWarmup[0] += total;
        inWarmup[1] += units * sweeps[0];
        inWarmup[2] = total / (units * sweeps[0]);
        accepted.fill(0);
        sweeps[0] = 0;
      }
    },
    statistics: () => ({
      acceptance: Array.from(accepted, (count) => count / sweeps[0]),
      stepSize: Array.from(stepSizes),
      ...(inWarmup[1] > 0 && { warmupAcceptance: inWarmup[0] / inWarmup[1], lastBatchAcceptance: inWarmup[2] }),
    }),
  };
}
