// The maximum and the curvature there, on a grid that is refined until neither depends on it.
import type { Steps } from "@thetakit/core";
import { readPoint } from "../coordinates.js";
import { blockCurvature, type Curvature, invert } from "../marginal/curvature.js";
import { type Grid, TOLERABLE } from "../marginal/grid.js";
import { denseCurvature, LEEWAY } from "../marginal/information.js";
import type { Integrator } from "../marginal/integrator.js";
import type { MarginalLikelihood } from "../marginal/likelihood.js";
import { findMode, type Mode, MOST_SEARCH_NODES } from "../marginal/mode.js";
import { findJoined } from "../population/review.js";
import { correctMaximum } from "./correction.js";
import { MOST_VARIANCE } from "./standard-errors.js";

const TOLERANCE = 1e-4;
/** Steps under the priors come first, which keeps a rough start from sending a parameter onto a plateau. */
const GUIDED_ITERATIONS = 8;
/** A finer grid may change the log-likelihood by this much or this much per person, and a variance by this share. */
const GRID_ERROR = { total: 1e-3, perPerson: 1e-7, variance: 0.05 };
/** The error swings as nodes pass an item, at a frequency of up to about 200. Its curvature is the square times its size. */
const MOST_BEND = 4e4;
const STEP = 1e-4;

export interface MaximumSettings {
  withPrior: boolean;
  maxIterations: number;
  /** Whether the curvature is to be the full Hessian. */
  isFull: boolean;
}

export interface Maximum extends Mode {
  logLikelihood: number;
  curvature: Curvature;
  /** False if the finest grid allowed was not enough. */
  isResolved: boolean;
  /** The items whose curves are too steep for it. */
  steep: string[];
  /** For several traits. The log-likelihood includes the correction. */
  approximation?: Integrator["approximation"];
}

const finer = ({ reach, nodes }: Grid): Grid => ({ reach: 1.25 * reach, nodes: 2 * nodes });

/**
 * A grid's small errors can bend a flat ridge into a hill, and so pass for information. This takes the curvature
 * again on a finer and wider grid, along the direction of the largest variance.
 */
function holdsOnFinerGrid(
  likelihood: MarginalLikelihood,
  { point, grid }: Mode,
  curvature: Curvature,
  withPrior: boolean,
  error: number,
): boolean {
  const covariance = invert(curvature);
  const loosest = point.reduce(
    (best, _, place) => (covariance(place, place) > covariance(best, best) ? place : best),
    0,
  );
  const variance = covariance(loosest, loosest);
  if (variance > MOST_VARIANCE || variance * MOST_BEND * error < GRID_ERROR.variance) return true;
  const direction = point.map((_, place) => covariance(place, loosest) / variance);
  const objective = likelihood.objective(withPrior, finer(grid));
  const [below, above] = [-STEP, STEP].map((step) => {
    const gradient = new Float64Array(point.length);
    objective.gradient(
      point.map((value, place) => value + step * direction[place]),
      gradient,
    );
    return gradient.reduce((sum, slope, place) => sum + slope * direction[place], 0);
  });
  return Math.abs((variance * (below - above)) / (2 * STEP) - 1) <= GRID_ERROR.variance;
}

/** Starts from `start`, or else from the design's present values. */
export function* findMaximum(
  likelihood: MarginalLikelihood,
  { withPrior, maxIterations, isFull }: MaximumSettings,
  start?: Mode,
): Steps<Maximum> {
  const { design, integrator } = likelihood;
  const allowed = Math.max(GRID_ERROR.total, GRID_ERROR.perPerson * integrator.patterns.ofPerson.length);
  const guided = { withPrior: true, tolerance: TOLERANCE, maxIterations: Math.min(GUIDED_ITERATIONS, maxIterations) };
  for (
    let mode = start ?? (yield* findMode(likelihood, { point: readPoint(design) }, guided));
    ;
    mode.grid = finer(mode.grid)
  ) {
    mode = yield* findMode(likelihood, mode, { withPrior, tolerance: TOLERANCE, maxIterations });
    const { point, grid } = mode;
    const logLikelihood = likelihood.value(point, finer(grid));
    const error = Math.abs(logLikelihood - likelihood.value(point, grid));
    const isLevel = error <= allowed;
    const isJoined = findJoined(design.population).length > 0;
    const isLast = isJoined || grid.nodes >= MOST_SEARCH_NODES;
    if (!isLevel && !isLast) continue;
    const steep = integrator.tables
      .filter(({ steepness }) => steepness > TOLERABLE.steepness)
      .map(({ item }) => item.label);
    const corrected =
      integrator.dimensions > 1 && isFull ? yield* correctMaximum(likelihood, mode, withPrior) : undefined;
    const curvature =
      corrected?.curvature ??
      (isFull
        ? yield* denseCurvature(likelihood, mode, withPrior, LEEWAY.forErrors)
        : blockCurvature(likelihood, likelihood.objective(withPrior, grid), point, Number(withPrior)));
    const isResolved =
      isLevel &&
      !isJoined &&
      (!isFull || !mode.converged || holdsOnFinerGrid(likelihood, mode, curvature, withPrior, error));
    if (!isResolved && !isLast) continue;
    const found = { ...mode, logLikelihood, curvature, isResolved, steep };
    if (integrator.dimensions === 1) return found;
    const best = corrected?.point ?? point;
    const value = likelihood.value(best, finer(grid));
    const { approximation } = integrator;
    return { ...found, point: best, logLikelihood: value + approximation.correction, approximation };
  }
}
