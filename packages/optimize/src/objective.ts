import { runSteps, type Steps } from "@thetakit/core";

/** A function to maximise. Outside its domain it may return `-Infinity` or `NaN`. No method may change `point`. */
export interface Objective {
  value(point: Float64Array): number;
  /** Overwrites `gradient` and returns the value. Default: central differences. */
  gradient?(point: Float64Array, gradient: Float64Array): number;
  /** Overwrites `hessian`, row by row, with all second derivatives. Default: differences of the gradient. */
  hessian?(point: Float64Array, hessian: Float64Array): void;
  /**
   * Replaces Newton's dense solve where the Hessian H has structure. Writes the `step` that solves
   * (damping I - H) step = gradient, or returns false if that matrix is not positive definite.
   */
  newtonStep?(point: Float64Array, gradient: Float64Array, damping: number, step: Float64Array): boolean;
}

/** An objective, or just its value. */
export type ObjectiveInput = Objective | ((point: Float64Array) => number);

/** Near the cube root of the machine precision, which balances the two errors of a central difference. */
const DIFFERENCE_STEP = 6e-6;
/** Wider, because the gradient that is differenced may itself be a difference. */
const SECOND_DIFFERENCE_STEP = 1e-4;

export function toObjective(input: ObjectiveInput): Objective {
  return typeof input === "function" ? { value: input } : input;
}

/** Writes the objective's own gradient, or else a numerical one, and returns the value. */
export function writeGradient(objective: Objective, point: Float64Array, gradient: Float64Array): number {
  if (objective.gradient) return objective.gradient(point, gradient);
  const value = objective.value(point);
  const moved = point.slice();
  for (let index = 0; index < point.length; index++) {
    const step = DIFFERENCE_STEP * Math.max(1, Math.abs(point[index]));
    moved[index] = point[index] + step;
    const above = objective.value(moved);
    moved[index] = point[index] - step;
    const below = objective.value(moved);
    moved[index] = point[index];
    if (!Number.isFinite(above)) gradient[index] = (value - below) / step;
    else if (!Number.isFinite(below)) gradient[index] = (above - value) / step;
    else gradient[index] = (above - below) / (2 * step);
  }
  return value;
}

/** The gradient at a point: the objective's own, or else by central differences. */
export function gradientAt(objective: ObjectiveInput, point: ArrayLike<number>): Float64Array {
  const gradient = new Float64Array(point.length);
  writeGradient(toObjective(objective), Float64Array.from(point), gradient);
  return gradient;
}

/** The Hessian at a point, row by row: the objective's own, or else by central differences of its gradient. */
export function hessianAt(input: ObjectiveInput, point: ArrayLike<number>): Float64Array {
  return runSteps(hessianSteps(input, point));
}

/** `hessianAt` as work that can pause after each numerical column. */
export function* hessianSteps(input: ObjectiveInput, point: ArrayLike<number>): Steps<Float64Array> {
  const objective = toObjective(input);
  const size = point.length;
  const moved = Float64Array.from(point);
  const hessian = new Float64Array(size * size);
  if (objective.hessian) {
    objective.hessian(moved, hessian);
    return hessian;
  }
  const [above, below] = [new Float64Array(size), new Float64Array(size)];
  for (let row = 0; row < size; row++) {
    const step = (objective.gradient ? DIFFERENCE_STEP : SECOND_DIFFERENCE_STEP) * Math.max(1, Math.abs(point[row]));
    moved[row] = point[row] + step;
    writeGradient(objective, moved, above);
    moved[row] = point[row] - step;
    writeGradient(objective, moved, below);
    moved[row] = point[row];
    for (let column = 0; column < size; column++) {
      const half = (above[column] - below[column]) / (4 * step);
      hessian[row * size + column] += half;
      hessian[column * size + row] += half;
    }
    yield;
  }
  return hessian;
}
