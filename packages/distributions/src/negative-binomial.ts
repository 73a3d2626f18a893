import { checkNotNegative, checkPositive } from "./checks.js";
import { drawGamma } from "./gamma.js";
import { logBetaTail, logBetaTerm } from "./incomplete-beta.js";
import { logGammaTail, logPoissonTerm } from "./incomplete-gamma.js";
import { certainTail } from "./log-scale.js";
import { drawPoisson } from "./poisson.js";
import { invertCounts, type QuantileOptions, smallerTail } from "./quantile.js";
import type { Random } from "./random.js";

/** The log probability of the negative binomial distribution, whose variance is mean + mean² / size. */
export function negativeBinomialLogDensity(x: number, size: number, mean: number): number {
  checkPositive("size", size);
  checkNotNegative("mean", mean);
  if (x < 0 || x === Infinity || x > Math.floor(x)) return -Infinity;
  if (size === Infinity) return logPoissonTerm(x, mean);
  if (x === 0) return -size * Math.log1p(mean / size);
  return logBetaTerm(x, size, Math.log(mean / size)) - Math.log(x);
}

/** The probability of the negative binomial distribution, whose variance is mean + mean² / size. */
export function negativeBinomialDensity(x: number, size: number, mean: number): number {
  return Math.exp(negativeBinomialLogDensity(x, size, mean));
}

function logTail(x: number, size: number, mean: number, isUpper: boolean): number {
  checkPositive("size", size);
  checkNotNegative("mean", mean);
  if (x < 0 || x === Infinity) return certainTail(isUpper === x < 0);
  if (size === Infinity) return logGammaTail(Math.floor(x) + 1, mean, !isUpper);
  return logBetaTail(Math.floor(x) + 1, size, Math.log(mean / size), !isUpper);
}

/** P(X ≤ x). */
export function negativeBinomialCdf(x: number, size: number, mean: number): number {
  return Math.exp(logTail(x, size, mean, false));
}

/** P(X > x). */
export function negativeBinomialSurvival(x: number, size: number, mean: number): number {
  return Math.exp(logTail(x, size, mean, true));
}

/** log P(X ≤ x). */
export function negativeBinomialLogCdf(x: number, size: number, mean: number): number {
  return logTail(x, size, mean, false);
}

/** log P(X > x). */
export function negativeBinomialLogSurvival(x: number, size: number, mean: number): number {
  return logTail(x, size, mean, true);
}

/** The least count at which `negativeBinomialCdf` reaches the probability. */
export function negativeBinomialQuantile(
  probability: number,
  size: number,
  mean: number,
  options?: QuantileOptions,
): number {
  checkPositive("size", size);
  checkNotNegative("mean", mean);
  const tail = smallerTail(probability, options);
  return invertCounts(tail, mean === 0 ? 0 : Infinity, (count) => logTail(count, size, mean, tail.upper));
}

/** One draw from the negative binomial distribution, whose variance is mean + mean² / size. */
export function drawNegativeBinomial(random: Random, size: number, mean: number): number {
  checkPositive("size", size);
  checkNotNegative("mean", mean);
  return drawPoisson(random, size === Infinity ? mean : mean * drawGamma(random, size, size));
}
