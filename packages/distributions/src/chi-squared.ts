import { checkPositive } from "./checks.js";
import { drawGamma, gammaLogDensity, gammaQuantile } from "./gamma.js";
import { logGammaTail } from "./incomplete-gamma.js";
import type { QuantileOptions } from "./quantile.js";
import type { Random } from "./random.js";

/** The log density of the chi-squared distribution with `df` degrees of freedom. */
export function chiSquaredLogDensity(x: number, df: number): number {
  checkPositive("df", df);
  return gammaLogDensity(x, df / 2, 0.5);
}

/** The density of the chi-squared distribution with `df` degrees of freedom. */
export function chiSquaredDensity(x: number, df: number): number {
  return Math.exp(chiSquaredLogDensity(x, df));
}

function logTail(x: number, df: number, isUpper: boolean): number {
  checkPositive("df", df);
  return logGammaTail(df / 2, x / 2, isUpper);
}

/** P(X ≤ x). */
export function chiSquaredCdf(x: number, df: number): number {
  return Math.exp(logTail(x, df, false));
}

/** P(X > x). */
export function chiSquaredSurvival(x: number, df: number): number {
  return Math.exp(logTail(x, df, true));
}

/** log P(X ≤ x). */
export function chiSquaredLogCdf(x: number, df: number): number {
  return logTail(x, df, false);
}

/** log P(X > x). */
export function chiSquaredLogSurvival(x: number, df: number): number {
  return logTail(x, df, true);
}

/** The inverse of `chiSquaredCdf`. */
export function chiSquaredQuantile(probability: number, df: number, options?: QuantileOptions): number {
  checkPositive("df", df);
  return gammaQuantile(probability, df / 2, 0.5, options);
}

/** One draw from the chi-squared distribution with `df` degrees of freedom. */
export function drawChiSquared(random: Random, df: number): number {
  checkPositive("df", df);
  return drawGamma(random, df / 2, 0.5);
}
