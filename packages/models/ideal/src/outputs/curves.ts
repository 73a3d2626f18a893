// A fit's item curves, and what follows from them.
import {
  type GivenOptions,
  option,
  parseOptions,
  readNewResponses,
  type ResponsesInput,
  ThetakitError,
} from "@thetakit/core";
import { normalCdf } from "@thetakit/distributions";
import { checkFit, curveOptionSchema, type CurveRow, scoreOptionSchema, type ScoreRow } from "@thetakit/posterior";
import {
  type FittedCurves,
  type ItemFamily,
  itemFitByCurves,
  type ItemFitOptions,
  type ItemFitRow,
  scoreByCurves,
  tabulateCurves,
} from "@thetakit/traits";
import type { IdealFit } from "../data.js";
import { predictor } from "../likelihood.js";
import { SD_LIMITS } from "../options.js";
import { PACKAGE } from "../package.js";
import { requireParameters } from "./results.js";

/** In one dimension each draw gives a whole posterior, so these do as well as 400 draws of a position each. */
const INTEGRATED_DRAWS = 100;

export const scoreOptions = {
  ...scoreOptionSchema,
  maxDraws: option.integer(
    "The most draws of the items' parameters to average over. Default: 100 in one dimension, and else 400.",
    { min: 2 },
  ),
  positionSd: option.number("The SD of the newcomers' prior, on the scale of the results.", {
    ...SD_LIMITS,
    default: 1,
  }),
  seed: option.integer("The seed of the random stream, which several dimensions need. Default: the fit's."),
};
export type IdealScoreOptions = GivenOptions<typeof scoreOptions>;

export const curveOptions = {
  ...curveOptionSchema,
  axis: option.integer("The dimension that varies, from 1. The others stay at 0.", { min: 1, default: 1 }),
};
export type IdealCurveOptions = GivenOptions<typeof curveOptions>;

const ITEM_PARAMETERS = ["discrimination", "difficulty"];

/** Most of a grid lies past 8, where the tail is below 1e-15. There four terms of Laplace's fraction give seven digits, far sooner. */
function upperTail(z: number): number {
  if (z <= 8) return normalCdf(-z);
  return Math.exp(-0.5 * z * z) / (Math.sqrt(2 * Math.PI) * (z + 1 / (z + 2 / (z + 3 / (z + 4 / z)))));
}

const probit: ItemFamily = {
  name: "ideal",
  parameters: {},
  probabilities(trait, { discrimination, difficulty }: { discrimination: number; difficulty: number }, out) {
    const linear = discrimination * trait - difficulty;
    const tail = upperTail(Math.abs(linear));
    out[0] = linear > 0 ? tail : 1 - tail;
    out[1] = linear > 0 ? 1 - tail : tail;
  },
};

/** With several dimensions, an item's trait is its whole predictor. */
export function curvesOf(fit: IdealFit, positionSd = 1): FittedCurves {
  requireParameters(checkFit(fit, ["ideal"], PACKAGE), ITEM_PARAMETERS);
  const { responses, dims } = fit.data;
  const population = (): { mean: number; sd: number } => ({ mean: 0, sd: positionSd });
  return {
    source: fit,
    responses,
    lowestCodes: new Int32Array(responses.items.length),
    categories: new Int32Array(responses.items.length).fill(2),
    itemParameters: ITEM_PARAMETERS,
    personParameters: [{ name: "position", ...(dims > 1 && { dims }), population }],
    item: ({ discrimination, difficulty }, item) => ({
      family: probit,
      categories: 2,
      parameters: { discrimination: dims > 1 ? 1 : discrimination[item], difficulty: dims > 1 ? 0 : difficulty[item] },
    }),
    trait: (values, person, item) => (dims > 1 ? predictor(values, dims, person, item) : values.position[person]),
    read: (input) => readNewResponses(fit, { ...responses, scale: { lowestCode: 0, categories: 2 } }, input),
  };
}

/** Places new legislators on a fit's scale from their votes, matched by label. The fit itself does not change. */
export function scoreIdeal(fit: IdealFit, newData: ResponsesInput, options?: IdealScoreOptions): ScoreRow[] {
  const { positionSd, seed, level, maxDraws } = parseOptions(scoreOptions, options);
  const curves = curvesOf(fit, positionSd);
  const settings = { level, maxDraws: maxDraws ?? (fit.data.dims === 1 ? INTEGRATED_DRAWS : undefined) };
  return scoreByCurves(curves, newData, settings, { seed: seed ?? fit.seed });
}

/** Each vote's probability of a yea (category 1), or its information, along one dimension: from -4 to 4 by default. */
export function idealCurves(fit: IdealFit, options?: IdealCurveOptions): CurveRow[] {
  const { axis, ...settings } = parseOptions(curveOptions, options);
  const curves = curvesOf(fit);
  if (axis <= fit.data.dims) return tabulateCurves(curves, settings, { along: axis - 1, onlyYes: true });
  throw new ThetakitError("invalid-option", `Option "axis" is ${axis}. Give a dimension from 1 to ${fit.data.dims}.`);
}

/** Each vote's observed and expected share of yeas, infit and outfit. */
export function idealItemFit(fit: IdealFit, options?: ItemFitOptions): ItemFitRow[] {
  return itemFitByCurves(curvesOf(fit), options);
}
