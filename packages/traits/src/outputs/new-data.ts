import { type AnyResponses, rangesOf, readNewResponses } from "@thetakit/core";
import type { TraitData } from "../data.js";
import type { Design } from "../design.js";
import type { ItemFit } from "../fit.js";
import { isForCounts } from "../options.js";
import { MOST_COUNT } from "../prepare/scales.js";

/** New people's raw answers, marked, coded and reversed as the fit's were. */
export function readNewData({ items }: Design, fit: ItemFit, input: AnyResponses): TraitData {
  const { data } = fit;
  const isCount = items.map(({ family }) => isForCounts(family));
  const fitted = {
    ...data.observed,
    key: data.key,
    reversal: data.reversal,
    unordered: items.map(({ family }) => family.unordered === true),
    scale: {
      lowestCode: data.lowestCodes,
      categories: data.categories.map((own, item) => (isCount[item] ? MOST_COUNT + 1 : own)),
    },
    cure: `Code the new answers as the fitted ones were. If nobody in the fit chose this one, fit again with "categories".`,
  };
  const observed = readNewResponses(fit, fitted, input);
  const { highest } = rangesOf(observed);
  const categories = data.categories.map((own, item) => (isCount[item] ? Math.max(own, highest[item] + 1) : own));
  return { ...data, observed, categories };
}
