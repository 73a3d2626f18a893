// Masses of the standard normal between two bounds, relative to the density at the point between them nearest 0.
// Far out in a tail the mass itself underflows and its log has lost the digits that a ratio of two masses needs.
import { LOG_ROOT_TWO_PI } from "./special.js";
import { millsRatio, standardCdf } from "./standard-normal.js";

/** The point from `lower` to `upper` that is nearest `point`. */
export function clamp(point: number, lower: number, upper: number): number {
  return Math.min(upper, Math.max(lower, point));
}

/** log(φ(z) / φ(anchor)). */
export function logDensityRatio(z: number, anchor: number): number {
  return -0.5 * (z - anchor) * (z + anchor);
}

/** The mean of φ within `half` of `middle`, over φ(middle), from the Taylor series of φ. */
function narrowAverage(middle: number, half: number): number {
  let sum = 1;
  let previous = 1;
  let current = middle * half;
  for (let power = 2; power <= 16; power++) {
    const next = (half * (middle * current - half * previous)) / power;
    previous = current;
    current = next;
    if (power % 2 === 0) sum += current / (power + 1);
  }
  return sum;
}

/** log((Φ(upper) − Φ(lower)) / φ(anchor)). */
export function logRelativeMass(lower: number, upper: number, anchor: number): number {
  if (upper < -lower) return logRelativeMass(-upper, -lower, -anchor);
  const half = (upper - lower) / 2;
  const middle = lower + half;
  if (half * Math.max(1, middle) < 0.25) {
    const fromAnchor = lower - anchor + half;
    return Math.log(2 * half * narrowAverage(middle, half)) - 0.5 * fromAnchor * (middle + anchor);
  }
  if (lower < 0)
    return Math.log1p(-standardCdf(lower) - standardCdf(-upper)) + LOG_ROOT_TWO_PI - logDensityRatio(anchor, 0);
  const beyond = Math.exp(logDensityRatio(upper, lower)) * millsRatio(upper);
  return Math.log(millsRatio(lower) - beyond) + logDensityRatio(lower, anchor);
}
