import { checkNotNegative } from "./checks.js";
import { logGammaTail, logPoissonTerm } from "./incomplete-gamma.js";
import { certainTail } from "./log-scale.js";
import { invertCounts, type QuantileOptions, smallerTail } from "./quantile.js";
import type { Random } from "./random.js";

/** The log probability of the Poisson distribution. */
export function poissonLogDensity(x: number, mean: number): number {
  checkNotNegative("mean", mean);
  if (x < 0 || x === Infinity || x > Math.floor(x)) return -Infinity;
  return logPoissonTerm(x, mean);
}

/** The probability of the Poisson distribution. */
export function poissonDensity(x: number, mean: number): number {
  return Math.exp(poissonLogDensity(x, mean));
}

function logTail(x: number, mean: number, isUpper: boolean): number {
  checkNotNegative("mean", mean);
  return x < 0 ? certainTail(isUpper) : logGammaTail(Math.floor(x) + 1, mean, !isUpper);
}

/** P(X ≤ x). */
export function poissonCdf(x: number, mean: number): number {
  return Math.exp(logTail(x, mean, false));
}

/** P(X > x). */
export function poissonSurvival(x: number, mean: number): number {
  return Math.exp(logTail(x, mean, true));
}

/** log P(X ≤ x). */
export function poissonLogCdf(x: number, mean: number): number {
  return logTail(x, mean, false);
}

/** log P(X > x). */
export function poissonLogSurvival(x: number, mean: number): number {
  return logTail(x, mean, true);
}

/** The least count at which `poissonCdf` reaches the probability. */
export function poissonQuantile(probability: number, mean: number, options?: QuantileOptions): number {
  checkNotNegative("mean", mean);
  const tail = smallerTail(probability, options);
  return invertCounts(tail, mean === 0 ? 0 : Infinity, (count) => logTail(count, mean, tail.upper));
}

/** One draw from the Poisson distribution. */
export function drawPoisson(random: Random, mean: number): number {
  checkNotNegative("mean", mean);
  if (!Number.isFinite(mean)) return mean;
  if (mean >= 10) return drawByRejection(random, mean);
  let count = 0;
  const floor = Math.exp(-mean);
  for (let product = random.uniform(); product > floor; product *= random.uniform()) count++;
  return count;
}

/** Hörmann's (1993) transformed rejection with squeeze, for means of at least 10. */
function drawByRejection(random: Random, mean: number): number {
  const b = 0.931 + 2.53 * Math.sqrt(mean);
  const a = -0.059 + 0.02483 * b;
  const inverseAlpha = 1.1239 + 1.1328 / (b - 3.4);
  const squeeze = 0.9277 - 3.6224 / (b - 2);
  for (;;) {
    const u = random.uniform() - 0.5;
    const v = random.uniform();
    const edge = 0.5 - Math.abs(u);
    const count = Math.floor(((2 * a) / edge + b) * u + mean + 0.43);
    if (edge >= 0.07 && v <= squeeze) return count;
    if (count >= 0 && Math.log((v * inverseAlpha) / (a / (edge * edge) + b)) <= logPoissonTerm(count, mean))
      return count;
  }
}
