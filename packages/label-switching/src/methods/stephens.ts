// Stephens (2000): bring every draw's class probabilities close to their mean, in Kullback-Leibler divergence.
import { AssignmentSolver } from "../assignment.js";
import { identityPermutations } from "../permute.js";
import type { ReadProbabilities, Sizes } from "../problem.js";
import type { Outcome, Stopping } from "./outcome.js";
import { RelabelledSums } from "./relabelled-sums.js";

/** Keeps logarithms finite. */
const FLOOR = 1e-6;
/** Up to this many clamped probabilities are kept between rounds; beyond it, each round reads them afresh. */
const MOST_KEPT = 8_000_000;

function clampRows(source: Float64Array, components: number, target: Float64Array): void {
  for (let start = 0; start < source.length; start += components) {
    let sum = 0;
    for (let cell = start; cell < start + components; cell++) {
      const value = source[cell];
      sum += target[cell] = value < FLOOR ? FLOOR : value > 1 - FLOOR ? 1 - FLOOR : value;
    }
    const scale = 1 / sum;
    for (let cell = start; cell < start + components; cell++) target[cell] *= scale;
  }
}

function negativeEntropy(probabilities: Float64Array): number {
  let sum = 0;
  let last = 1;
  let term = 0;
  for (let cell = 0; cell < probabilities.length; cell++) {
    // Clamped values come in runs, which share one logarithm.
    if (probabilities[cell] !== last) {
      last = probabilities[cell];
      term = last * Math.log(last);
    }
    sum += term;
  }
  return sum;
}

/** The product of the transposed probabilities and the log means, in blocks of 2 by 2 that share their loads. */
function fillGains(probabilities: Float64Array, logMeans: Float64Array, { gain, size }: AssignmentSolver): void {
  for (let rows = 0; rows < size; rows += 2) {
    const old = Math.min(rows, size - 2);
    for (let columns = 0; columns < size; columns += 2) {
      const label = Math.min(columns, size - 2);
      let topLeft = 0;
      let topRight = 0;
      let bottomLeft = 0;
      let bottomRight = 0;
      for (let start = 0; start < logMeans.length; start += size) {
        const top = probabilities[start + old];
        const bottom = probabilities[start + old + 1];
        const left = logMeans[start + label];
        const right = logMeans[start + label + 1];
        topLeft += top * left;
        topRight += top * right;
        bottomLeft += bottom * left;
        bottomRight += bottom * right;
      }
      const corner = old * size + label;
      gain[corner] = topLeft;
      gain[corner + 1] = topRight;
      gain[corner + size] = bottomLeft;
      gain[corner + size + 1] = bottomRight;
    }
  }
}

export function stephens(sizes: Sizes, read: ReadProbabilities, { threshold, maxIterations }: Stopping): Outcome {
  const { draws, observations, components } = sizes;
  const solver = new AssignmentSolver(components);
  const permutations = identityPermutations(sizes);
  const cells = observations * components;
  const keepsAll = draws * cells <= MOST_KEPT;
  const store = new Float64Array(keepsAll ? draws * cells : cells);
  const clampedOf = (draw: number, isFirstRead: boolean): Float64Array => {
    const clamped = keepsAll ? store.subarray(draw * cells, (draw + 1) * cells) : store;
    if (isFirstRead || !keepsAll) clampRows(read(draw), components, clamped);
    return clamped;
  };
  const sums = new RelabelledSums(sizes);

  let lossWithoutGains = 0;
  for (let draw = 0; draw < draws; draw++) {
    const clamped = clampedOf(draw, true);
    lossWithoutGains += negativeEntropy(clamped);
    sums.add(clamped);
  }

  // One pass both relabels the draws and corrects the sums for the next round.
  const round = (): number => {
    const logMeans = sums.values.map((sum) => Math.log(sum / draws));
    let loss = lossWithoutGains;
    for (let draw = 0; draw < draws; draw++) {
      const clamped = clampedOf(draw, false);
      fillGains(clamped, logMeans, solver);
      loss -= solver.solve(permutations, draw * components);
      if (sums.isStale(draw, permutations)) sums.correct(draw, clamped, permutations);
    }
    return loss;
  };

  let lastLoss = Infinity;
  let settled = false;
  for (let iterations = 1; ; iterations++) {
    const before = permutations.slice();
    // After a round that changed nothing, the next would repeat it exactly.
    const objective = settled ? lastLoss : round();
    const converged = Math.abs(objective - lastLoss) <= threshold;
    if (converged || iterations === maxIterations) return { permutations, objective, iterations, converged };
    settled = before.every((label, place) => label === permutations[place]);
    lastLoss = objective;
  }
}
