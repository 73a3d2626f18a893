import { option, parseOptions } from "@thetakit/core";
import { betaLogDensity, betaQuantile } from "./beta.js";
import { rejectArgument } from "./checks.js";
import { inverseGammaLogDensity, inverseGammaQuantile } from "./inverse-gamma.js";
import { log1pExp } from "./log-scale.js";
import type { QuantileOptions } from "./quantile.js";

export interface HighestDensityOptions {
  /** The probability inside the interval. Default 0.95. */
  level?: number;
}

/** Bisects on the log odds with which the outside mass is shared between the tails, until both ends are equally dense. */
function equalDensityInterval(
  quantile: (probability: number, options: QuantileOptions) => number,
  logDensity: (x: number) => number,
  options?: HighestDensityOptions,
): { lower: number; upper: number } {
  const { level } = parseOptions(
    { level: option.number("The probability inside the interval.", { above: 0, below: 1, default: 0.95 }) },
    options,
  );
  const logOutside = Math.log1p(-level);
  const ends = (logOdds: number): { lower: number; upper: number } => ({
    lower: quantile(logOutside - log1pExp(-logOdds), { log: true }),
    upper: quantile(logOutside - log1pExp(logOdds), { log: true, upper: true }),
  });
  let [below, above] = [-800, 800];
  for (let round = 0; round < 62; round++) {
    const middle = (below + above) / 2;
    const { lower, upper } = ends(middle);
    if (logDensity(lower) < logDensity(upper)) below = middle;
    else above = middle;
  }
  return ends((below + above) / 2);
}

function checkAbove(name: string, value: number, floor: number, reason = ""): void {
  if (!Number.isFinite(value) || value <= floor) rejectArgument(name, value, `a finite number above ${floor}${reason}`);
}

/** The shortest interval that holds `level` of a beta distribution. Both shapes must exceed 1. */
export function betaHighestDensityInterval(
  shape1: number,
  shape2: number,
  options?: HighestDensityOptions,
): { lower: number; upper: number } {
  const reason = ", so that the density peaks between 0 and 1";
  checkAbove("shape1", shape1, 1, reason);
  checkAbove("shape2", shape2, 1, reason);
  return equalDensityInterval(
    (probability, tail) => betaQuantile(probability, shape1, shape2, tail),
    (x) => betaLogDensity(x, shape1, shape2),
    options,
  );
}

/** The shortest interval that holds `level` of an inverse gamma distribution. */
export function inverseGammaHighestDensityInterval(
  shape: number,
  scale: number,
  options?: HighestDensityOptions,
): { lower: number; upper: number } {
  checkAbove("shape", shape, 0);
  checkAbove("scale", scale, 0);
  return equalDensityInterval(
    (probability, tail) => inverseGammaQuantile(probability, shape, scale, tail),
    (x) => inverseGammaLogDensity(x, shape, scale),
    options,
  );
}
