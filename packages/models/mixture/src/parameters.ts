// Weights and probabilities given the allocations, and what follows from them.
import { drawBeta, drawDirichlet, type Random } from "@thetakit/distributions";
import type { Clusters } from "./sampler/clusters.js";

/** One draw of the parameters of K components. */
export interface Components {
  weights: Float64Array;
  /** At `item * K + component`. */
  probabilities: Float64Array;
}

export function drawComponents({ counts, sizes, items, prior }: Clusters, count: number, random: Random): Components {
  const weights = drawDirichlet(
    random,
    Float64Array.from(sizes.subarray(0, count), (size) => prior.gamma + size),
  );
  const probabilities = new Float64Array(items * count);
  for (let component = 0, at = 0; component < count; component++) {
    for (let item = 0; item < items; item++, at += 2) {
      probabilities[item * count + component] = drawBeta(random, prior.alpha + counts[at + 1], prior.beta + counts[at]);
    }
  }
  return { weights, probabilities };
}

// Under a weak prior a draw can round to 0 or 1. These floors lie at the edge of what a double can tell apart.
export const logOf = (probability: number): number => Math.log(Math.max(probability, Number.MIN_VALUE));
export const logOfRest = (probability: number): number => Math.log(Math.max(1 - probability, Number.EPSILON / 4));

/** log P(allocations, cells | weights, probabilities). */
export function completeLogLikelihood(
  { counts, sizes, items }: Clusters,
  { weights, probabilities }: Components,
): number {
  let sum = 0;
  for (let component = 0, at = 0; component < weights.length; component++) {
    sum += sizes[component] * logOf(weights[component]);
    for (let item = 0; item < items; item++, at += 2) {
      const probability = probabilities[item * weights.length + component];
      sum += counts[at] * logOfRest(probability) + counts[at + 1] * logOf(probability);
    }
  }
  return sum;
}

/** Each row's probability of each component, at `row * K + component`. It overwrites the clusters' scores. */
export function classProbabilities({ workspace, people, items }: Clusters, drawn: Components): Float64Array {
  const { kernel, pairs: logs, scores } = workspace;
  const count = drawn.weights.length;
  for (let component = 0; component < count; component++) {
    for (let item = 0; item < items; item++) {
      logs[2 * item] = logOfRest(drawn.probabilities[item * count + component]);
      logs[2 * item + 1] = logOf(drawn.probabilities[item * count + component]);
    }
    kernel.setScores(component, logOf(drawn.weights[component]), logs.byteOffset);
  }
  const result = new Float64Array(people * count);
  for (let row = 0, start = 0; row < people; row++, start += count) {
    kernel.scoreRow(row, count);
    let largest = -Infinity;
    for (let component = 0; component < count; component++) largest = Math.max(largest, scores[component]);
    let total = 0;
    for (let component = 0; component < count; component++) {
      total += result[start + component] = Math.exp(scores[component] - largest);
    }
    for (let component = 0; component < count; component++) result[start + component] /= total;
  }
  return result;
}

/** Reorders each run of K values: `permutation[k]` is the old label that becomes `k`. */
export function permuteColumns(values: Float64Array, permutation: ArrayLike<number>): Float64Array {
  const permuted = new Float64Array(values.length);
  for (let start = 0; start < values.length; start += permutation.length) {
    for (let label = 0; label < permutation.length; label++)
      permuted[start + label] = values[start + permutation[label]];
  }
  return permuted;
}
