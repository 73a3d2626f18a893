// Wright and Masters's (1982) mean squares, averaged over the posterior. At point estimates of the people they run below 1.
import { type GivenOptions, option, parseOptions } from "@thetakit/core";
import { itemMean, itemProbabilities, itemQuantile } from "@thetakit/items";
import { drawsForCells } from "@thetakit/posterior";
import type { CurveItem, FittedCurves } from "../fitted-curves.js";
import { isForCounts } from "../options.js";
import { averageCells, bufferOf } from "./averages.js";
import { chooseCells } from "./cells.js";

export const itemFitOptionSchema = {
  maxDraws: /* @__PURE__ */ option.integer(
    "The most draws to use, evenly spaced. Default: 100, or fewer past 75,000 answers.",
    { min: 1 },
  ),
};
export type ItemFitOptions = GivenOptions<typeof itemFitOptionSchema>;

export interface ItemFitRow {
  label: string;
  answers: number;
  /** Mean codes. */
  observed: number;
  expected: number;
  /** Mean squared residuals over their model variance: weighted by it, and plain. Both are near 1 if the item fits. */
  infit: number;
  outfit: number;
}

/** Sums over an item's answers need fewer draws than single cells do. */
const DRAWS_SAVED = 4;
/** Keeps a ratio finite where an answer's probability underflows. */
const LEAST_VARIANCE = 1e-300;

/** For counts, as many as hold all but a negligible share. */
function chancesAt(item: CurveItem, trait: number): Float64Array {
  const out = isForCounts(item.family) ? new Float64Array(itemQuantile(item, trait, 1) + 2) : bufferOf(item.categories);
  return itemProbabilities(item, trait, out);
}

/** The mean and the variance of an answer, its squared residual, and the ratio of that to the variance. */
function residualsAt(item: CurveItem, trait: number, answer: number): Float64Array {
  let mean = 0;
  let variance = 0;
  if (item.noiseSd === undefined) {
    const chances = chancesAt(item, trait);
    for (let score = 1; score < chances.length; score++) mean += score * chances[score];
    for (let score = 0; score < chances.length; score++) variance += (score - mean) * (score - mean) * chances[score];
  } else {
    mean = itemMean(item, trait);
    variance = item.noiseSd * item.noiseSd;
  }
  const out = bufferOf(4);
  out[0] = mean;
  out[1] = variance;
  out[2] = (answer - mean) * (answer - mean);
  out[3] = out[2] / Math.max(variance, LEAST_VARIANCE);
  return out;
}

/** Each item's observed and expected mean, infit and outfit. Unordered categories count by their codes. */
export function itemFitByCurves(curves: FittedCurves, options?: ItemFitOptions): ItemFitRow[] {
  const { responses, lowestCodes } = curves;
  const cells = chooseCells(curves, responses, "observed");
  const { maxDraws = Math.ceil(drawsForCells(cells.columns.length) / DRAWS_SAVED) } = parseOptions(
    itemFitOptionSchema,
    options,
  );
  const sumByItem = (values: Float64Array): Float64Array => {
    const sums = new Float64Array(responses.items.length);
    for (let cell = 0; cell < values.length; cell++) sums[cells.columns[cell]] += values[cell];
    return sums;
  };
  const residuals = { width: 4, readsAnswer: true, at: residualsAt };
  const [means, variances, squares, ratios] = averageCells(curves, cells, residuals, { maxDraws }).map(sumByItem);
  const [counts, codes] = [cells.answers.map(() => 1), cells.answers].map(sumByItem);
  return responses.items.map((label, item) => ({
    label,
    answers: counts[item],
    observed: codes[item] / counts[item],
    expected: lowestCodes[item] + means[item] / counts[item],
    infit: squares[item] / variances[item],
    outfit: ratios[item] / counts[item],
  }));
}
