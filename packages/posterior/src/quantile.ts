import { levelOption, type Option, option, parseOptions } from "@thetakit/core";
import { checkProbability, toNumbers } from "./checks.js";

/** Hyndman and Fan's (1996) numbering: 7 is R's default, and 8 is nearly median-unbiased. */
export type QuantileType = 7 | 8;

export interface Interval {
  lower: number;
  upper: number;
}

export const quantileTypeOption: Option<QuantileType> = option.custom<QuantileType>("The definition of a quantile.", {
  expects: "7 or 8",
  accepts: (value) => value === 7 || value === 8,
  flag: "number",
  default: 7,
});

/** A sorted copy, or nothing at all if any value is NaN, so that whatever is read from it is NaN too. */
export function sortedCopy(values: ArrayLike<number>): Float64Array {
  const sorted = toNumbers(values, "the values").sort();
  return Number.isNaN(sorted.at(-1)) ? new Float64Array(0) : sorted;
}

export function sortedQuantile(sorted: Float64Array, probability: number, type: QuantileType = 7): number {
  const last = sorted.length - 1;
  if (last < 0) return NaN;
  const position = type === 7 ? last * probability : (last + 4 / 3) * probability - 2 / 3;
  const bounded = Math.min(Math.max(position, 0), last);
  const below = Math.floor(bounded);
  const share = bounded - below;
  if (share === 0 || sorted[below] === sorted[below + 1]) return sorted[below];
  return (1 - share) * sorted[below] + share * sorted[below + 1];
}

export function sortedEqualTails(sorted: Float64Array, level: number, type: QuantileType = 7): Interval {
  return { lower: sortedQuantile(sorted, (1 - level) / 2, type), upper: sortedQuantile(sorted, (1 + level) / 2, type) };
}

export function roundHalfToEven(value: number): number {
  const rounded = Math.round(value);
  return rounded - value === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}

export function sortedHpd(sorted: Float64Array, level: number): Interval {
  if (sorted.length === 0) return { lower: NaN, upper: NaN };
  const gap = Math.min(Math.max(roundHalfToEven(sorted.length * level), 1), sorted.length - 1);
  let best = 0;
  for (let start = 1; start + gap < sorted.length; start++) {
    if (sorted[start + gap] - sorted[start] < sorted[best + gap] - sorted[best]) best = start;
  }
  return { lower: sorted[best], upper: sorted[best + gap] };
}

/** One sample quantile or several. NaN if there are no values, or if any is NaN. */
export function quantile(values: ArrayLike<number>, probability: number, options?: { type?: QuantileType }): number;
export function quantile(
  values: ArrayLike<number>,
  probabilities: readonly number[],
  options?: { type?: QuantileType },
): number[];
export function quantile(
  values: ArrayLike<number>,
  probabilities: number | readonly number[],
  options?: { type?: QuantileType },
): number | number[] {
  const { type } = parseOptions({ type: quantileTypeOption }, options);
  const sorted = sortedCopy(values);
  const at = (probability: number): number => {
    checkProbability(probability);
    return sortedQuantile(sorted, probability, type);
  };
  return Array.isArray(probabilities) ? probabilities.map(at) : at(probabilities as number);
}

/** The shortest interval between two draws that holds `level` (0.95) of them; the lowest, if several tie. */
export function hpdInterval(values: ArrayLike<number>, options?: { level?: number }): Interval {
  return sortedHpd(sortedCopy(values), parseOptions({ level: levelOption }, options).level);
}
