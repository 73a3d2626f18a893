// Approximations to the items' posterior with the abilities integrated out. Those are then drawn given the items.
import { approximateSteps, type ApproximationMethod, type Importance } from "@thetakit/approximate";
import { type Steps, ThetakitError } from "@thetakit/core";
import type { MethodContext, MethodResult } from "@thetakit/mcmc";
import { createDraws, createValues, writeDraw } from "@thetakit/posterior";
import { drawAbilities } from "../abilities.js";
import { concludeDraws } from "../conclude.js";
import { readPoint } from "../coordinates.js";
import { createDesign, loadValues, type Problem, storeValues } from "../design.js";
import { TOLERABLE } from "../marginal/grid.js";
import { MarginalLikelihood } from "../marginal/likelihood.js";
import { findMode } from "../marginal/mode.js";
import { shapesOf } from "../shapes.js";
import { setStartingValues } from "../starts.js";

export interface ApproximationDetails {
  importance: Importance;
  iterations: number;
}

/** 4 GB. */
const MOST_VALUES = 5e8;
/** They keep a full covariance, and importance sampling has long failed by this size. */
const MOST_PARAMETERS = 2000;

export function* approximatePosterior(
  method: ApproximationMethod,
  problem: Problem,
  { random, journal, init, draws: count = 4000 }: MethodContext,
): Steps<MethodResult<ApproximationDetails>> {
  const design = createDesign(problem);
  const shapes = shapesOf(problem);
  if (design.size > MOST_PARAMETERS) {
    throw new ThetakitError(
      "limit-exceeded",
      `The method "${method}" suits at most ${MOST_PARAMETERS} item parameters, and there are ${design.size}. Fit by "mcmc" or "mml".`,
    );
  }
  if (count * Object.values(shapes).reduce((sum, { labels }) => sum + labels.length, 4 * design.size) > MOST_VALUES) {
    throw new ThetakitError(
      "limit-exceeded",
      `${count} draws would need over 4 GB. Lower "draws", or turn "abilityDraws" off.`,
    );
  }
  setStartingValues(design, problem.data);
  loadValues(design, init);
  const likelihood = new MarginalLikelihood(design, problem.data);
  const { point, grid } = yield* findMode(
    likelihood,
    { point: readPoint(design) },
    { withPrior: true, tolerance: 1e-6, maxIterations: 500 },
  );
  const { maxIterations } = problem.options as { maxIterations?: number };
  const seed = random.integer(Number.MAX_SAFE_INTEGER);
  const result = yield* approximateSteps(likelihood.objective(true, grid, TOLERABLE), point, {
    method,
    draws: count,
    seed,
    maxIterations,
  });
  const { importance, iterations, converged } = result;
  for (const { code, message } of result.warnings) journal.warn(code, message);
  journal.note(
    `The draws come from ${importance.proposals} weighted points, worth ${Math.round(importance.ess)} independent ones. That, and not the bulk ESS, sets the items' Monte Carlo error.`,
  );

  const [draws, values] = [createDraws(shapes, 1, count), createValues(shapes)];
  for (const [draw, drawn] of result.draws.entries()) {
    likelihood.value(drawn, grid, TOLERABLE);
    if ("ability" in values) drawAbilities(likelihood.integrator, likelihood.integrator.grid, random, values.ability);
    writeDraw(draws, draw, storeValues(design, values));
    yield;
  }
  return { draws, ...(yield* concludeDraws(problem, draws, journal)), converged, details: { importance, iterations } };
}
