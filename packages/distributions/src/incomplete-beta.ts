// The argument is the log odds of x throughout, so that neither x nor 1 − x is lost to rounding or underflow.
import { certainTail, log1mExp, log1pExp, logistic } from "./log-scale.js";
import { invertLogConcave, type Tail } from "./quantile.js";
import { halfDeviance, LOG_ROOT_TWO_PI, logBeta, logFactorial, logGammaIncrease, stirlingError } from "./special.js";

/** log(xᵃ (1 − x)ᵇ / B(a, b)), which is the log density of the log odds. */
export function logBetaTerm(a: number, b: number, logOdds: number): number {
  if (Math.min(a, b) < 10 || Math.abs(logOdds) > 600) {
    return -a * log1pExp(-logOdds) - b * log1pExp(logOdds) - logBeta(a, b);
  }
  const total = a + b;
  const deviance = halfDeviance(a, total * logistic(logOdds)) + halfDeviance(b, total * logistic(-logOdds));
  const correction = stirlingError(total) - stirlingError(a) - stirlingError(b);
  return 0.5 * Math.log((a / total) * b) - LOG_ROOT_TWO_PI + correction - deviance;
}

/** The continued fraction of DiDonato and Morris (1992), by Lentz's method, for x below (a + 1) / (a + b + 2). */
function logLowerFraction(a: number, b: number, logOdds: number): number {
  const x = logistic(logOdds);
  const y = logistic(-logOdds);
  const gap = a * y - b * x + 1;
  let value = (a / (a + 1)) * gap;
  let forward = value;
  let backward = 0;
  for (let m = 1, change = 0; Math.abs(change - 1) > 4e-16 && m < 1e7; m++) {
    const width = a + (2 * m - 1);
    const shared = (m * (b - m) * x) / width;
    const numerator = ((a + (m - 1)) / width) * (a + b + (m - 1)) * x * shared;
    const denominator = m + shared + ((a + m) / (width + 2)) * (gap + m * (1 + y));
    backward = 1 / (denominator + numerator * backward);
    forward = denominator + numerator / forward;
    change = forward * backward;
    value *= change;
  }
  return logBetaTerm(a, b, logOdds) - Math.log(value);
}

/** The power series, for the same x. Every term is of order a, so the upper tail can be had from it for a tiny a. */
function logLowerSmallShape(a: number, b: number, logOdds: number): number {
  const x = logistic(logOdds);
  let sum = 0;
  for (let order = 1, term = (1 - b) * x; Math.abs(term) > 1e-18; order++, term *= ((order - b) * x) / order) {
    sum += term / (a + order);
  }
  return -a * log1pExp(-logOdds) - logFactorial(a) + logGammaIncrease(b, a) + Math.log1p(a * sum);
}

function logLower(a: number, b: number, logOdds: number): number {
  return Math.min(0, a < 0.1 ? logLowerSmallShape(a, b, logOdds) : logLowerFraction(a, b, logOdds));
}

/** The log of a tail of the beta distribution with shapes a and b. */
export function logBetaTail(a: number, b: number, logOdds: number, upper: boolean): number {
  if (Number.isNaN(a + b + logOdds)) return NaN;
  if (!Number.isFinite(logOdds)) return certainTail(upper === logOdds < 0);
  const mirrored = logOdds > Math.log((a + 1) / (b + 1));
  const logNear = mirrored ? logLower(b, a, -logOdds) : logLower(a, b, logOdds);
  return mirrored === upper ? logNear : log1mExp(logNear);
}

/** The log odds of the quantile. */
export function logOddsBetaQuantile(tail: Tail, a: number, b: number): number {
  // Where one shape is far the larger, a tail falls as e^(−eᵗ) for a long way, so the start allows for its depth.
  const widen = (shape: number): number => shape + Math.sqrt(-2 * shape * tail.logMass) - tail.logMass;
  return invertLogConcave(
    tail,
    Math.log(tail.upper ? widen(a) / b : a / widen(b)),
    (logOdds) => logBetaTail(a, b, logOdds, tail.upper),
    (logOdds) => logBetaTerm(a, b, logOdds),
  );
}
