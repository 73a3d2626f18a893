// Whether a sum of answers stands for the trait, and which way each answer counts in it.
import { quoteList } from "@thetakit/core";
import { itemMean } from "@thetakit/items";
import type { Journal } from "@thetakit/mcmc";
import type { Scale, ScaleItem } from "./scales.js";

/** In SDs of the population. */
const REACH = 3;
const STEPS = 12;
/** A curve turns if its expected answer both rises and falls by this much. */
const LEAST_TURN = 0.02;

export const isUnordered = ({ family, categories }: ScaleItem): boolean => family.unordered === true && categories > 2;

function courseOf(item: ScaleItem, { mean, sd }: Scale): "rises" | "falls" | "turns" {
  const means = Array.from({ length: STEPS + 1 }, (_, step) =>
    itemMean(item, mean + REACH * sd * ((2 * step) / STEPS - 1)),
  );
  let [rise, fall] = [0, 0];
  for (let step = 0; step < STEPS; step++) {
    rise += Math.max(0, means[step + 1] - means[step]);
    fall += Math.max(0, means[step] - means[step + 1]);
  }
  if (Math.min(rise, fall) > LEAST_TURN) return "turns";
  return fall > rise ? "falls" : "rises";
}

/** Why a sum of these answers says nothing of the trait, if that is so. */
export function objectionToSums(scale: Scale): string | undefined {
  const named = (test: (item: ScaleItem) => boolean): string[] =>
    scale.labels.filter((_, item) => test(scale.items[item]));
  const unordered = named(isUnordered);
  if (unordered.length > 0) return `the categories of ${quoteList(unordered)} have no order`;
  if (scale.isUnfolding) return "unfolding items are rejected from both sides";
  const turning = named((item) => courseOf(item, scale) === "turns");
  return turning.length > 0 ? `the curves of ${quoteList(turning)} rise and fall` : undefined;
}

/** By item: whether a sum counts it from its top category, since its curve falls. */
export function findFalling(scale: Scale, journal?: Journal): boolean[] {
  const mayFall = (item: ScaleItem): boolean => !scale.isUnfolding && !isUnordered(item);
  const falling = scale.items.map((item) => mayFall(item) && courseOf(item, scale) === "falls");
  const labels = scale.labels.filter((_, item) => falling[item]);
  if (labels.length > 0) journal?.note(`The curves of ${quoteList(labels)} fall, so their answers count in reverse.`);
  return falling;
}

/** The answers as a sum counts them. */
export function scoresOf({ answers, columns, items }: Scale, falling: readonly boolean[]): Float64Array {
  if (!falling.includes(true)) return answers;
  return answers.map((answer, cell) =>
    falling[columns[cell]] ? items[columns[cell]].categories - 1 - answer : answer,
  );
}
