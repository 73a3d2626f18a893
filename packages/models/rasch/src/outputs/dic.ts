import type { Dic } from "@thetakit/posterior";
import { meanOf } from "../parameters.js";

/**
 * DIC with half the deviance's variance as its penalty. Where each log-likelihood is itself a mean over abilities,
 * `varianceWithin` is the mean of the variances about them.
 */
export function dicOf(logLikelihoods: Float64Array, varianceWithin = 0): Dic {
  const mean = meanOf(logLikelihoods);
  const squares = logLikelihoods.reduce((sum, value) => sum + (value - mean) * (value - mean), 0);
  const effectiveParameters = 2 * (squares / (logLikelihoods.length - 1) + varianceWithin);
  return { estimate: effectiveParameters - 2 * mean, meanDeviance: -2 * mean, effectiveParameters };
}
