import { dot } from "@thetakit/core";
import { type Position, roundingNoise, type Search } from "./search.js";

const SUFFICIENT_GAIN = 1e-4;
const MOST_TRIALS = 60;

/**
 * A better position along a direction, bent onto the box, or undefined if there is none. It grows the step until the
 * slope has fallen to `flatness` times the first slope (Wolfe's condition). Where values differ only by rounding it
 * judges by slopes alone (Hager and Zhang 2005), which lets the gradient shrink far below the noise of the value.
 */
export function searchLine(
  search: Search,
  from: Position,
  direction: Float64Array,
  flatness: number,
): Position | undefined {
  let best: Position | undefined;
  let [short, long, length] = [0, Infinity, 1];
  for (let trial = 0; trial < MOST_TRIALS; trial++) {
    const point = search.project(from.point.map((entry, index) => entry + length * direction[index]));
    const move = point.map((entry, index) => entry - from.point[index]);
    if (move.every((entry) => entry === 0)) break;
    const next = search.position(point);
    const [promised, slope, gain] = [dot(from.gradient, move), dot(next.gradient, move), next.value - from.value];
    const isNoise = Math.abs(gain) <= roundingNoise(from.value);
    if (promised > 0 && (isNoise ? slope >= -0.8 * promised : gain >= SUFFICIENT_GAIN * promised)) {
      if (best && next.value <= best.value && !isNoise) break;
      best = next;
      if (slope <= flatness * promised || long < Infinity) break;
      short = length;
      length *= 4;
    } else {
      if (best && long < Infinity) break;
      long = length;
      // The peak of the parabola through both values and the first slope, kept well inside the bracket.
      const peak = promised / (2 * (promised - gain));
      length = short + (long - short) * (peak > 0.1 ? Math.min(peak, 0.5) : 0.1);
    }
  }
  return best;
}

/** The gradient scaled to length 1 at most, a safe first step when nothing is known of the curvature. */
export function cautiousDirection(gradient: Float64Array): Float64Array {
  const length = Math.max(1, Math.sqrt(dot(gradient, gradient)));
  return gradient.map((entry) => entry / length);
}
