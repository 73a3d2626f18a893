import type { ResponsesInput } from "@thetakit/core";
import { fitModel, type RunOptions, type Simulated, simulateModel, type SimulateOptions } from "@thetakit/mcmc";
import type { Fit } from "@thetakit/posterior";
import type { IdealData, IdealDetails } from "./data.js";
import { bareIdeal, type IdealNames } from "./model.js";
import type { GivenSettings, idealOptions, Settings } from "./options.js";

export type IdealOptions = GivenSettings & RunOptions<IdealNames>;

export type IdealFit = Fit<IdealData, Settings, IdealDetails, IdealNames["parameter"]>;

/** Estimates ideal points from a roll call, or from rows of 1 (yea), 0 (nay) and null. */
export function fitIdeal(data: ResponsesInput, options?: IdealOptions): Promise<IdealFit> {
  return fitModel(bareIdeal, data, options);
}

/** Draws parameters from the priors, unless they are given, and then votes. */
export function simulateIdeal(options?: SimulateOptions<typeof idealOptions>): Simulated<IdealData> {
  return simulateModel(bareIdeal, options);
}
