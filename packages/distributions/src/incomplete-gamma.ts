import { certainTail, log1mExp } from "./log-scale.js";
import { invertLogConcave, type Tail } from "./quantile.js";
import { halfDeviance, LOG_ROOT_TWO_PI, logFactorial, stirlingError } from "./special.js";
import { standardLogCdf } from "./standard-normal.js";

/** log(xᵃ e⁻ˣ / Γ(a + 1)) for a ≥ 0. `logX` serves where x has underflowed. */
export function logPoissonTerm(a: number, x: number, logX = Math.log(x)): number {
  if (a === 0 || x === Infinity) return -x;
  if (a < 10 || x < 1e-300) return a * logX - x - logFactorial(a);
  return -halfDeviance(a, x) - stirlingError(a) - 0.5 * Math.log(a) - LOG_ROOT_TWO_PI;
}

/** For a < 1. Every term is of order a, so the upper tail can be had from it however small a is. */
function logLowerSmallShape(a: number, x: number, logX: number): number {
  let sum = 0;
  for (let order = 1, term = -x; Math.abs(term) > 1e-18; term *= -x / ++order) sum += term / (a + order);
  return a * logX - logFactorial(a) + Math.log1p(a * sum);
}

function logLowerSeries(a: number, x: number, logX: number): number {
  let sum = 1;
  for (let order = 1, term = 1; term > 1e-18 * sum; order++) {
    term *= x / (a + order);
    sum += term;
  }
  return logPoissonTerm(a, x, logX) + Math.log(sum);
}

/** Legendre's continued fraction, by Lentz's method. */
function logUpperFraction(a: number, x: number): number {
  let value = x - a + 1;
  let forward = value;
  let backward = 0;
  for (let order = 1, change = 0; Math.abs(change - 1) > 4e-16 && order < 1e6; order++) {
    const numerator = order * (a - order);
    const denominator = x - a + 1 + 2 * order;
    backward = 1 / (denominator + numerator * backward);
    forward = denominator + numerator / forward;
    change = forward * backward;
    value *= change;
  }
  return logPoissonTerm(a, x) + Math.log(a) - Math.log(value);
}

/** Barndorff-Nielsen's normal deviate r*, whose error is of order a^(−3/2). */
function saddlepointDeviate(a: number, x: number): number {
  const excess = (x - a) / a;
  const root = Math.sign(excess) * Math.sqrt(2 * halfDeviance(a, x));
  if (Math.abs(excess) < 1e-4) return root + (1 / 3 - excess / 36) / Math.sqrt(a);
  return root + Math.log((excess * Math.sqrt(a)) / root) / root;
}

/** The log of a tail of the gamma distribution with shape a and rate 1. */
export function logGammaTail(a: number, x: number, upper: boolean, logX = Math.log(x)): number {
  if (Number.isNaN(a) || Number.isNaN(x)) return NaN;
  if (x === Infinity) return certainTail(!upper);
  if (x < 0 || logX === -Infinity || a === Infinity) return certainTail(upper);
  if (a > 1e9 && Math.abs(x - a) < 0.1 * a) return standardLogCdf((upper ? -1 : 1) * saddlepointDeviate(a, x));
  if (x >= a + 1) return upper ? logUpperFraction(a, x) : log1mExp(logUpperFraction(a, x));
  const logLower = a < 1 ? logLowerSmallShape(a, x, logX) : logLowerSeries(a, x, logX);
  return upper ? log1mExp(logLower) : logLower;
}

/** The log of the quantile at rate 1. An upper tail starts from a bound above it, as e^(−eᵗ) punishes an overshoot. */
export function logGammaQuantile(tail: Tail, a: number): number {
  return invertLogConcave(
    tail,
    Math.log(tail.upper ? a + Math.sqrt(-2 * a * tail.logMass) - tail.logMass : a),
    (logX) => logGammaTail(a, Math.exp(logX), tail.upper, logX),
    (logX) => logPoissonTerm(a, Math.exp(logX), logX) + Math.log(a),
  );
}
