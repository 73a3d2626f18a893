// Draws of abilities given the item parameters. Each posterior is known on the grid; its first four moments are carried on.
import type { Design } from "../../data.js";
import type { Parameters } from "../../parameters.js";
import type { Integrator } from "./integrator.js";

/** Numbers kept for each group. */
export const MOMENTS = 4;

/** Adds `share` times each group's first four moments of ability, about the prior mean, to `moments`. */
export function addMoments(integrator: Integrator, parameters: Parameters, share: number, moments: Float64Array): void {
  integrator.update(parameters);
  const { grid, groups, weights } = integrator;
  for (let group = 0; group < groups.count; group++) {
    integrator.visit(group);
    let [first, second, third, fourth] = [0, 0, 0, 0];
    for (let node = integrator.first; node <= integrator.last; node++) {
      const ability = parameters.abilitySd[0] * grid.position(node);
      let term = weights[node];
      first += term *= ability;
      second += term *= ability;
      third += term *= ability;
      fourth += term * ability;
    }
    const scale = share / integrator.total;
    moments[MOMENTS * group] += scale * first;
    moments[MOMENTS * group + 1] += scale * second;
    moments[MOMENTS * group + 2] += scale * third;
    moments[MOMENTS * group + 3] += scale * fourth;
  }
}

/**
 * Replaces each group's moments by the coefficients of the cubic that turns a standard normal into its ability
 * (Cornish and Fisher 1938). It is rescaled so that the mean and variance are exact.
 */
export function toCubics(design: Design, moments: Float64Array): void {
  for (let at = 0; at < moments.length; at += MOMENTS) {
    const mean = moments[at];
    const square = mean * mean;
    const variance = moments[at + 1] - square;
    const sd = Math.sqrt(variance);
    const skewness = (moments[at + 2] - mean * (3 * variance + square)) / (variance * sd);
    const fourth = moments[at + 3] - 4 * mean * moments[at + 2] + 6 * square * moments[at + 1] - 3 * square * square;
    const quadratic = skewness / 6;
    // The limits keep the cubic rising over the bulk of the distribution.
    const cubic = Math.max(-0.02, Math.min(0.1, (fourth / (variance * variance) - 3) / 24 - 2 * quadratic * quadratic));
    const scale = sd / Math.sqrt(1 + 2 * quadratic * quadratic + 6 * cubic * cubic);
    moments[at] = design.abilityPrior.mean + mean - scale * quadratic;
    moments[at + 1] = scale * (1 - 3 * cubic);
    moments[at + 2] = scale * quadratic;
    moments[at + 3] = scale * cubic;
  }
}

/** A group's ability at a standard normal deviate. */
export function abilityAt(cubics: Float64Array, group: number, deviate: number): number {
  const at = MOMENTS * group;
  return cubics[at] + deviate * (cubics[at + 1] + deviate * (cubics[at + 2] + deviate * cubics[at + 3]));
}

/** The mean and variance over abilities of the log-likelihood, without the logits at z = 0 of the answers. */
export function logLikelihoodMoments(integrator: Integrator): { mean: number; variance: number } {
  const { grid, groups, weights } = integrator;
  let [mean, variance] = [0, 0];
  for (let group = 0; group < groups.count; group++) {
    integrator.visit(group);
    const mode = grid.position(integrator.mode);
    let [first, second] = [0, 0];
    for (let node = integrator.first; node <= integrator.last; node++) {
      if (weights[node] < 1e-8) continue;
      const position = grid.position(node);
      const change = Math.log(weights[node]) + (position * position - mode * mode) / 2;
      first += (weights[node] * change) / integrator.total;
      second += (weights[node] * change * change) / integrator.total;
    }
    mean += groups.sizes[group] * (integrator.peak + first);
    variance += groups.sizes[group] * (second - first * first);
  }
  return { mean, variance };
}
