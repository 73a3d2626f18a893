// Exact rejection samplers for the standard normal between bounds (Robert 1995). Each accepts over 40% of its tries.
import type { Random } from "./random.js";

/** A draw between `from` < 0 and `to` > 0. */
export function drawAroundZero(random: Random, from: number, to: number): number {
  const width = to - from;
  if (Number.isNaN(width)) return NaN;
  if (width > 2) {
    for (;;) {
      const z = random.normal();
      if (z > from && z < to) return z;
    }
  }
  for (;;) {
    const z = from + width * random.uniform();
    if (accepts(random, 0.5 * z * z)) return z;
  }
}

/** How far a draw lies beyond `from` ≥ 0, given that this is less than `width`. */
export function drawExcess(random: Random, from: number, width: number): number {
  if (Number.isNaN(width)) return NaN;
  if (from === Infinity) return 0;
  if (width * (from + 0.5 * width) < 1.5) {
    for (;;) {
      const excess = width * random.uniform();
      if (accepts(random, excess * (from + 0.5 * excess))) return excess;
    }
  }
  if (from < 0.6) {
    for (;;) {
      const excess = Math.abs(random.normal()) - from;
      if (excess > 0 && excess < width) return excess;
    }
  }
  // The best exponential proposal has rate from + peak, and touches the density at `peak`.
  const peak = 2 / (from + Math.sqrt(from * from + 4));
  for (;;) {
    const excess = random.exponential() / (from + peak);
    if (excess < width && accepts(random, 0.5 * (excess - peak) * (excess - peak))) return excess;
  }
}

/** True with probability exp(−cost). The bound 1 − cost spares most of the exponentials. */
function accepts(random: Random, cost: number): boolean {
  const uniform = random.uniform();
  return uniform < 1 - cost || uniform < Math.exp(-cost);
}
