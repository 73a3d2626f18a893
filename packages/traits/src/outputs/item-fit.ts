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
  /** Whether either is above 1.2, and above 1 by more than chance. */
  flagged: boolean;
}

/** Sums over an item's answers need fewer draws than single cells do. */
const DRAWS_SAVED = 4;
/** Keeps a ratio finite where an answer's probability underflows. */
const LEAST_VARIANCE = 1e-300;
/** A flag takes a mean square above this, and so many standard errors above 1. */
const MOST_MEAN_SQUARE = 1.2;
const LEAST_ERRORS = 3;

/** For counts, as many as hold all but a negligible share. */
function chancesAt(item: CurveItem, trait: number): Float64Array {
  const out = isForCounts(item.family) ? new Float64Array(itemQuantile(item, trait, 1) + 2) : bufferOf(item.categories);
  return itemProbabilities(item, trait, out);
}

/** The mean and the variance of an answer, its squared residual, the ratio of that to the variance, and the variances of those two. */
function residualsAt(item: CurveItem, trait: number, answer: number): Float64Array {
  let mean = 0;
  let variance = 0;
  let fourthMoment = 0;
  if (item.noiseSd === undefined) {
    const chances = chancesAt(item, trait);
    for (let score = 1; score < chances.length; score++) mean += score * chances[score];
    for (let score = 0; score < chances.length; score++) {
      const square = (score - mean) * (score - mean);
      variance += square * chances[score];
      fourthMoment += square * square * chances[score];
    }
  } else {
    mean = itemMean(item, trait);
    variance = item.noiseSd * item.noiseSd;
    fourthMoment = 3 * variance * variance;
  }
  const out = bufferOf(6);
  out[0] = mean;
  out[1] = variance;
  out[2] = (answer - mean) * (answer - mean);
  out[3] = out[2] / Math.max(variance, LEAST_VARIANCE);
  out[4] = fourthMoment - variance * variance;
  out[5] = out[4] / Math.max(variance * variance, LEAST_VARIANCE);
  return out;
}

/** Whether a sum is too far above its expectation, given its variance. */
const isExcessive = (sum: number, expected: number, variance: number): boolean =>
  sum > MOST_MEAN_SQUARE * expected && sum - expected > LEAST_ERRORS * Math.sqrt(Math.max(0, variance));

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
  const residuals = { width: 6, readsAnswer: true, at: residualsAt };
  const [means, variances, squares, ratios, squareVariances, ratioVariances] = averageCells(curves, cells, residuals, {
    maxDraws,
  }).map(sumByItem);
  const [counts, codes] = [cells.answers.map(() => 1), cells.answers].map(sumByItem);
  return responses.items.map((label, item) => ({
    label,
    answers: counts[item],
    observed: codes[item] / counts[item],
    expected: lowestCodes[item] + means[item] / counts[item],
    infit: squares[item] / variances[item],
    outfit: ratios[item] / counts[item],
    flagged:
      isExcessive(squares[item], variances[item], squareVariances[item]) ||
      isExcessive(ratios[item], counts[item], ratioVariances[item]),
  }));
}
