// The short way to fit and to simulate each model.
import type { ResponsesInput } from "@thetakit/core";
import {
  fitModel,
  type FitOf,
  type FitOptions,
  type Simulated,
  simulateModel,
  type SimulateOptions,
} from "@thetakit/mcmc";
import type { RaschData } from "./data.js";
import { grsmModel, onePlModel, rsmModel, twoPlModel } from "./model.js";
import type { grsmOptions, onePlOptions, rsmOptions, twoPlOptions } from "./options.js";

export type RsmOptions = FitOptions<typeof rsmOptions, NonNullable<(typeof rsmModel)["~names"]>>;
export type RsmFit = FitOf<typeof rsmModel>;

/** Fits the rating scale model, by MCMC unless `method` names another way. */
export function fitRsm(data: ResponsesInput, options?: RsmOptions): Promise<RsmFit> {
  return fitModel(rsmModel, data, options);
}

/** Simulates the rating scale model. Parameters that are not given come from the prior. */
export function simulateRsm(options?: SimulateOptions<typeof rsmOptions>): Simulated<RaschData> {
  return simulateModel(rsmModel, options);
}

export type GrsmOptions = FitOptions<typeof grsmOptions, NonNullable<(typeof grsmModel)["~names"]>>;
export type GrsmFit = FitOf<typeof grsmModel>;

/** Fits the generalized rating scale model, by MCMC unless `method` names another way. */
export function fitGrsm(data: ResponsesInput, options?: GrsmOptions): Promise<GrsmFit> {
  return fitModel(grsmModel, data, options);
}

/** Simulates the generalized rating scale model. Parameters that are not given come from the prior. */
export function simulateGrsm(options?: SimulateOptions<typeof grsmOptions>): Simulated<RaschData> {
  return simulateModel(grsmModel, options);
}

export type OnePlOptions = FitOptions<typeof onePlOptions, NonNullable<(typeof onePlModel)["~names"]>>;
export type OnePlFit = FitOf<typeof onePlModel>;

/** Fits the one-parameter logistic model, by MCMC unless `method` names another way. */
export function fitOnePl(data: ResponsesInput, options?: OnePlOptions): Promise<OnePlFit> {
  return fitModel(onePlModel, data, options);
}

/** Simulates the one-parameter logistic model. Parameters that are not given come from the prior. */
export function simulateOnePl(options?: SimulateOptions<typeof onePlOptions>): Simulated<RaschData> {
  return simulateModel(onePlModel, options);
}

export type TwoPlOptions = FitOptions<typeof twoPlOptions, NonNullable<(typeof twoPlModel)["~names"]>>;
export type TwoPlFit = FitOf<typeof twoPlModel>;

/** Fits the two-parameter logistic model, by MCMC unless `method` names another way. */
export function fitTwoPl(data: ResponsesInput, options?: TwoPlOptions): Promise<TwoPlFit> {
  return fitModel(twoPlModel, data, options);
}

/** Simulates the two-parameter logistic model. Parameters that are not given come from the prior. */
export function simulateTwoPl(options?: SimulateOptions<typeof twoPlOptions>): Simulated<RaschData> {
  return simulateModel(twoPlModel, options);
}
