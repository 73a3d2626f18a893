import { checkPositive } from "./checks.js";
import { drawGamma, drawLogGamma } from "./gamma.js";
import { logBetaTail, logBetaTerm, logOddsBetaQuantile } from "./incomplete-beta.js";
import { logistic, logit, timesLog } from "./log-scale.js";
import { type QuantileOptions, smallerTail } from "./quantile.js";
import type { Random } from "./random.js";
import { logBeta } from "./special.js";

/** The log density of the beta distribution. */
export function betaLogDensity(x: number, shape1: number, shape2: number): number {
  checkPositive("shape1", shape1);
  checkPositive("shape2", shape2);
  if (x < 0 || x > 1) return -Infinity;
  const logX = Math.log(x);
  const logRest = Math.log1p(-x);
  if (x > 0 && x < 1 && Math.min(shape1, shape2) >= 10) return logBetaTerm(shape1, shape2, logit(x)) - logX - logRest;
  return timesLog(shape1 - 1, logX) + timesLog(shape2 - 1, logRest) - logBeta(shape1, shape2);
}

/** The density of the beta distribution. */
export function betaDensity(x: number, shape1: number, shape2: number): number {
  return Math.exp(betaLogDensity(x, shape1, shape2));
}

function logTail(x: number, shape1: number, shape2: number, isUpper: boolean): number {
  checkPositive("shape1", shape1);
  checkPositive("shape2", shape2);
  return logBetaTail(shape1, shape2, logit(Math.min(1, Math.max(0, x))), isUpper);
}

/** P(X ≤ x). */
export function betaCdf(x: number, shape1: number, shape2: number): number {
  return Math.exp(logTail(x, shape1, shape2, false));
}

/** P(X > x). */
export function betaSurvival(x: number, shape1: number, shape2: number): number {
  return Math.exp(logTail(x, shape1, shape2, true));
}

/** log P(X ≤ x). */
export function betaLogCdf(x: number, shape1: number, shape2: number): number {
  return logTail(x, shape1, shape2, false);
}

/** log P(X > x). */
export function betaLogSurvival(x: number, shape1: number, shape2: number): number {
  return logTail(x, shape1, shape2, true);
}

/** The inverse of `betaCdf`. */
export function betaQuantile(probability: number, shape1: number, shape2: number, options?: QuantileOptions): number {
  checkPositive("shape1", shape1);
  checkPositive("shape2", shape2);
  return logistic(logOddsBetaQuantile(smallerTail(probability, options), shape1, shape2));
}

/** One draw from the beta distribution. */
export function drawBeta(random: Random, shape1: number, shape2: number): number {
  checkPositive("shape1", shape1);
  checkPositive("shape2", shape2);
  // With a small shape both gamma draws can underflow, but the difference of their logs cannot.
  if (shape1 < 1 || shape2 < 1) return logistic(drawLogGamma(random, shape1) - drawLogGamma(random, shape2));
  const first = drawGamma(random, shape1);
  return first / (first + drawGamma(random, shape2));
}
