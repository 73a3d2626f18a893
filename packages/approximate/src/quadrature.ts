import { identityMatrix, type Steps } from "@thetakit/core";
import { gaussHermite, type QuadratureRule, type Random, shuffleInPlace } from "@thetakit/distributions";
import { distance } from "./gaussian.js";
import { normalizeWeights } from "./importance.js";
import type { Settings } from "./options.js";
import { correctForSkew, type Refinement, type Target } from "./target.js";

const FIRST_NODES = 3;
const MOST_NODES = 10;
/** In Laplace standard deviations, as a root mean square over the coordinates. */
const TOLERANCE = 1e-4;

/** Sets one coordinate's mean and scale to the moments of the target along it, the others held at their means. */
function updateCoordinate(
  target: Target,
  mean: Float64Array,
  scale: Float64Array,
  index: number,
  rule: QuadratureRule,
): void {
  const moved = mean.slice();
  const logDensities = rule.nodes.map((node) => {
    moved[index] = mean[index] + scale[index] * node;
    return target.value(moved);
  });
  const peak = Math.max(...logDensities);
  if (peak === -Infinity) return;
  const best = logDensities.indexOf(peak);
  if (best === 0 || best === rule.nodes.length - 1) {
    mean[index] += scale[index] * rule.nodes[best];
    return;
  }
  const weights = normalizeWeights(
    rule.nodes.map((node, r) => Math.log(rule.weights[r]) + (node * node) / 2 + logDensities[r]),
  );
  const centre = weights.reduce((sum, weight, r) => sum + weight * rule.nodes[r], 0);
  const variance = weights.reduce(
    (sum, weight, r) => sum + weight * (rule.nodes[r] - centre) * (rule.nodes[r] - centre),
    0,
  );
  mean[index] += scale[index] * centre;
  // With nearly all the weight on one node, the rule knows only that the scale is too wide.
  scale[index] *= Math.max(0.25, Math.sqrt(variance));
}

/**
 * Componentwise adaptive Gauss-Hermite quadrature (Naylor and Smith 1982). Its scales are conditional standard
 * deviations, which are the marginal ones only because the target's coordinates are nearly uncorrelated.
 */
export function* quadrature(target: Target, { maxIterations = 100 }: Settings, random: Random): Steps<Refinement> {
  const [mean, scale] = [new Float64Array(target.size), new Float64Array(target.size).fill(1)];
  const history: Record<string, number>[] = [];
  let [nodes, quietSweeps, lastChange] = [FIRST_NODES, 0, Infinity];
  while (history.length < maxIterations && quietSweeps < 2) {
    const [before, rule] = [mean.slice(), gaussHermite(nodes)];
    for (const index of shuffleInPlace(random, [...mean.keys()])) {
      updateCoordinate(target, mean, scale, index, rule);
      yield;
    }
    const change = distance(mean, before);
    history.push({ nodes, change });
    quietSweeps = change < TOLERANCE ? quietSweeps + 1 : 0;
    if (change < 100 * TOLERANCE || change >= lastChange) nodes = Math.min(MOST_NODES, nodes + 1);
    lastChange = change;
  }
  const gaussian = { mean, root: identityMatrix(target.size).map((entry, cell) => entry * scale[cell % target.size]) };
  return {
    gaussian,
    proposal: [{ ...(yield* correctForSkew(target, gaussian)), weight: 1 }],
    converged: quietSweeps >= 2,
    history,
  };
}
