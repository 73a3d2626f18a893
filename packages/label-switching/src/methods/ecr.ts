// Equivalence classes representatives (Papastamoulis and Iliopoulos 2010), and its two iterative forms.
import { AssignmentSolver } from "../assignment.js";
import type { Labels } from "../checks.js";
import { countLabels } from "../clustering.js";
import { identityPermutations } from "../permute.js";
import type { ReadProbabilities, Sizes } from "../problem.js";
import type { Outcome, Stopping } from "./outcome.js";
import { RelabelledSums } from "./relabelled-sums.js";

function countMatches(allocations: Labels, offset: number, pivot: Labels, { gain, size }: AssignmentSolver): void {
  gain.fill(0);
  for (let place = 0; place < pivot.length; place++) gain[allocations[offset + place] * size + pivot[place]]++;
}

export function ecr(sizes: Sizes, allocations: Labels, pivot: Labels): Outcome & { objective: number } {
  const { draws, observations, components } = sizes;
  const solver = new AssignmentSolver(components);
  const permutations = new Int32Array(draws * components);
  let objective = 0;
  for (let draw = 0; draw < draws; draw++) {
    countMatches(allocations, draw * observations, pivot, solver);
    objective += solver.solve(permutations, draw * components);
  }
  return { permutations, objective };
}

/** The largest entry of each row. */
function rowMaxima(scores: Int32Array | Float64Array, components: number, tie: "lowest" | "highest"): Int32Array {
  return new Int32Array(scores.length / components).map((_, row) => {
    let best = 0;
    for (let label = 1; label < components; label++) {
      const excess = scores[row * components + label] - scores[row * components + best];
      if (excess > 0 || (excess === 0 && tie === "highest")) best = label;
    }
    return best;
  });
}

function iterate(
  sizes: Sizes,
  allocations: Labels,
  start: Int32Array,
  findPivot: (permutations: Int32Array) => Int32Array,
  { threshold, maxIterations }: Stopping,
): Outcome {
  let last = { permutations: start, objective: -Infinity };
  let lastPivot: Int32Array | undefined;
  for (let iterations = 1; ; iterations++) {
    const pivot = findPivot(last.permutations);
    const repeated = lastPivot?.every((label, place) => label === pivot[place]);
    const next = repeated ? last : ecr(sizes, allocations, pivot);
    const converged = Math.abs(next.objective - last.objective) <= threshold;
    if (converged || iterations === maxIterations) return { ...next, iterations, converged };
    last = next;
    lastPivot = pivot;
  }
}

/** The pivot is each observation's most frequent label so far. */
export function ecrByModes(sizes: Sizes, allocations: Labels, stopping: Stopping, start?: Int32Array): Outcome {
  const findPivot = (permutations: Int32Array): Int32Array =>
    rowMaxima(countLabels(sizes, allocations, permutations), sizes.components, "lowest");
  return iterate(sizes, allocations, start ?? identityPermutations(sizes), findPivot, stopping);
}

/** The pivot is each observation's most probable label so far. */
export function ecrByProbabilities(
  sizes: Sizes,
  allocations: Labels,
  read: ReadProbabilities,
  stopping: Stopping,
): Outcome {
  const sums = new RelabelledSums(sizes);
  for (let draw = 0; draw < sizes.draws; draw++) sums.add(read(draw));
  const findPivot = (permutations: Int32Array): Int32Array => {
    for (let draw = 0; draw < sizes.draws; draw++) {
      if (sums.isStale(draw, permutations)) sums.correct(draw, read(draw), permutations);
    }
    return rowMaxima(sums.values, sizes.components, "highest");
  };
  return iterate(sizes, allocations, identityPermutations(sizes), findPivot, stopping);
}
