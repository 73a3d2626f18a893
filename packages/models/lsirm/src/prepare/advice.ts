// Warnings about data that can be fitted, but perhaps not as the user expects.
import type { Responses } from "@thetakit/core";
import type { Journal } from "@thetakit/mcmc";
import type { LsirmData } from "../data.js";
import type { Settings } from "../options.js";

function observedOf({ items, values }: Responses, item: number): number[] {
  const column: number[] = [];
  for (let cell = item; cell < values.length; cell += items.length) {
    if (!Number.isNaN(values[cell])) column.push(values[cell]);
  }
  return column;
}

export const meanOf = (values: readonly number[] | Float64Array): number => {
  let sum = 0;
  for (let place = 0; place < values.length; place++) sum += values[place];
  return sum / values.length;
};

/** NaN for an item that nobody answered. */
export function itemMeans(responses: Responses): number[] {
  return responses.items.map((_, item) => meanOf(observedOf(responses, item)));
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
  if (data.response === "continuous") warnOfScale(responses, options, journal);
  if (options.slopes === "2pl" && options.fixFirstDiscrimination && firstItemAgreement(responses) < 0) {
    journal.warn(
      "reversed-item",
      `The first item, "${responses.items[0]}", runs against the others, yet discriminations are positive and it sets their scale. Reverse it, put another first, or turn "fixFirstDiscrimination" off.`,
    );
  }
}
