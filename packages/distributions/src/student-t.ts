import { checkPositive } from "./checks.js";
import { drawLogGamma } from "./gamma.js";
import { logBetaTail, logOddsBetaQuantile } from "./incomplete-beta.js";
import { log1mExp, log1pExp } from "./log-scale.js";
import { normalLogDensity, normalQuantile } from "./normal.js";
import { type QuantileOptions, smallerTail } from "./quantile.js";
import type { Random } from "./random.js";
import { logBeta } from "./special.js";
import { standardLogCdf } from "./standard-normal.js";

/** The log density of Student's t distribution with `df` degrees of freedom. */
export function studentTLogDensity(x: number, df: number): number {
  checkPositive("df", df);
  if (df === Infinity) return normalLogDensity(x);
  const logRatio = 2 * Math.log(Math.abs(x)) - Math.log(df);
  return -0.5 * (df + 1) * log1pExp(logRatio) - 0.5 * Math.log(df) - logBeta(df / 2, 0.5);
}

/** The density of Student's t distribution with `df` degrees of freedom. */
export function studentTDensity(x: number, df: number): number {
  return Math.exp(studentTLogDensity(x, df));
}

function logTail(x: number, df: number, isUpper: boolean): number {
  checkPositive("df", df);
  if (df === Infinity) return standardLogCdf(isUpper ? -x : x);
  const logBeyond = logBetaTail(0.5, df / 2, 2 * Math.log(Math.abs(x)) - Math.log(df), true) - Math.LN2;
  return isUpper === x > 0 ? logBeyond : log1mExp(logBeyond);
}

/** P(X ≤ x). */
export function studentTCdf(x: number, df: number): number {
  return Math.exp(logTail(x, df, false));
}

/** P(X > x). */
export function studentTSurvival(x: number, df: number): number {
  return Math.exp(logTail(x, df, true));
}

/** log P(X ≤ x). */
export function studentTLogCdf(x: number, df: number): number {
  return logTail(x, df, false);
}

/** log P(X > x). */
export function studentTLogSurvival(x: number, df: number): number {
  return logTail(x, df, true);
}

/** The inverse of `studentTCdf`. */
export function studentTQuantile(probability: number, df: number, options?: QuantileOptions): number {
  checkPositive("df", df);
  if (df === Infinity) return normalQuantile(probability, 0, 1, options);
  const { logMass, upper } = smallerTail(probability, options);
  if (logMass === -Math.LN2) return 0;
  const logRatio = logOddsBetaQuantile(smallerTail(logMass + Math.LN2, { upper: true, log: true }), 0.5, df / 2);
  return (upper ? 1 : -1) * Math.exp(0.5 * (logRatio + Math.log(df)));
}

/** One draw from Student's t distribution with `df` degrees of freedom. */
export function drawStudentT(random: Random, df: number): number {
  checkPositive("df", df);
  return df === Infinity ? random.normal() : random.normal() * Math.exp(-0.5 * drawLogGamma(random, df / 2, df / 2));
}
