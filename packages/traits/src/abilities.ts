// Draws of people's traits given the items. A posterior is known at the nodes of a grid whose spacing is at most
// 0.7 of its SD, and its logarithm is nearly a parabola, so a cubic through four nodes gives it in between.
import type { Random } from "@thetakit/distributions";
import { doubled, type Grid, spacingOf } from "./marginal/grid.js";
import type { Integrator } from "./marginal/integrator.js";

/** Between two nodes at that spacing, a normal density rises at most 6% above the higher of them. */
const ENVELOPE = 1.1;

/** The density at `share` of the way from the node `left` to the next. */
function interpolate(weights: Float64Array, nodes: number, left: number, share: number): number {
  const own = weights[left];
  const next = weights[left + 1];
  if (left === 0 || left + 2 === nodes || !(weights[left - 1] > 0 && own > 0 && next > 0 && weights[left + 2] > 0)) {
    return own + share * (next - own);
  }
  const before = Math.log(weights[left - 1] / own) * (2 - share);
  const beyond = Math.log(weights[left + 2] / own) * (1 + share);
  const after = Math.log(next / own) * (1 + share) * (2 - share);
  return own * Math.exp(share * (((share - 1) * (before + beyond)) / 6 + after / 2));
}

/** After `weigh`: a draw by rejection under a staircase, counted in nodes from the first. */
function drawPlace(integrator: Integrator, random: Random): number {
  const { weights, grid } = integrator;
  for (;;) {
    const left = integrator.pickGap(random.uniform());
    if (left + 1 === grid.nodes) continue;
    const share = random.uniform();
    const height = ENVELOPE * Math.max(weights[left], weights[left + 1]) * random.uniform();
    if (height < interpolate(weights, grid.nodes, left, share)) return left + share;
  }
}

/** Draws everyone's trait under the design's present parameters, for which sums on `grid` are good enough. */
export function drawAbilities(integrator: Integrator, grid: Grid, random: Random, out: Float64Array): void {
  integrator.tabulate(doubled(grid));
  const { traits, patterns } = integrator;
  const spacing = spacingOf(integrator.grid);
  for (let person = 0; person < out.length; person++) {
    const total = integrator.weigh(patterns.ofPerson[person]);
    out[person] = total > 0 ? traits[0] + spacing * drawPlace(integrator, random) : NaN;
  }
}
