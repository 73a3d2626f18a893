import { choleskyInPlace, type Steps } from "@thetakit/core";
import { logSumExp, type Random } from "@thetakit/distributions";
import { covarianceOf, type Gaussian, standardGaussian, transform } from "./gaussian.js";
import { effectiveSize, normalizeWeights } from "./importance.js";
import type { Settings } from "./options.js";
import { type Component, componentLogDensity, drawComponent } from "./proposal.js";
import { correctForSkew, type Refinement, type Target } from "./target.js";

const LEAST_WEIGHT = 0.001;
/** The mixture has settled once the perplexity, which is at most 1, gains less than this fraction. */
const LEAST_GAIN = 0.02;

/**
 * Weighted moments, shrunk towards the old ones. A covariance has about size² / 2 entries, so taken from an effective
 * sample not far above that, it would be a worse proposal than the one it replaces.
 */
function matchMoments(old: Gaussian, points: readonly Float64Array[], weights: Float64Array): Gaussian {
  const size = old.mean.length;
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  const ess = effectiveSize(weights);
  if (!(ess > 1)) return old;
  const [meanShare, share] = [ess / (ess + size), ess / (ess + size + size * size)];
  const mean = old.mean.map((entry) => entry * (1 - meanShare));
  points.forEach((point, place) => {
    for (let row = 0; row < size; row++) mean[row] += (meanShare * weights[place] * point[row]) / total;
  });
  const root = covarianceOf(old).map((entry) => entry * (1 - share));
  points.forEach((point, place) => {
    for (let row = 0; row < size; row++) {
      const scaled = ((share * weights[place]) / total) * (point[row] - mean[row]);
      for (let column = 0; column <= row; column++)
        root[row * size + column] += scaled * (point[column] - mean[column]);
    }
  });
  return choleskyInPlace(root, size) ? { mean, root } : old;
}

/** One iteration: draws a population from the mixture and refits the mixture to it. */
function* adapt(
  target: Target,
  mixture: readonly Component[],
  { populationSize, degreesOfFreedom }: Settings,
  random: Random,
): Steps<{ mixture: Component[]; points: Float64Array[]; weights: Float64Array }> {
  const densities = mixture.map((component) => componentLogDensity(component, degreesOfFreedom));
  const [points, logDensities, logWeights]: [Float64Array[], number[][], number[]] = [[], [], []];
  for (const component of mixture) {
    for (let count = 0; count < populationSize; count++) {
      const point = drawComponent(component, degreesOfFreedom, random);
      const logs = densities.map((density) => density(point));
      points.push(point);
      logDensities.push(logs);
      // The counts are equal, so the points come from the mixture with equal weights, whatever its own are.
      logWeights.push(target.value(point) - logSumExp(logs));
      yield;
    }
  }
  const weights = normalizeWeights(logWeights);
  const shares = logDensities.map((logs) => normalizeWeights(logs.map((log, k) => log + Math.log(mixture[k].weight))));
  const refitted = mixture.map((component, k) => {
    const own = weights.map((weight, place) => weight * shares[place][k]);
    const weight = own.reduce((sum, entry) => sum + entry, 0);
    return { ...matchMoments(component, points, own), weight: Math.max(LEAST_WEIGHT, weight) };
  });
  const total = refitted.reduce((sum, { weight }) => sum + weight, 0);
  return {
    mixture: refitted.map((component) => ({ ...component, weight: component.weight / total })),
    points,
    weights,
  };
}

/** Population Monte Carlo with a mixture of Student t proposals (Cappé and others 2008). */
export function* population(target: Target, settings: Settings, random: Random): Steps<Refinement> {
  const { components, maxIterations = 10 } = settings;
  const start = yield* correctForSkew(target, standardGaussian(target.size));
  // Components that start alike stay alike, so each is moved by about half a standard deviation.
  const nudge = (): Float64Array => start.mean.map(() => random.normal() / Math.sqrt(4 * target.size));
  let mixture = Array.from({ length: components }, () => ({
    ...start,
    mean: transform(start, nudge()),
    weight: 1 / components,
  }));
  let [gaussian, converged] = [start, false];
  const history: Record<string, number>[] = [];
  while (history.length < maxIterations && !converged) {
    const { points, weights, mixture: refitted } = yield* adapt(target, mixture, settings, random);
    const entropy = weights.reduce((sum, weight) => (weight > 0 ? sum - weight * Math.log(weight) : sum), 0);
    const perplexity = Math.exp(entropy) / points.length;
    converged = history.length >= 2 && perplexity < (1 + LEAST_GAIN) * history[history.length - 1].perplexity;
    history.push({ essFraction: effectiveSize(weights) / points.length, perplexity });
    [mixture, gaussian] = [refitted, matchMoments(gaussian, points, weights)];
  }
  return { gaussian, proposal: mixture, converged, history };
}
