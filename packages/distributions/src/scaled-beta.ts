import { betaLogDensity, betaQuantile, drawBeta } from "./beta.js";
import { checkBounds, checkPositive } from "./checks.js";
import { logBetaTail } from "./incomplete-beta.js";
import type { QuantileOptions } from "./quantile.js";
import type { Random } from "./random.js";

/** The log density of the beta distribution stretched to run from `lower` to `upper`. */
export function scaledBetaLogDensity(x: number, shape1: number, shape2: number, lower: number, upper: number): number {
  checkBounds(lower, upper);
  return betaLogDensity((x - lower) / (upper - lower), shape1, shape2) - Math.log(upper - lower);
}

/** The density of the beta distribution stretched to run from `lower` to `upper`. */
export function scaledBetaDensity(x: number, shape1: number, shape2: number, lower: number, upper: number): number {
  return Math.exp(scaledBetaLogDensity(x, shape1, shape2, lower, upper));
}

function logTail(x: number, shape1: number, shape2: number, lower: number, upper: number, isUpper: boolean): number {
  checkBounds(lower, upper);
  checkPositive("shape1", shape1);
  checkPositive("shape2", shape2);
  return logBetaTail(shape1, shape2, Math.log(Math.max(0, x - lower) / Math.max(0, upper - x)), isUpper);
}

/** P(X ≤ x). */
export function scaledBetaCdf(x: number, shape1: number, shape2: number, lower: number, upper: number): number {
  return Math.exp(logTail(x, shape1, shape2, lower, upper, false));
}

/** P(X > x). */
export function scaledBetaSurvival(x: number, shape1: number, shape2: number, lower: number, upper: number): number {
  return Math.exp(logTail(x, shape1, shape2, lower, upper, true));
}

/** log P(X ≤ x). */
export function scaledBetaLogCdf(x: number, shape1: number, shape2: number, lower: number, upper: number): number {
  return logTail(x, shape1, shape2, lower, upper, false);
}

/** log P(X > x). */
export function scaledBetaLogSurvival(x: number, shape1: number, shape2: number, lower: number, upper: number): number {
  return logTail(x, shape1, shape2, lower, upper, true);
}

/** The inverse of `scaledBetaCdf`. */
export function scaledBetaQuantile(
  probability: number,
  shape1: number,
  shape2: number,
  lower: number,
  upper: number,
  options?: QuantileOptions,
): number {
  checkBounds(lower, upper);
  return Math.min(upper, lower + (upper - lower) * betaQuantile(probability, shape1, shape2, options));
}

/** One draw from the beta distribution stretched to run from `lower` to `upper`. */
export function drawScaledBeta(random: Random, shape1: number, shape2: number, lower: number, upper: number): number {
  checkBounds(lower, upper);
  return Math.min(upper, lower + (upper - lower) * drawBeta(random, shape1, shape2));
}
