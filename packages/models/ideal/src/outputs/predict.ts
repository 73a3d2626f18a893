import { type GivenOptions, option, parseOptions, type Table } from "@thetakit/core";
import { predictYesByDraw } from "@thetakit/paths";
import { createDraws, type Draws, type PredictOptions, predictOptionSchema, writeDraw } from "@thetakit/posterior";
import { predictByCurves } from "@thetakit/traits";
import { curvesOf } from "./curves.js";
import type { IdealFit } from "../data.js";
import { shapesOf } from "../parameters.js";
import { discarding, discardOption, pointValues, requireDraws, requireParameters } from "./results.js";

export const predictOptions = {
  ...predictOptionSchema,
  cutoff: option.number("The least probability at which a yea is predicted.", { min: 0, max: 1, default: 0.5 }),
  atMeans: option.boolean("Take the probabilities at the posterior means, instead of averaging them over the draws.", {
    default: false,
  }),
  discard: discardOption,
};
export type IdealPredictOptions = GivenOptions<typeof predictOptions>;

/** The point estimates as a single draw. */
function meanDraw(fit: IdealFit): Draws {
  const draws = createDraws(shapesOf(fit.data), 1, 1);
  const { position, discrimination, difficulty } = pointValues(fit);
  writeDraw(draws, 0, { position, discrimination, difficulty });
  return draws;
}

/** One row per cell: `person`, `item`, `observed`, the mean `probability` of a yea, the `predicted` vote and `correct`. */
export function predictIdeal(source: IdealFit, options?: IdealPredictOptions): Table {
  const { cutoff, atMeans, discard, ...settings } = parseOptions(predictOptions, options);
  const fit = discarding(source, discard);
  requireParameters(fit);
  const curves = { ...curvesOf(fit), ...(atMeans && { source: meanDraw(fit) }) };
  const { columns } = predictByCurves(curves, settings, { columns: "yes" });
  const [observed, probability] = columns.slice(2).map(({ values }) => values as Float64Array);
  const predicted = probability.map((chance) => Number(chance >= cutoff));
  const correct = predicted.map((vote, row) => 1 - Math.abs(observed[row] - vote));
  return { columns: [...columns, { name: "predicted", values: predicted }, { name: "correct", values: correct }] };
}

/** The probability of a yea under every draw, or `maxDraws` of them, as `[draw][person * items + item]`. NaN marks a cell left out. */
export function predictIdealDraws(fit: IdealFit, options?: PredictOptions): Float64Array[] {
  const curves = curvesOf(fit);
  requireDraws(fit, "A prediction by draw");
  requireParameters(fit);
  return predictYesByDraw(fit, curves, options);
}
