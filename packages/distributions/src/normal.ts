import { checkPositive } from "./checks.js";
import { type QuantileOptions, smallerTail } from "./quantile.js";
import type { Random } from "./random.js";
import { LOG_ROOT_TWO_PI } from "./special.js";
import { standardCdf, standardDensity, standardLogCdf, standardLowerQuantile } from "./standard-normal.js";

/** The log density of the normal distribution. */
export function normalLogDensity(x: number, mean = 0, sd = 1): number {
  checkPositive("sd", sd);
  const z = (x - mean) / sd;
  return -0.5 * z * z - LOG_ROOT_TWO_PI - (sd === 1 ? 0 : Math.log(sd));
}

/** The density of the normal distribution. */
export function normalDensity(x: number, mean = 0, sd = 1): number {
  checkPositive("sd", sd);
  return standardDensity((x - mean) / sd) / sd;
}

/** P(X ≤ x). */
export function normalCdf(x: number, mean = 0, sd = 1): number {
  checkPositive("sd", sd);
  return standardCdf((x - mean) / sd);
}

/** P(X > x). */
export function normalSurvival(x: number, mean = 0, sd = 1): number {
  checkPositive("sd", sd);
  return standardCdf((mean - x) / sd);
}

/** log P(X ≤ x). */
export function normalLogCdf(x: number, mean = 0, sd = 1): number {
  checkPositive("sd", sd);
  return standardLogCdf((x - mean) / sd);
}

/** log P(X > x). */
export function normalLogSurvival(x: number, mean = 0, sd = 1): number {
  checkPositive("sd", sd);
  return standardLogCdf((mean - x) / sd);
}

/** The inverse of `normalCdf`. */
export function normalQuantile(probability: number, mean = 0, sd = 1, options?: QuantileOptions): number {
  checkPositive("sd", sd);
  const { logMass, upper } = smallerTail(probability, options);
  return mean + (upper ? -sd : sd) * standardLowerQuantile(logMass);
}

/** One draw from the normal distribution. */
export function drawNormal(random: Random, mean = 0, sd = 1): number {
  checkPositive("sd", sd);
  return mean + sd * random.normal();
}
