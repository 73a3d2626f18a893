import { AssignmentSolver } from "./assignment.js";
import type { Labels } from "./checks.js";
import { invert } from "./permute.js";
import type { Sizes } from "./problem.js";

function countDraw(allocations: Labels, offset: number, inverse: Int32Array, counts: Int32Array): void {
  for (let start = 0; start < counts.length; start += inverse.length) counts[start + inverse[allocations[offset++]]]++;
}

/** How often each observation has each new label, at `observation * components + label`. */
export function countLabels(sizes: Sizes, allocations: Labels, permutations: Int32Array): Int32Array {
  const { draws, observations, components } = sizes;
  const counts = new Int32Array(observations * components);
  const inverse = new Int32Array(components);
  for (let draw = 0; draw < draws; draw++) {
    countDraw(allocations, draw * observations, invert(permutations, draw * components, inverse), counts);
  }
  return counts;
}

/** Each observation's most frequent new label. Of tied labels, the one in the earliest draw wins. */
export function bestClustering(sizes: Sizes, allocations: Labels, permutations: Int32Array): number[] {
  const { observations, components } = sizes;
  const counts = countLabels(sizes, allocations, permutations);
  return Array.from({ length: observations }, (_, observation) => {
    const own = counts.subarray(observation * components, (observation + 1) * components);
    const most = own.reduce((largest, count) => Math.max(largest, count));
    for (let draw = 0; ; draw++) {
      const start = draw * components;
      const label = permutations.indexOf(allocations[draw * observations + observation], start) - start;
      if (own[label] === most) return label;
    }
  });
}

/** The one permutation that makes a clustering agree best with a target. */
export function matchClustering(
  clustering: readonly number[],
  target: readonly number[],
  components: number,
): Int32Array {
  const solver = new AssignmentSolver(components);
  target.forEach((label, observation) => {
    if (label >= 0 && label < components) solver.gain[clustering[observation] * components + label]++;
  });
  const order = new Int32Array(components);
  solver.solve(order);
  return order;
}

export function agreement(clusterings: readonly (readonly number[])[]): number[][] {
  return clusterings.map((first) =>
    clusterings.map((second) => first.filter((label, place) => label === second[place]).length / first.length),
  );
}
