import { checkBounds, checkPositive, rejectArgument } from "./checks.js";

/** The integral of f is about the sum of `weights[i] * f(nodes[i])`. Nodes ascend. */
export interface QuadratureRule {
  nodes: Float64Array;
  weights: Float64Array;
}

const MOST_NODES = 1000;

/** How many eigenvalues of the Jacobi matrix lie below x: the negative pivots of its factorisation (Sturm). */
function countBelow(links: Float64Array, x: number): number {
  let count = 0;
  let pivot = 1;
  for (const link of links) {
    pivot = -x - (link * link) / pivot;
    if (pivot < 0) count++;
  }
  return count;
}

/** The reciprocal of the sum of the squared orthonormal polynomials. */
function christoffelWeight(links: Float64Array, x: number): number {
  let [previous, current, sum] = [0, 1, 1];
  for (let degree = 1; degree < links.length && sum < Infinity; degree++) {
    [previous, current] = [current, (x * current - links[degree - 1] * previous) / links[degree]];
    sum += current * current;
  }
  return 1 / sum;
}

/** Gauss's rule for a symmetric probability distribution, from the recurrence of its orthonormal polynomials. */
function symmetricRule(count: number, link: (degree: number) => number): QuadratureRule {
  if (!Number.isInteger(count) || count < 1 || count > MOST_NODES)
    rejectArgument("number of nodes", count, `a whole number from 1 to ${MOST_NODES}`);
  const links = Float64Array.from({ length: count }, (_, degree) => (degree === 0 ? 0 : link(degree)));
  const nodes = new Float64Array(count);
  let above = 2 * Math.max(...links) + 1;
  for (let place = count - 1; place >= count / 2; place--) {
    let below = 0;
    for (let middle = above / 2; middle > below && middle < above; middle = (below + above) / 2) {
      if (countBelow(links, middle) > place) above = middle;
      else below = middle;
    }
    nodes[place] = below;
    nodes[count - 1 - place] = -below;
  }
  return { nodes, weights: nodes.map((node) => christoffelWeight(links, node)) };
}

/**
 * The Gauss-Hermite rule for an expectation under a **normal distribution** (standard by default), so the weights sum
 * to 1. For the weight function exp(−x²), take `sd` = √½ and multiply the weights by √π.
 */
export function gaussHermite(count: number, mean = 0, sd = 1): QuadratureRule {
  checkPositive("sd", sd);
  const { nodes, weights } = symmetricRule(count, Math.sqrt);
  return { nodes: nodes.map((node) => mean + sd * node), weights };
}

/** The Gauss-Legendre rule for an integral between finite bounds. The weights sum to `upper - lower`. */
export function gaussLegendre(count: number, lower = -1, upper = 1): QuadratureRule {
  checkBounds(lower, upper);
  const width = upper - lower;
  if (width === Infinity) rejectArgument("distance between the bounds", width, "finite");
  const { nodes, weights } = symmetricRule(count, (degree) => degree / Math.sqrt(4 * degree * degree - 1));
  return {
    nodes: nodes.map((node) => (lower + upper + width * node) / 2),
    weights: weights.map((weight) => weight * width),
  };
}
