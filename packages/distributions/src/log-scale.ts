/** log(1 + eˣ), without overflow. */
export function log1pExp(x: number): number {
  return x > 0 ? x + Math.log1p(Math.exp(-x)) : Math.log1p(Math.exp(x));
}

/** log(1 − eˣ) for x ≤ 0: the log of the complement of a probability that is given as a log. */
export function log1mExp(x: number): number {
  return x > -Math.LN2 ? Math.log(-Math.expm1(x)) : Math.log1p(-Math.exp(x));
}

/** log(eᵃ + eᵇ). */
export function logAddExp(first: number, second: number): number {
  if (first === second) return first + Math.LN2;
  return Math.max(first, second) + Math.log1p(Math.exp(-Math.abs(first - second)));
}

/** The log of the sum of the exponentials. It is −∞ for an empty list. */
export function logSumExp(values: ArrayLike<number>): number {
  const count = values.length;
  let largest = -Infinity;
  for (let place = 0; place < count; place++) largest = Math.max(largest, values[place]);
  if (!Number.isFinite(largest)) return largest;
  let sum = 0;
  for (let place = 0; place < count; place++) sum += Math.exp(values[place] - largest);
  return largest + Math.log(sum);
}

/** 1 / (1 + e⁻ˣ), the inverse of `logit`. */
export function logistic(x: number): number {
  if (x >= 0) return 1 / (1 + Math.exp(-x));
  const odds = Math.exp(x);
  return odds / (1 + odds);
}

/** log(p / (1 − p)). */
export function logit(probability: number): number {
  if (probability < 0.25) return Math.log(probability / (1 - probability));
  return Math.log1p((2 * probability - 1) / (1 - probability));
}

/** factor × logValue, where a factor of 0 wins over an infinite logarithm. */
export function timesLog(factor: number, logValue: number): number {
  return factor === 0 && !Number.isNaN(logValue) ? 0 : factor * logValue;
}

/** The log of a tail that holds everything or nothing. */
export function certainTail(holdsAll: boolean): number {
  return holdsAll ? 0 : -Infinity;
}
