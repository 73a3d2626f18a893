import { AssignmentSolver } from "../assignment.js";
import { identityPermutations } from "../permute.js";
import type { Matrix, Sizes } from "../problem.js";
import type { Outcome } from "./outcome.js";

/** Pivotal reordering: the permutation of each draw that lies nearest to the pivot in Euclidean distance. */
export function pivotalReordering({ draws, components }: Sizes, parameters: Matrix, pivot: Float64Array): Outcome {
  const { values, width } = parameters;
  const solver = new AssignmentSolver(components);
  const permutations = new Int32Array(draws * components);
  for (let draw = 0; draw < draws; draw++) {
    for (let old = 0; old < components; old++) {
      const start = (draw * components + old) * width;
      for (let label = 0; label < components; label++) {
        // Distances have the same optimum as inner products, but do not cancel when parameters lie far from 0.
        let distance = 0;
        for (let place = 0; place < width; place++) {
          const gap = values[start + place] - pivot[label * width + place];
          distance += gap * gap;
        }
        solver.gain[old * components + label] = -Math.min(distance, 1e300);
      }
    }
    solver.solve(permutations, draw * components);
  }
  return { permutations };
}

/** The artificial identifiability constraint: increasing order of one parameter, by a stable insertion sort. */
export function orderByParameter(sizes: Sizes, { values, width }: Matrix, parameter: number): Outcome {
  const permutations = identityPermutations(sizes);
  for (let start = 0; start < permutations.length; start += sizes.components) {
    for (let old = 1; old < sizes.components; old++) {
      const value = values[(start + old) * width + parameter];
      let place = start + old;
      for (; place > start && values[(start + permutations[place - 1]) * width + parameter] > value; place--) {
        permutations[place] = permutations[place - 1];
      }
      permutations[place] = old;
    }
  }
  return { permutations };
}
