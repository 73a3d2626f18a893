import { parseOptions, ThetakitError } from "@thetakit/core";
import { logSumExp, Random, shuffleInPlace } from "@thetakit/distributions";
import { paretoSmooth } from "@thetakit/posterior";
import { freshSeed, type ResampleOptions, resampleOptions } from "./options.js";

/** How far a weighted sample can be trusted. */
export interface Importance {
  /** How many points were weighed. */
  proposals: number;
  /** (Σw)² / Σw² of the raw weights. */
  ess: number;
  /** The shape of the weights' upper tail. Above 0.7, estimates are unreliable (Vehtari and others 2024). */
  paretoK: number;
  /** The log of the mean weight, which estimates the log of the target's integral. */
  logEvidence: number;
  /** Its Monte Carlo standard error. */
  logEvidenceError: number;
}

export interface Resampled extends Importance {
  /** The chosen points, by index, in random order. */
  indices: Int32Array;
}

/** Weights that sum to 1, from their logarithms. */
export function normalizeWeights(logWeights: ArrayLike<number>): Float64Array {
  const total = logSumExp(logWeights);
  if (Number.isFinite(total)) return Float64Array.from(logWeights, (logWeight) => Math.exp(logWeight - total));
  throw new ThetakitError(
    "numerical-failure",
    `The log of the sum of ${logWeights.length} importance weights is ${total}. ` +
      "Each log weight must be a number or -Infinity, and the proposal must reach the target.",
  );
}

export function effectiveSize(weights: Float64Array): number {
  let [sum, squares] = [0, 0];
  for (const weight of weights) {
    sum += weight;
    squares += weight * weight;
  }
  return (sum * sum) / squares;
}

/** Evenly spaced points on the cumulative weights, which add less noise than independent ones. */
function drawSystematically(weights: Float64Array, draws: number, random: Random): Int32Array {
  const indices = new Int32Array(draws);
  const offset = random.uniform();
  const last = weights.findLastIndex((weight) => weight > 0);
  for (let draw = 0, index = 0, reached = weights[0]; draw < draws; draw++) {
    while (reached < (draw + offset) / draws && index < last) reached += weights[++index];
    indices[draw] = index;
  }
  return shuffleInPlace(random, indices);
}

export function resample(logWeights: ArrayLike<number>, draws: number, random: Random): Resampled {
  const proposals = logWeights.length;
  const raw = normalizeWeights(logWeights);
  const ess = effectiveSize(raw);
  const smoothed = paretoSmooth(logWeights);
  return {
    indices: drawSystematically(smoothed.weights, draws, random),
    proposals,
    ess,
    paretoK: smoothed.paretoK,
    logEvidence: logSumExp(logWeights) - Math.log(proposals),
    logEvidenceError: Math.sqrt(Math.max(0, 1 / ess - 1 / proposals)),
  };
}

/** Turns points with log weights (log target minus log proposal) into equally weighted ones, after Pareto smoothing. */
export function importanceResample(logWeights: ArrayLike<number>, options?: ResampleOptions): Resampled {
  const { draws = logWeights.length, seed = freshSeed() } = parseOptions(resampleOptions, options);
  return resample(logWeights, draws, new Random(seed));
}
