import { checkPositive } from "./checks.js";
import { normalLogDensity, normalQuantile } from "./normal.js";
import type { QuantileOptions } from "./quantile.js";
import type { Random } from "./random.js";
import { standardLogCdf } from "./standard-normal.js";

/** The log density of a variable whose log is normal with mean `logMean` and standard deviation `logSd`. */
export function logNormalLogDensity(x: number, logMean = 0, logSd = 1): number {
  checkPositive("logSd", logSd);
  return x <= 0 ? -Infinity : normalLogDensity(Math.log(x), logMean, logSd) - Math.log(x);
}

/** The density of a variable whose log is normal with mean `logMean` and standard deviation `logSd`. */
export function logNormalDensity(x: number, logMean = 0, logSd = 1): number {
  return Math.exp(logNormalLogDensity(x, logMean, logSd));
}

function logTail(x: number, logMean: number, logSd: number, isUpper: boolean): number {
  checkPositive("logSd", logSd);
  const z = (Math.log(Math.max(x, 0)) - logMean) / logSd;
  return standardLogCdf(isUpper ? -z : z);
}

/** P(X ≤ x). */
export function logNormalCdf(x: number, logMean = 0, logSd = 1): number {
  return Math.exp(logTail(x, logMean, logSd, false));
}

/** P(X > x). */
export function logNormalSurvival(x: number, logMean = 0, logSd = 1): number {
  return Math.exp(logTail(x, logMean, logSd, true));
}

/** log P(X ≤ x). */
export function logNormalLogCdf(x: number, logMean = 0, logSd = 1): number {
  return logTail(x, logMean, logSd, false);
}

/** log P(X > x). */
export function logNormalLogSurvival(x: number, logMean = 0, logSd = 1): number {
  return logTail(x, logMean, logSd, true);
}

/** The inverse of `logNormalCdf`. */
export function logNormalQuantile(probability: number, logMean = 0, logSd = 1, options?: QuantileOptions): number {
  checkPositive("logSd", logSd);
  return Math.exp(normalQuantile(probability, logMean, logSd, options));
}

/** One draw from a variable whose log is normal with mean `logMean` and standard deviation `logSd`. */
export function drawLogNormal(random: Random, logMean = 0, logSd = 1): number {
  checkPositive("logSd", logSd);
  return Math.exp(logMean + logSd * random.normal());
}
