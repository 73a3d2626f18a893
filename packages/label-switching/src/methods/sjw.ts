// Sperrin, Jaki and Wit (2010): an EM algorithm in which each draw's permutation is the missing datum.
import type { Random } from "@thetakit/distributions";
import { splitRows } from "../checks.js";
import type { Matrix, Sizes } from "../problem.js";
import type { Outcome, Stopping } from "./outcome.js";
import type { Weigher } from "./sjw-weights.js";

function meanOfDraws({ draws, components }: Sizes, { values, width }: Matrix): Float64Array {
  const mean = new Float64Array(components * width);
  values.forEach((value, cell) => (mean[cell % mean.length] += value / draws));
  return mean;
}

export function sjw(
  sizes: Sizes,
  parameters: Matrix,
  weigher: Weigher,
  { threshold, maxIterations, start, random }: Stopping & { start?: Float64Array; random?: Random },
): Outcome {
  const { draws, components } = sizes;
  const { values, width } = parameters;
  const permutations = new Int32Array(draws * components);
  const marginals = new Float64Array(components * components);

  const round = (estimate: Float64Array): Float64Array => {
    const weigh = weigher(splitRows(estimate, width));
    const next = new Float64Array(estimate.length);
    for (let draw = 0; draw < draws; draw++) {
      weigh(draw, marginals, permutations.subarray(draw * components, (draw + 1) * components), random);
      for (let old = 0; old < components; old++) {
        const source = (draw * components + old) * width;
        for (let label = 0; label < components; label++) {
          const share = marginals[old * components + label] / draws;
          for (let place = 0; place < width; place++) next[label * width + place] += share * values[source + place];
        }
      }
    }
    return next;
  };

  let estimate = start ?? meanOfDraws(sizes, parameters);
  for (let iterations = 1; ; iterations++) {
    const last = estimate;
    estimate = round(last);
    const converged = estimate.every((value, place) => Math.abs(value - last[place]) <= threshold);
    if (converged || iterations === maxIterations) {
      return { permutations, iterations, converged, estimate: splitRows(estimate, width) };
    }
  }
}
