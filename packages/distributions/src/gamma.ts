import { checkPositive } from "./checks.js";
import { logGammaQuantile, logGammaTail, logPoissonTerm } from "./incomplete-gamma.js";
import { timesLog } from "./log-scale.js";
import { type QuantileOptions, smallerTail } from "./quantile.js";
import type { Random } from "./random.js";

/** The log density of the gamma distribution, whose mean is shape / rate. */
export function gammaLogDensity(x: number, shape: number, rate = 1): number {
  checkPositive("shape", shape);
  checkPositive("rate", rate);
  if (x < 0) return -Infinity;
  if (x === 0) return timesLog(shape - 1, -Infinity) + Math.log(rate);
  const logX = Math.log(x);
  return logPoissonTerm(shape, x * rate, logX + Math.log(rate)) + Math.log(shape) - logX;
}

/** The density of the gamma distribution, whose mean is shape / rate. */
export function gammaDensity(x: number, shape: number, rate = 1): number {
  return Math.exp(gammaLogDensity(x, shape, rate));
}

function logTail(x: number, shape: number, rate: number, isUpper: boolean): number {
  checkPositive("shape", shape);
  checkPositive("rate", rate);
  return logGammaTail(shape, x * rate, isUpper);
}

/** P(X ≤ x). */
export function gammaCdf(x: number, shape: number, rate = 1): number {
  return Math.exp(logTail(x, shape, rate, false));
}

/** P(X > x). */
export function gammaSurvival(x: number, shape: number, rate = 1): number {
  return Math.exp(logTail(x, shape, rate, true));
}

/** log P(X ≤ x). */
export function gammaLogCdf(x: number, shape: number, rate = 1): number {
  return logTail(x, shape, rate, false);
}

/** log P(X > x). */
export function gammaLogSurvival(x: number, shape: number, rate = 1): number {
  return logTail(x, shape, rate, true);
}

/** The inverse of `gammaCdf`. */
export function gammaQuantile(probability: number, shape: number, rate = 1, options?: QuantileOptions): number {
  checkPositive("shape", shape);
  checkPositive("rate", rate);
  return Math.exp(logGammaQuantile(smallerTail(probability, options), shape)) / rate;
}

/** One draw from the gamma distribution, whose mean is shape / rate. */
export function drawGamma(random: Random, shape: number, rate = 1): number {
  checkPositive("shape", shape);
  checkPositive("rate", rate);
  return shape < 1 ? Math.exp(drawLogGamma(random, shape, rate)) : drawUnitRate(random, shape) / rate;
}

/** The log of a gamma draw. It stays finite for tiny shapes, where the draw itself underflows to 0. */
export function drawLogGamma(random: Random, shape: number, rate = 1): number {
  checkPositive("shape", shape);
  checkPositive("rate", rate);
  if (shape >= 1) return Math.log(drawUnitRate(random, shape)) - Math.log(rate);
  return Math.log(drawUnitRate(random, shape + 1)) - random.exponential() / shape - Math.log(rate);
}

/** Marsaglia and Tsang (2000), for shapes of at least 1. */
function drawUnitRate(random: Random, shape: number): number {
  if (!Number.isFinite(shape)) return shape;
  const d = shape - 1 / 3;
  const c = 1 / Math.sqrt(9 * d);
  for (;;) {
    const z = random.normal();
    const root = 1 + c * z;
    if (root <= 0) continue;
    const v = root * root * root;
    const u = random.uniform();
    const square = z * z;
    if (u < 1 - 0.0331 * square * square || Math.log(u) < 0.5 * square + d * (1 - v + Math.log(v))) return d * v;
  }
}
