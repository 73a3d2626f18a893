import type { ResponsesInput, Table } from "@thetakit/core";
import { type FitOptions, fitModel, type Simulated, simulateModel, type SimulateOptions } from "@thetakit/mcmc";
import { curvesOfVotes, predictVoteDraws, predictVotes, waicByPeriod, type WaicRow } from "@thetakit/paths";
import { checkFit, type CurveOptions, type CurveRow, type Fit, type PredictOptions } from "@thetakit/posterior";
import { itemFitByCurves, type ItemFitOptions, type ItemFitRow, tabulateCurves } from "@thetakit/traits";
import { PACKAGE } from "../package.js";
import { probit } from "./likelihood.js";
import { bareIdealDynamic, type IdealDynamicNames } from "./model.js";
import type { DynamicSettings, idealDynamicOptions } from "./options.js";
import type { DynamicData } from "./prepare.js";

export type IdealDynamicOptions = FitOptions<typeof idealDynamicOptions, IdealDynamicNames>;

export type IdealDynamicFit = Fit<DynamicData, DynamicSettings, object, IdealDynamicNames["parameter"]>;

/** Fits one position per person and period. */
export function fitIdealDynamic(data: ResponsesInput, options?: IdealDynamicOptions): Promise<IdealDynamicFit> {
  return fitModel(bareIdealDynamic, data, options);
}

/** Votes from the dynamic model. Without `periods`, the items fall into four periods of equal length. */
export function simulateIdealDynamic(options?: SimulateOptions<typeof idealDynamicOptions>): Simulated<DynamicData> {
  return simulateModel(bareIdealDynamic, options);
}

/** The posterior mean probability of a yea, one row per cell: `person`, `item`, `period`, `observed`, `probability`. */
export function predictIdealDynamic(fit: IdealDynamicFit, options?: PredictOptions): Table {
  return predictVotes(checkFit(fit, ["ideal-dynamic"], PACKAGE), probit, options);
}

/** The probability of a yea under every draw, or `maxDraws` of them, as `[draw][person * items + item]`. */
export function predictIdealDynamicDraws(fit: IdealDynamicFit, options?: PredictOptions): Float64Array[] {
  return predictVoteDraws(checkFit(fit, ["ideal-dynamic"], PACKAGE), probit, options);
}

/** Each vote's probability of a yea (category 1), or its information. The default range spans all draws. */
export function idealDynamicCurves(fit: IdealDynamicFit, options?: CurveOptions): CurveRow[] {
  return tabulateCurves(curvesOfVotes(checkFit(fit, ["ideal-dynamic"], PACKAGE), probit), options, { onlyYes: true });
}

/** Each vote's observed and expected share of yeas, infit and outfit. */
export function idealDynamicItemFit(fit: IdealDynamicFit, options?: ItemFitOptions): ItemFitRow[] {
  return itemFitByCurves(curvesOfVotes(checkFit(fit, ["ideal-dynamic"], PACKAGE), probit), options);
}

/** WAIC whose observations are one person's votes in one period, summed by period. */
export function idealDynamicWaic(fit: IdealDynamicFit, options?: { maxDraws?: number }): WaicRow[] {
  return waicByPeriod(checkFit(fit, ["ideal-dynamic"], PACKAGE), probit, options);
}
