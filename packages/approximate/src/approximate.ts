import { parseOptions, runSteps, type Steps, type Warning } from "@thetakit/core";
import { drawCategorical, logSumExp, Random } from "@thetakit/distributions";
import type { ObjectiveInput } from "@thetakit/optimize";
import { compose, covarianceOf, standardGaussian, transform } from "./gaussian.js";
import { effectiveSize, type Importance, normalizeWeights, resample } from "./importance.js";
import { fitLaplace } from "./laplace.js";
import {
  type ApproximateOptions,
  approximateOptions,
  type ApproximationMethod,
  freshSeed,
  type Settings,
} from "./options.js";
import { population } from "./population.js";
import { type Component, componentLogDensity, drawComponent } from "./proposal.js";
import { quadrature } from "./quadrature.js";
import { correctForSkew, type Refinement, type Refiner, type Target, whiten } from "./target.js";
import { variational } from "./variational.js";

export interface Approximation {
  method: ApproximationMethod;
  seed: number;
  /** Equally weighted draws, one array each. They correct the Gaussian below, so summarise these. Some are repeats. */
  draws: Float64Array[];
  mode: Float64Array;
  /** The method's own Gaussian, before resampling. The covariance is row-major. */
  mean: Float64Array;
  covariance: Float64Array;
  importance: Importance;
  /** True when there is no warning: the method settled, and the importance weights can be trusted. */
  converged: boolean;
  iterations: number;
  /** One row per iteration, with columns that depend on the method. */
  history: Record<string, number>[];
  warnings: Warning[];
}

const LEAST_ESS = 400;
const LEAST_BATCH = 1000;
const MOST_PARETO_K = 0.7;

const REFINERS: Record<Exclude<ApproximationMethod, "laplace">, Refiner> = {
  vb: variational,
  pmc: population,
  quadrature,
};

function* keepLaplace(target: Target, values: readonly number[]): Steps<Refinement> {
  const gaussian = standardGaussian(target.size);
  const proposal = [{ ...(yield* correctForSkew(target, gaussian)), weight: 1 }];
  return { gaussian, proposal, converged: true, history: values.map((logDensity) => ({ logDensity })) };
}

/** Weighs batches of points until they are worth enough independent draws. */
function* weighProposals(
  target: Target,
  proposal: readonly Component[],
  { draws, degreesOfFreedom, maxProposals }: Settings,
  random: Random,
): Steps<{ points: Float64Array[]; logWeights: number[] }> {
  const batch = Math.max(draws, LEAST_BATCH);
  const most = maxProposals ?? 4 * batch;
  const shares = proposal.map(({ weight }) => weight);
  const densities = proposal.map((component) => componentLogDensity(component, degreesOfFreedom));
  const [points, logWeights]: [Float64Array[], number[]] = [[], []];
  do {
    for (let left = Math.min(batch, most - points.length); left > 0; left--) {
      const point = drawComponent(proposal[drawCategorical(random, shares)], degreesOfFreedom, random);
      points.push(point);
      logWeights.push(
        target.value(point) - logSumExp(densities.map((density, k) => Math.log(shares[k]) + density(point))),
      );
      yield;
    }
  } while (points.length < most && effectiveSize(normalizeWeights(logWeights)) < batch / 2);
  return { points, logWeights };
}

function findWarnings(method: string, hasSettled: boolean, { ess, proposals, paretoK }: Importance): Warning[] {
  const warnings: Warning[] = [];
  const cure = "so the draws may misstate the posterior. Ask for more draws, or use MCMC.";
  if (!hasSettled) {
    const message = `The method "${method}" stopped before it had settled. Raise "maxIterations", or use MCMC.`;
    warnings.push({ code: "not-converged", message });
  }
  if (ess < LEAST_ESS) {
    const message = `The importance ESS is ${Math.floor(ess)} of ${proposals} points, under ${LEAST_ESS}, ${cure}`;
    warnings.push({ code: "low-importance-ess", message });
  }
  // Nearly equal weights can have a tail of any shape, and it then does no harm.
  if (paretoK > MOST_PARETO_K && ess < proposals / 2) {
    const message = `The importance weights have a Pareto k of ${paretoK.toFixed(2)}, above ${MOST_PARETO_K}, ${cure}`;
    warnings.push({ code: "high-pareto-k", message });
  }
  return warnings;
}

/**
 * Approximates the distribution with a given log density, up to a constant, on unconstrained parameters. Every method
 * starts from the Laplace fit and ends with importance resampling.
 */
export function approximate(
  logDensity: ObjectiveInput,
  start: ArrayLike<number>,
  options?: ApproximateOptions,
): Approximation {
  return runSteps(approximateSteps(logDensity, start, options));
}

/** `approximate` as work that can pause every few evaluations. */
export function* approximateSteps(
  logDensity: ObjectiveInput,
  start: ArrayLike<number>,
  options?: ApproximateOptions,
): Steps<Approximation> {
  const given = parseOptions(approximateOptions, options);
  const { draws = 4000, degreesOfFreedom = Math.max(10, start.length) } = given;
  const settings = { ...given, draws, degreesOfFreedom };
  const { method, signal, seed = freshSeed() } = settings;
  const random = new Random(seed);
  const objective = typeof logDensity === "function" ? { value: logDensity } : logDensity;
  const maxIterations = method === "laplace" ? settings.maxIterations : undefined;
  const { maximum, gaussian: frame } = yield* fitLaplace(objective, start, { maxIterations, signal });
  const target = whiten(objective, frame, signal);
  const refined =
    method === "laplace"
      ? yield* keepLaplace(target, maximum.history)
      : yield* REFINERS[method](target, settings, random);
  const { points, logWeights } = yield* weighProposals(target, refined.proposal, settings, random);
  const { indices, ...importance } = resample(logWeights, settings.draws, random);
  const resampled: Float64Array[] = [];
  for (const index of indices) {
    resampled.push(transform(frame, points[index]));
    yield;
  }
  const gaussian = compose(frame, refined.gaussian);
  const warnings = findWarnings(method, maximum.converged && refined.converged, importance);
  return {
    method,
    seed,
    draws: resampled,
    mode: maximum.point,
    mean: gaussian.mean,
    covariance: covarianceOf(gaussian),
    importance,
    converged: warnings.length === 0,
    iterations: refined.history.length,
    history: refined.history,
    warnings,
  };
}
