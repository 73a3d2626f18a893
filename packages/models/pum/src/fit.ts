import type { ResponsesInput, Table } from "@thetakit/core";
import { type FitOptions, fitModel, type Simulated, simulateModel, type SimulateOptions } from "@thetakit/mcmc";
import { type PathData, predictVoteDraws, predictVotes, waicByPeriod, type WaicRow } from "@thetakit/paths";
import { checkFit, type Fit, type PredictOptions } from "@thetakit/posterior";
import { unfolding } from "./likelihood.js";
import { barePumDynamic, type PumDynamicNames, barePum, type PumNames } from "./model.js";
import type { DynamicSettings, pumDynamicOptions, pumOptions, StaticSettings } from "./options.js";
import { PACKAGE } from "./package.js";
import { MODEL_NAMES } from "./prepare.js";

export type PumOptions = FitOptions<typeof pumOptions, PumNames>;
export type PumDynamicOptions = FitOptions<typeof pumDynamicOptions, PumDynamicNames>;

export type PumFit = Fit<PathData, StaticSettings, object, PumNames["parameter"]>;
export type PumDynamicFit = Fit<PathData, DynamicSettings, object, PumDynamicNames["parameter"]>;

/** Fits the static probit unfolding model. */
export function fitPum(data: ResponsesInput, options?: PumOptions): Promise<PumFit> {
  return fitModel(barePum, data, options);
}

/** Fits the dynamic probit unfolding model. */
export function fitPumDynamic(data: ResponsesInput, options?: PumDynamicOptions): Promise<PumDynamicFit> {
  return fitModel(barePumDynamic, data, options);
}

/** Votes from the static model, with parameters as given or from the prior. */
export function simulatePum(options?: SimulateOptions<typeof pumOptions>): Simulated<PathData> {
  return simulateModel(barePum, options);
}

/** Votes from the dynamic model. Without `periods`, the items fall into four periods of equal length. */
export function simulatePumDynamic(options?: SimulateOptions<typeof pumDynamicOptions>): Simulated<PathData> {
  return simulateModel(barePumDynamic, options);
}

/** The posterior mean probability of a yes, one row per cell: `person`, `item`, any `period`, `observed`, `probability`. */
export function predictPum(fit: PumFit | PumDynamicFit, options?: PredictOptions): Table {
  return predictVotes(checkFit(fit, MODEL_NAMES, PACKAGE), unfolding, options);
}

/** The probability of a yes under every draw, or `maxDraws` of them, as `[draw][person * items + item]`. */
export function predictPumDraws(fit: PumFit | PumDynamicFit, options?: PredictOptions): Float64Array[] {
  return predictVoteDraws(checkFit(fit, MODEL_NAMES, PACKAGE), unfolding, options);
}

/** WAIC whose observations are one person's votes in one period: one row per period, or one in all for a static fit. */
export function pumWaic(fit: PumFit | PumDynamicFit, options?: { maxDraws?: number }): WaicRow[] {
  return waicByPeriod(checkFit(fit, MODEL_NAMES, PACKAGE), unfolding, options);
}
