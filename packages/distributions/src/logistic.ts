import { checkPositive } from "./checks.js";
import { log1mExp, log1pExp, logistic, logit } from "./log-scale.js";
import { type QuantileOptions, smallerTail } from "./quantile.js";
import type { Random } from "./random.js";

/** The log density of the logistic distribution. */
export function logisticLogDensity(x: number, location = 0, scale = 1): number {
  checkPositive("scale", scale);
  const distance = Math.abs(x - location) / scale;
  return -distance - 2 * log1pExp(-distance) - Math.log(scale);
}

/** The density of the logistic distribution. */
export function logisticDensity(x: number, location = 0, scale = 1): number {
  return Math.exp(logisticLogDensity(x, location, scale));
}

/** P(X ≤ x). */
export function logisticCdf(x: number, location = 0, scale = 1): number {
  checkPositive("scale", scale);
  return logistic((x - location) / scale);
}

/** P(X > x). */
export function logisticSurvival(x: number, location = 0, scale = 1): number {
  checkPositive("scale", scale);
  return logistic((location - x) / scale);
}

/** log P(X ≤ x). */
export function logisticLogCdf(x: number, location = 0, scale = 1): number {
  checkPositive("scale", scale);
  return -log1pExp((location - x) / scale);
}

/** log P(X > x). */
export function logisticLogSurvival(x: number, location = 0, scale = 1): number {
  checkPositive("scale", scale);
  return -log1pExp((x - location) / scale);
}

/** The inverse of `logisticCdf`. */
export function logisticQuantile(probability: number, location = 0, scale = 1, options?: QuantileOptions): number {
  checkPositive("scale", scale);
  const { logMass, upper } = smallerTail(probability, options);
  return location + (upper ? -scale : scale) * (logMass - log1mExp(logMass));
}

/** One draw from the logistic distribution. */
export function drawLogistic(random: Random, location = 0, scale = 1): number {
  checkPositive("scale", scale);
  return location + scale * logit(random.uniform());
}
