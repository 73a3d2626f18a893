import { checkProbability, rejectArgument } from "./checks.js";
import { log1mExp } from "./log-scale.js";

/** How a quantile function reads its probability. */
export interface QuantileOptions {
  /** The probability is that of the upper tail. Default false. */
  upper?: boolean;
  /** The probability is given as its logarithm. Default false. */
  log?: boolean;
}

/** A probability of at most 1/2, as a logarithm, and the side on which it lies. */
export interface Tail {
  logMass: number;
  upper: boolean;
}

/** Restates a probability as the smaller of its two tails, which is the one that keeps its digits. */
export function smallerTail(probability: number, { upper = false, log = false }: QuantileOptions = {}): Tail {
  if (!log) checkProbability(probability);
  else if (probability > 0) rejectArgument("log probability", probability, "at most 0");
  const logMass = log ? probability : Math.log(probability);
  if (logMass <= -Math.LN2) return { logMass, upper };
  return { logMass: log ? log1mExp(probability) : Math.log(1 - probability), upper: !upper };
}

/**
 * Newton's method on the log of a tail. With a log-concave density on the whole line that function is concave, so
 * the steps overshoot at most once and then close in from one side.
 */
export function invertLogConcave(
  { logMass, upper }: Tail,
  start: number,
  logTail: (point: number) => number,
  logDensity: (point: number) => number,
): number {
  if (logMass === -Infinity) return upper ? Infinity : -Infinity;
  let point = start;
  for (let round = 0; round < 200 && Number.isFinite(point); round++) {
    const found = logTail(point);
    const step = (found - logMass) * Math.exp(found - logDensity(point));
    point += upper ? step : -step;
    if (Math.abs(found - logMass) < -1e-10 * logMass || Math.abs(step) < 1e-15 * Math.abs(point)) break;
  }
  return point;
}

/** The least count from 0 to `most` whose cdf reaches the probability, by doubling and bisection. */
export function invertCounts({ logMass, upper }: Tail, most: number, logTail: (count: number) => number): number {
  if (Number.isNaN(logMass + logTail(0))) return NaN;
  if (logMass === -Infinity) return upper ? most : 0;
  // A probability that is a value of the cdf, but for rounding, gives that count and not the next.
  const slack = 1e-14 * (1 - logMass);
  const reaches = (count: number): boolean =>
    upper ? logTail(count) <= logMass + slack : logTail(count) >= logMass - slack;
  let below = -1;
  let above = 0;
  while (above < most && !reaches(above)) {
    below = above;
    above = Math.min(most, 2 * above + 1);
  }
  for (;;) {
    const middle = Math.floor((below + above) / 2);
    if (middle <= below || middle >= above) return above;
    if (reaches(middle)) above = middle;
    else below = middle;
  }
}
