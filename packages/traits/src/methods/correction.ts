// For several traits, a search climbs the likelihood that expectation propagation gives. A pass also measures the
// leading terms of that one's error, and one Newton step takes them into the estimates.
import { addScaled, type Steps } from "@thetakit/core";
import { type Curvature, factor, solveLower, solveUpper } from "../marginal/curvature.js";
import type { MarginalLikelihood } from "../marginal/likelihood.js";
import type { Mode } from "../marginal/mode.js";

/** Forward differences are then off by about this share, and the sites' own tolerance does not show in them. */
const STEP = 1e-5;
/** A longer step than this, in any coordinate, runs along a direction that the data do not bound. */
const LONGEST_MOVE = 0.25;

/** The full curvature at a maximum and the corrected maximum, which come from the same differences. */
export function* correctMaximum(
  likelihood: MarginalLikelihood,
  { point, grid, converged }: Mode,
  withPrior: boolean,
): Steps<{ point: Float64Array; curvature: Curvature }> {
  const size = point.length;
  const objective = likelihood.objective(withPrior, grid);
  const [gradient, shifted, move] = [0, 1, 2].map(() => new Float64Array(size));
  const information = new Float64Array(size * size);
  const value = objective.gradient(point, gradient);
  const { correction } = likelihood.integrator.approximation;
  for (let row = 0; row < size; row++) {
    // Towards 0, where correlations are always possible.
    const step = point[row] > 0 ? -STEP : STEP;
    objective.gradient(point.with(row, point[row] + step), shifted);
    move[row] = gradient[row] + (likelihood.integrator.approximation.correction - correction) / step;
    for (let column = 0; column < size; column++) {
      const half = (gradient[column] - shifted[column]) / (2 * step);
      information[row * size + column] += half;
      information[column * size + row] += half;
    }
    yield;
  }
  const curvature = [factor(information, { offset: 0, size })];
  solveLower(curvature, move);
  solveUpper(curvature, move);
  if (!converged || !move.every((entry) => Math.abs(entry) < LONGEST_MOVE)) return { point, curvature };
  addScaled(move, point, 1);
  const isBetter = objective.value(move) + likelihood.integrator.approximation.correction > value + correction;
  return { point: isBetter ? move : point, curvature };
}
