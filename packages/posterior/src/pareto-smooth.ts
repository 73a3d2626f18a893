// Pareto smoothed importance sampling: Vehtari, Simpson, Gelman, Yao and Gabry (2024).
import { option, parseOptions, ThetakitError } from "@thetakit/core";
import { toNumbers } from "./checks.js";
import { fitGeneralizedPareto, generalizedParetoQuantile } from "./generalized-pareto.js";
import { sum } from "./moments.js";
import { Sorter } from "./sort.js";

const SHORTEST_TAIL = 5;
const SAMPLE_STRIDE = 16;

/** Above this k, so many draws cannot be trusted. */
export function paretoThreshold(draws: number): number {
  return Math.min(Math.max(1 - 1 / Math.log10(draws), 0), 0.7);
}

/** Smooths one set of log weights after another in the same buffers. */
export class TailSmoother {
  /** The draws whose weights the last call replaced, and their new weights, of which 1 is the raw largest. */
  readonly places: Int32Array;
  readonly weights: Float64Array;
  count = 0;
  private readonly sorter: Sorter;
  private readonly candidates: Float64Array;
  private readonly origins: Int32Array;

  constructor(draws: number) {
    this.places = new Int32Array(draws);
    this.weights = new Float64Array(draws);
    this.sorter = new Sorter(draws);
    this.candidates = new Float64Array(draws);
    this.origins = new Int32Array(draws);
  }

  /** Takes log weights whose largest is 0, and returns k. */
  smooth(logWeights: Float64Array, relativeEfficiency: number): number {
    const draws = logWeights.length;
    const size = Math.ceil(Math.min(0.2 * draws, 3 * Math.sqrt(draws / relativeEfficiency)));
    this.count = 0;
    if (size < SHORTEST_TAIL) return Infinity;
    const start = this.sortLargest(logWeights, size + 1) - size;
    const { sorted, order } = this.sorter;
    const cutoff = Math.exp(sorted[start - 1]);
    const excesses = this.weights.subarray(0, size);
    for (let rank = 0; rank < size; rank++) excesses[rank] = Math.exp(sorted[start + rank]) - cutoff;
    const fitted = fitGeneralizedPareto(excesses);
    // Ties spoil the fit. That is harmless where the largest weights are nearly equal, and a failure otherwise.
    if (!Number.isFinite(fitted.shape)) return cutoff > 0.5 ? NaN : Infinity;
    for (let rank = 0; rank < size; rank++) {
      this.places[rank] = this.origins[order[start + rank]];
      this.weights[rank] = Math.min(cutoff + generalizedParetoQuantile((rank + 0.5) / size, fitted), 1);
    }
    this.count = size;
    return fitted.shape;
  }

  /** Sorts at least the `wanted` largest values and says how many. A sample of them suggests where they begin. */
  private sortLargest(values: Float64Array, wanted: number): number {
    const { candidates, sorter } = this;
    let sampled = 0;
    for (let place = 0; place < values.length; place += SAMPLE_STRIDE) candidates[sampled++] = values[place];
    sorter.sort(candidates.subarray(0, sampled));
    const expected = wanted / SAMPLE_STRIDE;
    let count = this.gather(
      values,
      sorter.sorted[Math.max(sampled - Math.ceil(expected + 2.5 * Math.sqrt(expected)), 0)],
    );
    if (count < wanted) count = this.gather(values, -Infinity);
    sorter.sort(candidates.subarray(0, count));
    return count;
  }

  private gather(values: Float64Array, least: number): number {
    const { candidates, origins } = this;
    let count = 0;
    for (let place = 0; place < values.length; place++) {
      if (values[place] < least) continue;
      candidates[count] = values[place];
      origins[count++] = place;
    }
    return count;
  }
}

export interface SmoothedWeights {
  /** They sum to 1. */
  weights: Float64Array;
  logWeights: Float64Array;
  /** The shape of the weights' tail. Infinite if it cannot be fitted; NaN if the largest weights are all alike. */
  paretoK: number;
  /** Whether k is low enough for this many draws: at most 0.7, and less below 2,200 draws. */
  reliable: boolean;
  ess: number;
}

const smoothOptions = {
  relativeEfficiency: option.number("The draws' effective sample size over their number.", { above: 0, default: 1 }),
};

/** Replaces the largest importance weights by quantiles of a fitted tail. Log weights need no normalising. */
export function paretoSmooth(
  logWeights: ArrayLike<number>,
  options?: { relativeEfficiency?: number },
): SmoothedWeights {
  const { relativeEfficiency } = parseOptions(smoothOptions, options);
  const raw = toNumbers(logWeights, "the log weights");
  const peak = raw.reduce((largest, value) => Math.max(largest, value), -Infinity);
  if (!Number.isFinite(peak)) {
    throw new ThetakitError(
      "invalid-data",
      `The largest of ${raw.length} log weights is ${peak}. Give finite ones, or -Infinity for some that have no weight.`,
    );
  }
  const smoothed = raw.map((value) => value - peak);
  const smoother = new TailSmoother(raw.length);
  const paretoK = smoother.smooth(smoothed, relativeEfficiency);
  for (let rank = 0; rank < smoother.count; rank++) {
    // A draw that the target rules out must not gain weight.
    const place = smoother.places[rank];
    if (smoothed[place] > -Infinity) smoothed[place] = Math.log(smoother.weights[rank]);
  }
  const logTotal = Math.log(sum(smoothed.map(Math.exp)));
  const normalised = smoothed.map((value) => value - logTotal);
  const weights = normalised.map(Math.exp);
  const ess = relativeEfficiency / sum(weights.map((weight) => weight * weight));
  return { weights, logWeights: normalised, paretoK, reliable: !(paretoK > paretoThreshold(raw.length)), ess };
}
