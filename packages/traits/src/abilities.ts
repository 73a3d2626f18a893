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

export class AbilityDrawer {
  /** The running sum, over the gaps between nodes, of the higher weight at either end. */
  private envelope = new Float64Array(0);

  constructor(private readonly integrator: Integrator) {}

  /** Draws everyone's trait under the design's present parameters, for which sums on `grid` are good enough. */
  draw(grid: Grid, random: Random, out: Float64Array): void {
    const { integrator } = this;
    integrator.tabulate(doubled(grid));
    const { weights, traits, patterns } = integrator;
    const spacing = spacingOf(integrator.grid);
    if (this.envelope.length < traits.length) this.envelope = new Float64Array(traits.length);
    for (let person = 0; person < out.length; person++) {
      const total = integrator.weigh(patterns.ofPerson[person]);
      out[person] = total > 0 ? traits[0] + spacing * this.drawPlace(weights, traits.length, total, random) : NaN;
    }
  }

  /** By rejection under a staircase. The result counts nodes from the first. */
  private drawPlace(weights: Float64Array, nodes: number, total: number, random: Random): number {
    const { envelope } = this;
    const least = 1e-12 * total;
    let [first, last] = [0, nodes - 1];
    while (weights[first + 1] < least && weights[first] < least) first++;
    while (weights[last - 1] < least && weights[last] < least) last--;
    let sum = 0;
    for (let left = first; left < last; left++) {
      envelope[left] = sum += weights[left] > weights[left + 1] ? weights[left] : weights[left + 1];
    }
    for (;;) {
      const target = sum * random.uniform();
      let left = first;
      while (envelope[left] < target) left++;
      const height = Math.max(weights[left], weights[left + 1]);
      const share = random.uniform();
      if (ENVELOPE * height * random.uniform() < interpolate(weights, nodes, left, share)) return left + share;
    }
  }
}
