// Integration over a position on equally spaced nodes with normal weights.
import { type Item, logProbabilities } from "../likelihood.js";

export interface Grid {
  nodes: Float64Array;
  /** In standard deviations. */
  reach: number;
  /** Of weights that sum to 1. The ends get no half weight. */
  logWeights: Float64Array;
}

/** `count` nodes from `reach` standard deviations below the mean to as far above it. */
export function normalGrid(count: number, reach: number, mean = 0, sd = 1): Grid {
  const standard = Float64Array.from({ length: count }, (_, node) => reach * ((2 * node) / (count - 1) - 1));
  const logTotal = Math.log(standard.reduce((sum, node) => sum + Math.exp(-0.5 * node * node), 0));
  return {
    nodes: standard.map((node) => mean + sd * node),
    reach,
    logWeights: standard.map((node) => -0.5 * node * node - logTotal),
  };
}

/** An item's log probabilities, at `category * nodes.length + node`. */
export function tabulate(item: Item, nodes: Float64Array): Float64Array {
  const logs = new Float64Array(item.thresholds.length + 1);
  const table = new Float64Array(logs.length * nodes.length);
  for (let node = 0; node < nodes.length; node++) {
    logProbabilities(item, nodes[node], logs);
    for (let category = 0; category < logs.length; category++) table[category * nodes.length + node] = logs[category];
  }
  return table;
}

export function momentsOf(nodes: Float64Array, weights: Float64Array): { mean: number; sd: number } {
  let mean = 0;
  let variance = 0;
  for (let node = 0; node < nodes.length; node++) mean += weights[node] * nodes[node];
  for (let node = 0; node < nodes.length; node++) variance += weights[node] * (nodes[node] - mean) ** 2;
  return { mean, sd: Math.sqrt(variance) };
}
