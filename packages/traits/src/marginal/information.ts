// The observed information: that of the complete data, less what is missing (Louis 1982).
import type { Steps } from "@thetakit/core";
import { hessianSteps } from "@thetakit/optimize";
import { addLogPriors, setPoint } from "../coordinates.js";
import { type Curvature, factor, invert } from "./curvature.js";
import type { Grid } from "./grid.js";
import type { MarginalLikelihood } from "./likelihood.js";
import { missingInformation } from "./missing-information.js";

/** Wide, because the gradient that is differenced may itself be a difference. */
const STEP = 1e-4;
/** The numbers of polynomials to try. Short tests and sharp curves need more. */
const DEGREES = [4, 8];

/** Limits on the sum over coordinates of the information left out times the variance. Standard errors are off by a tenth of that, or less. */
export const LEEWAY = { forErrors: 0.01, forSteps: 0.5 };

/**
 * After a pass at `point`: the negative Hessian with the expected counts held fixed. Items then have no terms in
 * common, so one difference serves a coordinate of every item.
 */
function* completeInformation(
  likelihood: MarginalLikelihood,
  point: Float64Array,
  withPrior: boolean,
): Steps<Float64Array> {
  const { design, integrator, differentiator } = likelihood;
  const { size, blocks } = design;
  const [own, shared] = [blocks.slice(0, -1), blocks[blocks.length - 1]];
  const matrix = new Float64Array(size * size);

  function slopes(places: readonly number[]): Float64Array {
    const [above, below] = [STEP, -STEP].map((step) => {
      const [moved, gradient] = [point.slice(), new Float64Array(size)];
      for (const place of places) moved[place] += step;
      setPoint(design, moved);
      integrator.tabulate(integrator.grid);
      differentiator.writeGradient(moved, gradient, true);
      if (withPrior) addLogPriors(design, moved, gradient);
      return gradient;
    });
    return below.map((entry, place) => (entry - above[place]) / (2 * STEP));
  }

  for (let index = 0; own.some((block) => block.size > index); index++) {
    const long = own.filter((block) => block.size > index);
    const found = slopes(long.map(({ offset }) => offset + index));
    for (const { offset, size: length } of long)
      matrix.set(found.subarray(offset, offset + length), (offset + index) * size + offset);
    yield;
  }
  for (let place = shared.offset; place < size; place++) {
    slopes([place]).forEach((entry, other) => (matrix[place * size + other] = matrix[other * size + place] = entry));
    yield;
  }
  return matrix;
}

/** Undefined if the polynomials leave more than `leeway` of the missing information. */
function* louisCurvature(
  likelihood: MarginalLikelihood,
  point: Float64Array,
  grid: Grid,
  withPrior: boolean,
  leeway: number,
): Steps<Curvature | undefined> {
  const whole = { offset: 0, size: point.length };
  likelihood.value(point, grid);
  const scores = likelihood.differentiator.scoresByRow(point);
  const complete = yield* completeInformation(likelihood, point, withPrior);
  setPoint(likelihood.design, point);
  likelihood.integrator.tabulate(grid);
  for (const degrees of DEGREES) {
    const missing = yield* missingInformation(likelihood.integrator, scores, degrees);
    const observed = complete.map((entry, at) => entry - missing.matrix[at]);
    missing.remainder.forEach((left, place) => (observed[place * (whole.size + 1)] -= left));
    const curvature = [factor(observed, whole)];
    const covariance = invert(curvature);
    if (missing.remainder.reduce((sum, left, place) => sum + Math.abs(left) * covariance(place, place), 0) <= leeway)
      return curvature;
  }
  return undefined;
}

/** The full negative Hessian. For several traits, or where the quick way is not exact enough, it comes from differences of the gradient. */
export function* denseCurvature(
  likelihood: MarginalLikelihood,
  { point, grid }: { point: Float64Array; grid: Grid },
  withPrior: boolean,
  leeway: number,
): Steps<Curvature> {
  const whole = { offset: 0, size: point.length };
  const isOneTrait = likelihood.design.population.traits === 1;
  const quick = isOneTrait ? yield* louisCurvature(likelihood, point, grid, withPrior, leeway) : undefined;
  if (quick) return quick;
  const hessian = yield* hessianSteps(likelihood.objective(withPrior, grid), point);
  return [
    factor(
      hessian.map((entry) => -entry),
      whole,
    ),
  ];
}
