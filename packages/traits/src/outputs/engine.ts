// The curves of a fit of a model that was made from item families, and what they give.
import { type AnyResponses, readNewResponses, type Table } from "@thetakit/core";
import type { CurveOptions, CurveRow, PredictOptions, ScoreRow } from "@thetakit/posterior";
import { loadItem } from "../design.js";
import { designOfFit, type FamilySource, type ItemFit } from "../fit.js";
import type { FittedCurves } from "../fitted-curves.js";
import { isForCounts } from "../options.js";
import { MOST_COUNT } from "../prepare/scales.js";
import { tabulateCurves } from "./curves.js";
import { itemFitByCurves, type ItemFitOptions, type ItemFitRow } from "./item-fit.js";
import { predictByCurves } from "./predict.js";
import { scoreByCurves, type ScoreOptions } from "./score.js";

export function curvesOfFit(model: FamilySource, fit: ItemFit): FittedCurves {
  const { items, shapes, abilitySd } = designOfFit(model, fit);
  const { observed, lowestCodes, categories, key, reversal } = fit.data;
  const fitted = {
    ...observed,
    key,
    reversal,
    unordered: items.map(({ family }) => family.unordered === true),
    scale: {
      lowestCode: lowestCodes,
      categories: categories.map((own, item) => (isForCounts(items[item].family) ? MOST_COUNT + 1 : own)),
    },
    cure: `Code the new answers as the fitted ones were. If nobody in the fit chose this one, fit again with "categories".`,
  };
  return {
    source: fit,
    responses: observed,
    lowestCodes,
    categories,
    answerLabels: observed.answerLabels,
    itemParameters: Object.keys(shapes),
    personParameters: [
      {
        name: "ability",
        population: (values) => ({ mean: 0, sd: ("abilitySd" in shapes ? values.abilitySd : abilitySd.values)[0] }),
      },
    ],
    item: (values, item) => loadItem(items[item], values),
    read: (input) => readNewResponses(fit, fitted, input),
  };
}

/** Places new people on a fit's scale, allowing for the uncertainty of its items, which their answers do not update. */
export function scorePeople(
  model: FamilySource,
  fit: ItemFit,
  newData: AnyResponses,
  options?: ScoreOptions,
): ScoreRow[] {
  return scoreByCurves(curvesOfFit(model, fit), newData, options);
}

/**
 * One row per cell: `person`, `item`, `observed`, the `expected` and `median` code, and `probability[CODE]` for each
 * category. With `newData`, the cells are those of new people.
 */
export function predictAnswers(
  model: FamilySource,
  fit: ItemFit,
  options?: PredictOptions & { newData?: AnyResponses },
): Table {
  return predictByCurves(curvesOfFit(model, fit), options);
}

/** Curves along the ability scale, with bands. The default range is 4 SDs either side of 0. */
export function itemCurves(model: FamilySource, fit: ItemFit, options?: CurveOptions): CurveRow[] {
  return tabulateCurves(curvesOfFit(model, fit), options);
}

/** Each item's observed and expected mean, infit and outfit, averaged over the people's posteriors. */
export function itemFit(model: FamilySource, fit: ItemFit, options?: ItemFitOptions): ItemFitRow[] {
  return itemFitByCurves(curvesOfFit(model, fit), options);
}
