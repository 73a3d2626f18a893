import { CONVERGENCE_LIMITS } from "@thetakit/posterior";

const MOST_DRAWS = 1000;

/** A sampler's own numbers for `planRun`. */
export interface RunBudget {
  warmup: number;
  /** The iterations that a chain needs after warm-up. */
  iterations: number;
  valuesPerDraw: number;
  /** How many values a chain may keep, unless that is fewer than `fewestDraws` (200) draws. */
  valuesPerChain: number;
  fewestDraws?: number;
  /** Turns the number of draws that there is room for into a whole one. The default rounds down. */
  round?: (room: number) => number;
  /** Whether memory allows a run to go on until it has enough effective draws. */
  mayExtend: boolean;
}

/** A sampler's `defaults`: its iterations, thinned to as many draws as memory allows and at most 1000. */
export function planRun(budget: RunBudget): { warmup: number; draws: number; thin: number; untilEss?: number } {
  const { warmup, iterations, valuesPerDraw, valuesPerChain, fewestDraws = 200, round = Math.floor } = budget;
  const draws = Math.max(fewestDraws, Math.min(MOST_DRAWS, round(valuesPerChain / valuesPerDraw)));
  const lengths = { warmup, draws, thin: Math.ceil(iterations / draws) };
  return budget.mayExtend ? { ...lengths, untilEss: CONVERGENCE_LIMITS.smallestEssBulk } : lengths;
}
