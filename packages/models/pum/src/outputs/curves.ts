// What follows from a fit's item curves.
import { parseOptions, type ResponsesInput, ThetakitError } from "@thetakit/core";
import { curvesOfVotes, type PathData } from "@thetakit/paths";
import {
  checkFit,
  type CurveOptions,
  type CurveRow,
  type Fit,
  scoreOptionSchema,
  type ScoreRow,
} from "@thetakit/posterior";
import {
  type FittedCurves,
  itemFitByCurves,
  type ItemFitOptions,
  type ItemFitRow,
  scoreByCurves,
  type ScoreOptions,
  tabulateCurves,
} from "@thetakit/traits";
import { unfolding } from "../likelihood.js";
import { isDynamic, type Settings } from "../options.js";
import { PACKAGE } from "../package.js";
import { MODEL_NAMES } from "../prepare.js";

export type PumCurveOptions = CurveOptions;

/** Roll calls are long and these curves are slow to work out, so fewer draws are used than elsewhere. */
export const scoreOptions = { ...scoreOptionSchema, maxDraws: { ...scoreOptionSchema.maxDraws, default: 100 } };

const curvesOf = (fit: Fit<PathData>): FittedCurves => curvesOfVotes(checkFit(fit, MODEL_NAMES, PACKAGE), unfolding);

/** Each item's probability of a yes (category 1), for a static or a dynamic fit. The default range spans all draws. */
export function pumCurves(fit: Fit<PathData>, options?: PumCurveOptions): CurveRow[] {
  return tabulateCurves(curvesOf(fit), options, { onlyYes: true });
}

/** Each item's observed and expected share of yeses, infit and outfit, for a static or a dynamic fit. */
export function pumItemFit(fit: Fit<PathData>, options?: ItemFitOptions): ItemFitRow[] {
  return itemFitByCurves(curvesOf(fit), options);
}

/** A static fit's curves, with its own prior as the population. */
export function curvesUnderPrior(fit: Fit<PathData, Settings>): FittedCurves {
  const { positionMean: mean, positionSd: sd } = checkFit(fit, MODEL_NAMES, PACKAGE).options as Extract<
    Settings,
    { positionSd: number }
  >;
  return { ...curvesOfVotes(fit, unfolding, { mean, sd }), isUnfolding: true };
}

/** Places new members on a static fit's scale from their votes, under the fit's own prior. The items do not change. */
export function scorePum(fit: Fit<PathData, Settings>, newData: ResponsesInput, options?: ScoreOptions): ScoreRow[] {
  if (isDynamic(checkFit(fit, MODEL_NAMES, PACKAGE).options)) {
    throw new ThetakitError(
      "unsupported",
      `A member of a dynamic fit has a path, which is not scored. Add the new members to the data and fit again.`,
    );
  }
  return scoreByCurves(curvesUnderPrior(fit), newData, parseOptions(scoreOptions, options));
}
