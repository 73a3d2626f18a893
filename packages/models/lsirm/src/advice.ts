// Warnings about data that can be fitted, but perhaps not as the user expects.
import { countObserved, quoteList, type Responses } from "@thetakit/core";
import type { Journal } from "@thetakit/mcmc";
import { countCategories, type LsirmData } from "./data.js";
import type { Settings } from "./options.js";

function observedOf({ items, values }: Responses, item: number): number[] {
  const column: number[] = [];
  for (let cell = item; cell < values.length; cell += items.length) {
    if (!Number.isNaN(values[cell])) column.push(values[cell]);
  }
  return column;
}

export const meanOf = (values: readonly number[] | Float64Array): number => {
  let sum = 0;
  for (const value of values) sum += value;
  return sum / values.length;
};

/** NaN for an item that nobody answered. */
export function itemMeans(responses: Responses): number[] {
  return responses.items.map((_, item) => meanOf(observedOf(responses, item)));
}

function warnOfEmptyUnits(responses: Responses, journal: Journal): void {
  const { byPerson, byItem } = countObserved(responses);
  const people = responses.people.filter((_, person) => byPerson[person] === 0);
  const items = responses.items.filter((_, item) => byItem[item] === 0);
  const constant = responses.items.filter(
    (_, item) => byItem[item] > 1 && new Set(observedOf(responses, item)).size === 1,
  );
  const outcome = "so the results for them are the prior's.";
  if (people.length > 0) journal.warn("empty-person", `There are no answers by ${quoteList(people)}, ${outcome}`);
  if (items.length > 0) journal.warn("empty-item", `There are no answers to ${quoteList(items)}, ${outcome}`);
  if (constant.length > 0) {
    journal.warn(
      "constant-item",
      `Everybody gave the same answer to ${quoteList(constant)}, which tells no people apart.`,
    );
  }
}

function warnOfUnusedCategories(data: LsirmData, journal: Journal): void {
  const used = new Set<number>();
  countCategories(data).forEach((count, place) => count > 0 && used.add(place % data.categories));
  const unused = Array.from({ length: data.categories }, (_, category) => category).filter((level) => !used.has(level));
  if (unused.length === 0) return;
  journal.warn(
    "unused-category",
    `Nobody chose ${quoteList(unused.map((level) => level + data.lowestCode))}, so the thresholds there rest on their prior. Check "categories" and "lowestCode".`,
  );
}

function warnOfScale({ values }: Responses, options: Settings, journal: Journal): void {
  const observed = values.filter((value) => !Number.isNaN(value));
  const mean = meanOf(observed);
  const sd = Math.sqrt(meanOf(observed.map((value) => (value - mean) * (value - mean))));
  const { easinessMean, easinessSd, abilityMean } = options;
  const isFar = Math.abs(mean - easinessMean - abilityMean) > 5 * easinessSd;
  if (!isFar && sd < 5 * easinessSd && sd > 0.1 * easinessSd) return;
  journal.warn(
    "far-from-unit-scale",
    `The responses have mean ${mean.toPrecision(3)} and SD ${sd.toPrecision(3)}, but the prior of an easiness has mean ${easinessMean} and SD ${easinessSd}. Standardise them, or set "easinessMean" and "easinessSd".`,
  );
}

/** The covariance, up to a factor, of the first item with each person's mean deviation on the others. */
function firstItemAgreement(responses: Responses): number {
  const { people, items, values } = responses;
  const means = itemMeans(responses);
  let sum = 0;
  for (let person = 0; person < people.length; person++) {
    const row = values
      .subarray(person * items.length, (person + 1) * items.length)
      .map((value, item) => value - means[item]);
    const product = row[0] * meanOf(row.subarray(1).filter((value) => !Number.isNaN(value)));
    if (!Number.isNaN(product)) sum += product;
  }
  return sum;
}

export function advise(data: LsirmData, options: Settings, journal: Journal): void {
  const { responses } = data;
  warnOfEmptyUnits(responses, journal);
  if (data.response === "ordinal") warnOfUnusedCategories(data, journal);
  if (data.response === "continuous") warnOfScale(responses, options, journal);
  if (options.slopes === "2pl" && options.fixFirstDiscrimination && firstItemAgreement(responses) < 0) {
    journal.warn(
      "reversed-first-item",
      `The first item, "${responses.items[0]}", runs against the others, yet discriminations are positive and it sets their scale. Reverse it, put another first, or turn "fixFirstDiscrimination" off.`,
    );
  }
}
