// The generalized graded unfolding model of Roberts, Donoghue and Laughlin (2000), in float64. With K categories,
// M = 2K − 1, x = α(θ − δ) and S_k = τ_1 + ... + τ_k,
//   P(k) ∝ exp(−α S_k) (e^(kx) + e^((M − k)x)).
// That is even in x, so −|x| can stand for x, and then nothing overflows.
import { MOST_CATEGORIES } from "./options.js";

export interface Item {
  discrimination: number;
  location: number;
  /** τ_1 to τ_C: one fewer than the item has categories. */
  thresholds: ArrayLike<number>;
}

const scratch = new Float64Array(MOST_CATEGORIES);

/** Writes log P(k) for each category. */
export function logProbabilities(
  { discrimination, location, thresholds }: Item,
  position: number,
  target: Float64Array,
): void {
  const categories = thresholds.length + 1;
  const size = Math.abs(discrimination * (position - location));
  let logWeight = 0;
  let largest = -Infinity;
  for (let category = 0; category < categories; category++) {
    if (category > 0) logWeight -= discrimination * thresholds[category - 1] + size;
    target[category] = logWeight + Math.log1p(Math.exp(-(2 * (categories - category) - 1) * size));
    largest = Math.max(largest, target[category]);
  }
  let total = 0;
  for (let category = 0; category < categories; category++) total += Math.exp(target[category] - largest);
  const logTotal = largest + Math.log(total);
  for (let category = 0; category < categories; category++) target[category] -= logTotal;
}

export function logProbability(item: Item, position: number, response: number): number {
  logProbabilities(item, position, scratch);
  return scratch[response];
}

export function probabilities(item: Item, position: number): number[] {
  logProbabilities(item, position, scratch);
  return Array.from({ length: item.thresholds.length + 1 }, (_, category) => Math.exp(scratch[category]));
}

/** The derivative in x of a category's log weight, up to a term that all categories share. */
export function categorySlope(category: number, categories: number, x: number): number {
  const half = categories - 0.5 - category;
  return half * Math.tanh(half * x);
}

/** The mean category, counted from 0. */
export function expectedScore(item: Item, position: number): number {
  return probabilities(item, position).reduce((sum, chance, category) => sum + category * chance, 0);
}

/** Fisher's information about the position: α² times the variance of the categories' slopes. */
export function information(item: Item, position: number): number {
  const chances = probabilities(item, position);
  const x = item.discrimination * (position - item.location);
  const slopes = chances.map((_, category) => categorySlope(category, chances.length, x));
  const mean = slopes.reduce((sum, slope, category) => sum + slope * chances[category], 0);
  const variance = slopes.reduce((sum, slope, category) => sum + (slope - mean) ** 2 * chances[category], 0);
  return item.discrimination ** 2 * variance;
}
