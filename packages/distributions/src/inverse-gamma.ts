import { checkPositive } from "./checks.js";
import { drawGamma } from "./gamma.js";
import { logGammaQuantile, logGammaTail, logPoissonTerm } from "./incomplete-gamma.js";
import { certainTail } from "./log-scale.js";
import { type QuantileOptions, smallerTail } from "./quantile.js";
import type { Random } from "./random.js";

/** The log density of a variable whose reciprocal is gamma with rate `scale`. */
export function inverseGammaLogDensity(x: number, shape: number, scale = 1): number {
  checkPositive("shape", shape);
  checkPositive("scale", scale);
  if (x <= 0) return -Infinity;
  const logX = Math.log(x);
  return logPoissonTerm(shape, scale / x, Math.log(scale) - logX) + Math.log(shape) - logX;
}

/** The density of a variable whose reciprocal is gamma with rate `scale`. */
export function inverseGammaDensity(x: number, shape: number, scale = 1): number {
  return Math.exp(inverseGammaLogDensity(x, shape, scale));
}

function logTail(x: number, shape: number, scale: number, isUpper: boolean): number {
  checkPositive("shape", shape);
  checkPositive("scale", scale);
  return x <= 0 ? certainTail(isUpper) : logGammaTail(shape, scale / x, !isUpper);
}

/** P(X ≤ x). */
export function inverseGammaCdf(x: number, shape: number, scale = 1): number {
  return Math.exp(logTail(x, shape, scale, false));
}

/** P(X > x). */
export function inverseGammaSurvival(x: number, shape: number, scale = 1): number {
  return Math.exp(logTail(x, shape, scale, true));
}

/** log P(X ≤ x). */
export function inverseGammaLogCdf(x: number, shape: number, scale = 1): number {
  return logTail(x, shape, scale, false);
}

/** log P(X > x). */
export function inverseGammaLogSurvival(x: number, shape: number, scale = 1): number {
  return logTail(x, shape, scale, true);
}

/** The inverse of `inverseGammaCdf`. */
export function inverseGammaQuantile(probability: number, shape: number, scale = 1, options?: QuantileOptions): number {
  checkPositive("shape", shape);
  checkPositive("scale", scale);
  const { logMass, upper } = smallerTail(probability, options);
  return scale * Math.exp(-logGammaQuantile({ logMass, upper: !upper }, shape));
}

/** One draw from a variable whose reciprocal is gamma with rate `scale`. */
export function drawInverseGamma(random: Random, shape: number, scale = 1): number {
  checkPositive("shape", shape);
  checkPositive("scale", scale);
  return scale / drawGamma(random, shape);
}
