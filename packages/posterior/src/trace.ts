import { choleskyInPlace, levelOption, option, parseOptions, solveFromCholesky } from "@thetakit/core";
import { toNumbers } from "./checks.js";
import { mean } from "./moments.js";
import { type Interval, sortedCopy, sortedEqualTails } from "./quantile.js";

/** What a trace plot shows beside the draws. The interval has equal tails. */
export interface TraceSummary extends Interval {
  mean: number;
  runningMean: Float64Array;
  /** A local quadratic with tricube weights (Cleveland 1979), fitted at every draw. */
  loess: Float64Array;
}

const traceOptions = {
  level: levelOption,
  span: option.number("The share of the draws in each local fit.", { above: 0, max: 1, default: 0.25 }),
};

function localQuadratic(values: Float64Array, centre: number, neighbours: number): number {
  const last = values.length - 1;
  const radius = Math.max(neighbours >> 1, neighbours - 1 - Math.min(centre, last - centre));
  const moments = new Float64Array(5);
  const target = new Float64Array(3);
  for (let place = Math.max(centre - radius + 1, 0); place <= Math.min(centre + radius - 1, last); place++) {
    const offset = (place - centre) / radius;
    const closeness = 1 - Math.abs(offset * offset * offset);
    let term = closeness * closeness * closeness;
    for (let degree = 0; degree < 5; degree++, term *= offset) {
      moments[degree] += term;
      if (degree < 3) target[degree] += term * values[place];
    }
  }
  const normal = Float64Array.from([0, 1, 2, 1, 2, 3, 2, 3, 4], (degree) => moments[degree]);
  // With too few neighbours for a quadratic, any exact fit passes through the draw itself.
  if (neighbours < 5 || !choleskyInPlace(normal, 3)) return values[centre];
  solveFromCholesky(normal, 3, target);
  return target[0];
}

/** Summarises one chain for a trace plot. `span` (0.25) is the share of the draws in each local fit. */
export function summarizeTrace(chain: ArrayLike<number>, options?: { level?: number; span?: number }): TraceSummary {
  const { level, span } = parseOptions(traceOptions, options);
  const values = toNumbers(chain, "the chain");
  let total = 0;
  return {
    mean: mean(values),
    ...sortedEqualTails(sortedCopy(values), level),
    runningMean: values.map((value, place) => (total += value) / (place + 1)),
    loess: values.map((_, place) => localQuadratic(values, place, Math.floor(span * values.length + 1e-9))),
  };
}
