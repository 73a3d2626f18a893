// Draws of people's traits given the items. A posterior is known at the nodes of a grid whose spacing is at most
// 0.7 of its SD, and its logarithm is nearly a parabola, so a cubic through four nodes gives it in between.
import { choleskyInPlace } from "@thetakit/core";
import type { Random } from "@thetakit/distributions";
import { doubled, type Grid, spacingOf } from "./marginal/grid.js";
import type { Integrand, Integrator } from "./marginal/integrator.js";
import type { Regression } from "./population/regression.js";

/** Between two nodes at that spacing, a normal density rises at most 6% above the higher of them. */
const ENVELOPE = 1.1;
/** Several traits start from their normal approximation, and a sweep removes most of what that gets wrong. */
const SWEEPS = 4;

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
function drawPlace(integrator: Integrator<Integrand>, random: Random): number {
  const { weights, grid } = integrator;
  for (;;) {
    const left = integrator.pickGap(random.uniform());
    if (left + 1 === grid.nodes) continue;
    const share = random.uniform();
    const height = ENVELOPE * Math.max(weights[left], weights[left + 1]) * random.uniform();
    if (height < interpolate(weights, grid.nodes, left, share)) return left + share;
  }
}

/** Gibbs sweeps over one person's traits, each from its exact law given the others. */
function drawTraits(
  integrator: Integrator<Integrand>,
  regression: Regression,
  unit: number,
  random: Random,
  own: Float64Array,
): void {
  const { traits: nodes, moments, grid } = integrator;
  const [count, spacing] = [own.length, spacingOf(grid)];
  if (!(integrator.weigh(unit) > 0)) {
    own.fill(NaN);
    return;
  }
  const root = moments.covariances.subarray(unit * count * count, (unit + 1) * count * count);
  choleskyInPlace(root, count);
  for (let trait = 0; trait < count; trait++) own[trait] = nodes[0] + spacing * moments.means[unit * count + trait];
  for (let column = 0; column < count; column++) {
    const noise = spacing * random.normal();
    for (let trait = column; trait < count; trait++) own[trait] += root[trait * count + column] * noise;
  }
  for (let step = 0; step < SWEEPS * count; step++) {
    const trait = step % count;
    const total = integrator.weighGiven(
      unit,
      trait,
      regression.meanGiven(unit, trait, own, 0),
      regression.varianceGiven(unit, trait),
    );
    if (total > 0) own[trait] = nodes[0] + spacing * drawPlace(integrator, random);
  }
}

/** Draws everyone's traits under the design's present parameters, for which sums on `grid` are good enough. */
export function drawAbilities(integrator: Integrator<Integrand>, grid: Grid, random: Random, out: Float64Array): void {
  const { patterns, regression, dimensions } = integrator;
  // A trait is known better given the others than alone.
  integrator.tabulate(doubled(dimensions > 1 ? doubled(grid) : grid));
  const [origin, spacing] = [integrator.traits[0], spacingOf(integrator.grid)];
  patterns.ofPerson.forEach((pattern, person) => {
    if (regression && dimensions > 1)
      drawTraits(integrator, regression, pattern, random, out.subarray(person * dimensions, (person + 1) * dimensions));
    else out[person] = integrator.weigh(pattern) > 0 ? origin + spacing * drawPlace(integrator, random) : NaN;
  });
}
