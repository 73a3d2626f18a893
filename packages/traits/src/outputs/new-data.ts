import {
  alignItems,
  type AnyResponses,
  checkCodes,
  markAnswers,
  relabelAnswers,
  reverseItems,
  toSparse,
} from "@thetakit/core";
import type { TraitData } from "../data.js";
import type { Design } from "../design.js";
import type { ItemFit } from "../fit.js";
import { isForCounts } from "../options.js";
import { checkWords } from "../prepare/prepare.js";
import { MOST_COUNT, rangesOf } from "../prepare/scales.js";

/** New people's raw answers, marked, coded and reversed as the fit's were. */
export function readNewData({ items }: Design, { data, options }: ItemFit, input: AnyResponses): TraitData {
  const given = toSparse(input, { missingCode: options.missingCode });
  const aligned = alignItems(given, data.observed.items, { byPlace: Array.isArray(input) });
  const coded = relabelAnswers(
    data.key ? markAnswers(aligned, data.key).responses : aligned,
    data.observed.answerLabels,
  );
  checkWords(
    coded,
    items.map(({ family }) => family),
  );
  const isCount = items.map(({ family }) => isForCounts(family));
  checkCodes(
    coded,
    {
      lowestCode: data.lowestCodes,
      categories: data.categories.map((own, item) => (isCount[item] ? MOST_COUNT + 1 : own)),
    },
    `Code the new answers as the fitted ones were. If nobody in the fit chose this one, fit again with "categories".`,
  );
  const { highest } = rangesOf(coded);
  const categories = data.categories.map((own, item) => (isCount[item] ? Math.max(own, highest[item] + 1) : own));
  return { ...data, observed: reverseItems(coded, data.reversal ?? {}), categories };
}
