import { itemInformation, itemMean, itemProbabilities } from "@thetakit/items";
import {
  createValues,
  type CurveOptions,
  type CurveRow,
  type ItemCurve,
  pointEstimates,
  spacedDraws,
  summarizeCurves,
} from "@thetakit/posterior";
import { type DesignItem, loadItem } from "../design.js";
import { designOfFit, type FamilySource, type ItemFit } from "../fit.js";
import { isForCounts } from "../options.js";

/** An item of counts has a curve for each count up to its highest, or up to this. */
const MOST_LISTED_COUNT = 30;

function curveOf(item: DesignItem, lowestCode: number): ItemCurve {
  const out = new Float64Array(
    isForCounts(item.family) ? Math.min(item.categories, MOST_LISTED_COUNT + 1) : item.categories,
  );
  return {
    probabilities: (trait) => itemProbabilities(item, trait, out),
    expected: (trait) => lowestCode + itemMean(item, trait),
    information: (trait) => itemInformation(item, trait),
  };
}

/** Curves along the ability scale, with bands. The default range is 4 SDs either side of 0. */
export function itemCurves(model: FamilySource, fit: ItemFit, options?: CurveOptions): CurveRow[] {
  const design = designOfFit(model, fit);
  const { observed, lowestCodes } = fit.data;
  const range = (): number[] => {
    const [sd] = "abilitySd" in design.shapes ? pointEstimates(fit, "abilitySd") : design.abilitySd.values;
    return [-4 * sd, 4 * sd];
  };
  const draws = (most: number): ((item: number) => ItemCurve)[] =>
    Array.from(spacedDraws(fit, most, createValues(design.shapes)), (values) => structuredClone(values)).map(
      (values) => (item) => curveOf(loadItem(design.items[item], values), lowestCodes[item]),
    );
  return summarizeCurves({ labels: observed.items, lowestCode: 0, lowestCodes, range, draws }, options);
}
