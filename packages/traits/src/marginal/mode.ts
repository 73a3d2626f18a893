import { type Steps, ThetakitError } from "@thetakit/core";
import { maximizeSteps } from "@thetakit/optimize";
import { findJoined } from "../population/review.js";
import { blockCurvature, solveLower, solveUpper } from "./curvature.js";
import { FINE, FIRST_GRID, type Grid, tightened } from "./grid.js";
import { denseCurvature, LEEWAY } from "./information.js";
import type { MarginalLikelihood } from "./likelihood.js";

export interface Mode {
  point: Float64Array;
  /** Fine enough at that point, unless it has the most nodes allowed. */
  grid: Grid;
  converged: boolean;
  iterations: number;
}

export interface ModeSettings {
  withPrior: boolean;
  /** The largest entry of the gradient at a mode. */
  tolerance: number;
  maxIterations: number;
}

/** Steps between renewals of the grid and the curvature. The first is short, as both change fast far from the mode. */
const ROUNDS = [8, 40, 40];
const LATER_ROUND = 60;
/** Up to this size, a search that drags on is worth a full Hessian per round. */
const MOST_DENSE = 400;
/** A slope that runs to infinity would otherwise ask for ever more nodes. */
export const MOST_SEARCH_NODES = 1024;

/** Quasi-Newton steps, scaled by the information in each item. The grid is fixed within a round. */
export function* findMode(
  likelihood: MarginalLikelihood,
  start: { point: Float64Array; grid?: Grid; iterations?: number },
  { withPrior, tolerance, maxIterations }: ModeSettings,
): Steps<Mode> {
  let { point, grid = FIRST_GRID, iterations = 0 } = start;
  let converged = false;
  for (let round = start.iterations ? 1 : 0; ; round++) {
    if (likelihood.value(point, grid, FINE, Math.max(grid.nodes, MOST_SEARCH_NODES)) === -Infinity) {
      throw new ThetakitError(
        "numerical-failure",
        `Some answers have no probability at the starting values. Give others in "init", or check the family's formula.`,
      );
    }
    if (round === 1 && !start.grid) {
      const { integrator, design } = likelihood;
      likelihood.value(
        point,
        tightened(integrator.grid, integrator.roughness, FINE, design.abilitySd.values[0]),
        FINE,
        MOST_SEARCH_NODES,
      );
    }
    converged &&= likelihood.integrator.grid === grid;
    grid = likelihood.integrator.grid;
    // No maximum lies further on, and the search would crawl along the edge of the possible correlations.
    if (findJoined(likelihood.design.population).length > 0) return { point, grid, converged: false, iterations };
    if (converged || iterations >= maxIterations) return { point, grid, converged, iterations };
    const objective = likelihood.objective(withPrior, grid);
    const curvature =
      round >= ROUNDS.length && point.length <= MOST_DENSE
        ? yield* denseCurvature(likelihood, { point, grid }, withPrior, LEEWAY.forSteps)
        : blockCurvature(likelihood, objective, point, Number(withPrior));
    const found = yield* maximizeSteps(objective, point, {
      tolerance,
      maxIterations: Math.min(ROUNDS.at(round) ?? LATER_ROUND, maxIterations - iterations),
      memory: 30,
      precondition(vector) {
        solveLower(curvature, vector);
        solveUpper(curvature, vector);
      },
    });
    ({ point, converged } = found);
    iterations += Math.max(1, found.iterations);
  }
}
