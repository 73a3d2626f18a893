import { checkBounds, checkPositive } from "./checks.js";
import { certainTail, log1mExp, log1pExp, logAddExp } from "./log-scale.js";
import { normalLogDensity, normalQuantile } from "./normal.js";
import { type QuantileOptions, smallerTail } from "./quantile.js";
import type { Random } from "./random.js";
import { millsRatio, standardLogCdf, standardLowerQuantile } from "./standard-normal.js";
import { drawAroundZero, drawExcess } from "./truncated-draws.js";
import { clamp, logDensityRatio, logRelativeMass } from "./truncated-mass.js";

/** The log density of a normal variable that is confined between `lower` and `upper`. */
export function truncatedNormalLogDensity(x: number, mean = 0, sd = 1, lower = -Infinity, upper = Infinity): number {
  checkPositive("sd", sd);
  checkBounds(lower, upper);
  if (x < lower || x > upper) return -Infinity;
  const from = (lower - mean) / sd;
  const to = (upper - mean) / sd;
  const anchor = clamp(0, from, to);
  return logDensityRatio((x - mean) / sd, anchor) - logRelativeMass(from, to, anchor) - Math.log(sd);
}

/** The density of a normal variable that is confined between `lower` and `upper`. */
export function truncatedNormalDensity(x: number, mean = 0, sd = 1, lower = -Infinity, upper = Infinity): number {
  return Math.exp(truncatedNormalLogDensity(x, mean, sd, lower, upper));
}

function logTail(x: number, mean: number, sd: number, lower: number, upper: number, isUpper: boolean): number {
  checkPositive("sd", sd);
  checkBounds(lower, upper);
  if (x <= lower || x >= upper) return certainTail(isUpper === x <= lower);
  const from = (lower - mean) / sd;
  const to = (upper - mean) / sd;
  const anchor = clamp(0, from, to);
  const below = logRelativeMass(from, (x - mean) / sd, anchor);
  const above = logRelativeMass((x - mean) / sd, to, anchor);
  return -log1pExp(isUpper ? below - above : above - below);
}

/** P(X ≤ x). */
export function truncatedNormalCdf(x: number, mean = 0, sd = 1, lower = -Infinity, upper = Infinity): number {
  return Math.exp(logTail(x, mean, sd, lower, upper, false));
}

/** P(X > x). */
export function truncatedNormalSurvival(x: number, mean = 0, sd = 1, lower = -Infinity, upper = Infinity): number {
  return Math.exp(logTail(x, mean, sd, lower, upper, true));
}

/** log P(X ≤ x). */
export function truncatedNormalLogCdf(x: number, mean = 0, sd = 1, lower = -Infinity, upper = Infinity): number {
  return logTail(x, mean, sd, lower, upper, false);
}

/** log P(X > x). */
export function truncatedNormalLogSurvival(x: number, mean = 0, sd = 1, lower = -Infinity, upper = Infinity): number {
  return logTail(x, mean, sd, lower, upper, true);
}

/** The inverse of `truncatedNormalCdf`. */
export function truncatedNormalQuantile(
  probability: number,
  mean = 0,
  sd = 1,
  lower = -Infinity,
  upper = Infinity,
  options?: QuantileOptions,
): number {
  checkPositive("sd", sd);
  checkBounds(lower, upper);
  const tail = smallerTail(probability, options);
  if (tail.logMass === -Infinity) return tail.upper ? upper : lower;
  const from = (lower - mean) / sd;
  const to = (upper - mean) / sd;
  const z = tail.upper ? -lowerQuantile(tail.logMass, -to, -from) : lowerQuantile(tail.logMass, from, to);
  return clamp(mean + sd * z, lower, upper);
}

/** One draw from a normal variable that is confined between `lower` and `upper`. */
export function drawTruncatedNormal(random: Random, mean = 0, sd = 1, lower = -Infinity, upper = Infinity): number {
  checkPositive("sd", sd);
  checkBounds(lower, upper);
  const from = (lower - mean) / sd;
  const to = (upper - mean) / sd;
  // Measuring from the nearer bound keeps the digits of a draw that lies very far from the mean.
  if (from >= 0) return Math.min(upper, lower + sd * drawExcess(random, from, (upper - lower) / sd));
  if (to <= 0) return Math.max(lower, upper - sd * drawExcess(random, -to, (upper - lower) / sd));
  return clamp(mean + sd * drawAroundZero(random, from, to), lower, upper);
}

/** Inverts Φ, then recovers by Newton's method the digits that this loses in a narrow or distant interval. */
function lowerQuantile(logMass: number, from: number, to: number): number {
  const anchor = clamp(0, from, to);
  const target = logMass + logRelativeMass(from, to, anchor);
  const logShare = target + normalLogDensity(anchor);
  let z =
    from > 0
      ? -standardLowerQuantile(standardLogCdf(-from) + log1mExp(target - Math.log(millsRatio(from))))
      : normalQuantile(Math.min(0, logAddExp(standardLogCdf(from), logShare)), 0, 1, { log: true });
  for (let round = 0; round < 3; round++) {
    z = clamp(z, from, to);
    const logDensity = logDensityRatio(z, anchor);
    z += Math.exp(target - logDensity) - Math.exp(logRelativeMass(from, z, anchor) - logDensity);
  }
  return z;
}
