// What follows from a family for one item with known parameters.
import { ThetakitError } from "@thetakit/core";
import type { ItemFamily, ParameterValues } from "./family.js";

export interface Item {
  family: ItemFamily;
  /** For counts: how many of them `itemProbabilities` lists, from 0. */
  categories: number;
  parameters: ParameterValues;
}

/** Near the cube root of the machine precision, which balances the two errors of a central difference. */
const DIFFERENCE_STEP = 1e-5;
const LARGEST_COUNT = 10_000_000;

const oneCount = new Int32Array(1);
const oneResult = new Float64Array(1);

/** The probability of each category, from 0. */
export function itemProbabilities(
  { family, categories, parameters }: Item,
  trait: number,
  out: Float64Array = new Float64Array(categories),
): Float64Array {
  if (family.probabilities) {
    family.probabilities(trait, parameters, out);
    return out;
  }
  family.logProbabilities?.(trait, parameters, out);
  family.countLogProbabilities?.(trait, parameters, Int32Array.from(out.keys()), out);
  for (let category = 0; category < out.length; category++) out[category] = Math.exp(out[category]);
  return out;
}

/** The log probability of one category or count. `scratch` has the item's number of categories. */
export function itemLogProbability(
  { family, categories, parameters }: Item,
  trait: number,
  category: number,
  scratch?: Float64Array,
): number {
  if (family.countLogProbabilities) {
    oneCount[0] = category;
    family.countLogProbabilities(trait, parameters, oneCount, oneResult);
    return oneResult[0];
  }
  const out = scratch ?? new Float64Array(categories);
  family.logProbabilities?.(trait, parameters, out);
  if (!family.probabilities) return out[category];
  family.probabilities(trait, parameters, out);
  return Math.log(Math.max(0, out[category]));
}

/** Visits the categories or counts in order, until they hold the given share of the probability. Returns the last. */
function walk(item: Item, trait: number, share: number, visit?: (category: number, chance: number) => void): number {
  const listed = item.family.countLogProbabilities ? undefined : itemProbabilities(item, trait);
  for (let category = 0, total = 0; category < LARGEST_COUNT; category++) {
    const chance = listed?.[category] ?? Math.exp(itemLogProbability(item, trait, category));
    visit?.(category, chance);
    total += chance;
    if (total >= share || category + 1 === listed?.length) return category;
    // Counts in the millions round by more than `shareOfAll` allows, so the walk also ends where nothing is left to add.
    if (!listed && total > 1 - 1e-6 && chance > 0 && chance < 1e-20) return category;
  }
  throw new ThetakitError(
    "numerical-failure",
    `At the trait ${trait}, the family "${item.family.name}" has counts beyond ${LARGEST_COUNT}, or probabilities that do not sum to 1. Check its formula, or narrow its priors.`,
  );
}

/** Rounding keeps a long sum of probabilities a little short of 1. */
const shareOfAll = ({ family }: Item): number => (family.countLogProbabilities ? 1 - 1e-9 : Infinity);

/** The category or count at a quantile, which is a draw where `share` is uniform. */
export function itemQuantile(item: Item, trait: number, share: number): number {
  return walk(item, trait, Math.min(share, shareOfAll(item)));
}

/** The mean category, from 0, or the mean count. */
export function itemMean(item: Item, trait: number): number {
  if (item.family.mean) return item.family.mean(trait, item.parameters);
  let mean = 0;
  walk(item, trait, shareOfAll(item), (category, chance) => (mean += category * chance));
  return mean;
}

/** The Fisher information that an answer holds about the trait. */
export function itemInformation(item: Item, trait: number): number {
  if (item.family.information) return item.family.information(trait, item.parameters);
  let information = 0;
  const listed = item.family.countLogProbabilities ? { ...item, categories: itemQuantile(item, trait, 1) + 1 } : item;
  const chances = itemProbabilities(listed, trait);
  const above = itemProbabilities(listed, trait + DIFFERENCE_STEP);
  const below = itemProbabilities(listed, trait - DIFFERENCE_STEP);
  for (let category = 0; category < chances.length; category++) {
    const score = Math.log(above[category] / below[category]) / (2 * DIFFERENCE_STEP);
    if (Number.isFinite(score)) information += chances[category] * score * score;
  }
  return information;
}
