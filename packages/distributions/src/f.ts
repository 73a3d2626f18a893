import { checkPositive } from "./checks.js";
import { drawLogGamma } from "./gamma.js";
import { logBetaTail, logBetaTerm, logOddsBetaQuantile } from "./incomplete-beta.js";
import { timesLog } from "./log-scale.js";
import { type QuantileOptions, smallerTail } from "./quantile.js";
import type { Random } from "./random.js";

/** The log density of the F distribution with `df1` and `df2` degrees of freedom, both finite. */
export function fLogDensity(x: number, df1: number, df2: number): number {
  checkPositive("df1", df1);
  checkPositive("df2", df2);
  if (x < 0 || x === Infinity) return -Infinity;
  if (x === 0) return timesLog(df1 - 2, -Infinity);
  return logBetaTerm(df1 / 2, df2 / 2, Math.log(x) + Math.log(df1 / df2)) - Math.log(x);
}

/** The density of the F distribution with `df1` and `df2` degrees of freedom, both finite. */
export function fDensity(x: number, df1: number, df2: number): number {
  return Math.exp(fLogDensity(x, df1, df2));
}

function logTail(x: number, df1: number, df2: number, isUpper: boolean): number {
  checkPositive("df1", df1);
  checkPositive("df2", df2);
  return logBetaTail(df1 / 2, df2 / 2, Math.log(Math.max(0, x)) + Math.log(df1 / df2), isUpper);
}

/** P(X ≤ x). */
export function fCdf(x: number, df1: number, df2: number): number {
  return Math.exp(logTail(x, df1, df2, false));
}

/** P(X > x). */
export function fSurvival(x: number, df1: number, df2: number): number {
  return Math.exp(logTail(x, df1, df2, true));
}

/** log P(X ≤ x). */
export function fLogCdf(x: number, df1: number, df2: number): number {
  return logTail(x, df1, df2, false);
}

/** log P(X > x). */
export function fLogSurvival(x: number, df1: number, df2: number): number {
  return logTail(x, df1, df2, true);
}

/** The inverse of `fCdf`. */
export function fQuantile(probability: number, df1: number, df2: number, options?: QuantileOptions): number {
  checkPositive("df1", df1);
  checkPositive("df2", df2);
  return Math.exp(logOddsBetaQuantile(smallerTail(probability, options), df1 / 2, df2 / 2) - Math.log(df1 / df2));
}

/** One draw from the F distribution with `df1` and `df2` degrees of freedom, both finite. */
export function drawF(random: Random, df1: number, df2: number): number {
  checkPositive("df1", df1);
  checkPositive("df2", df2);
  return Math.exp(drawLogGamma(random, df1 / 2, df1 / 2) - drawLogGamma(random, df2 / 2, df2 / 2));
}
