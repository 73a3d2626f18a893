import { checkBounds, checkPositive } from "./checks.js";
import { normalLogDensity } from "./normal.js";
import { gaussLegendre, type QuadratureRule } from "./quadrature.js";
import { clamp, logRelativeMass } from "./truncated-mass.js";

const RULE_SIZE = 64;
/** The density is integrated until it has fallen by exp(−45). */
const DEPTH = 45;
let rule: QuadratureRule | undefined;

/** The log of the probability that a normal variable lies between `lower` and `upper`. */
export function truncatedNormalLogMass(mean = 0, sd = 1, lower = -Infinity, upper = Infinity): number {
  checkPositive("sd", sd);
  checkBounds(lower, upper);
  const from = (lower - mean) / sd;
  const to = (upper - mean) / sd;
  const anchor = clamp(0, from, to);
  return logRelativeMass(from, to, anchor) + normalLogDensity(anchor);
}

/** The mean and variance after truncation. They are integrated, as the closed forms cancel in far or narrow intervals. */
export function truncatedNormalMoments(
  mean = 0,
  sd = 1,
  lower = -Infinity,
  upper = Infinity,
): { mean: number; variance: number } {
  checkPositive("sd", sd);
  checkBounds(lower, upper);
  const mode = clamp(mean, lower, upper);
  const anchor = (mode - mean) / sd;
  const reach = (2 * DEPTH) / (Math.abs(anchor) + Math.hypot(anchor, Math.sqrt(2 * DEPTH)));
  const start = Math.max((lower - mode) / sd, -reach);
  const width = Math.min((upper - mode) / sd, reach) - start;
  const { nodes, weights } = (rule ??= gaussLegendre(RULE_SIZE, 0, 1));
  let [mass, first, second] = [0, 0, 0];
  nodes.forEach((node, place) => {
    const offset = start + width * node;
    const weight = weights[place] * Math.exp(-offset * (anchor + 0.5 * offset));
    mass += weight;
    first += weight * offset;
    second += weight * offset * offset;
  });
  const shift = first / mass;
  return { mean: mode + sd * shift, variance: sd * sd * (second / mass - shift * shift) };
}
