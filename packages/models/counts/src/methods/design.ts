// All of a model's predictors as matrices, so that code can pass between predictors and parameters in any family.
import type { Matrix } from "@thetakit/formula";
import { isTwoPart } from "../likelihood/family.js";
import type { RegressionData } from "../prepare.js";
import { linearPredictor, splitPoint } from "./predictor.js";

/** One matrix for each predictor of the family's likelihood. In turn, their columns go with the parameters' slots. */
export function designOf(
  { family, levels = [] }: RegressionData,
  [first, second]: readonly Matrix[],
  rows: number,
): Matrix[] {
  const constant: Matrix = { names: [""], columns: [new Float64Array(rows).fill(1)], intercept: true };
  const theta = (dist: string): Matrix[] => (dist === "negbin" ? [constant] : []);
  if (isTwoPart(family))
    return [first, ...theta(family.dist), second, ...(family.kind === "hurdle" ? theta(family.zeroDist) : [])];
  if (family.kind === "multinomial") return levels.slice(1).map(() => first);
  if (family.kind !== "ordered") return [first, ...(family.kind === "count" ? theta(family.dist) : [])];
  const slopes = { ...first, names: first.names.slice(1), columns: first.columns.slice(1), intercept: false };
  return [slopes, ...levels.slice(1).map(() => constant)];
}

export function evaluateDesign(design: readonly Matrix[], point: Float64Array, rows: number): Float64Array[] {
  return splitPoint(design, point).map((coefficients, place) => linearPredictor(design[place], coefficients, rows));
}

/** The chain rule: adds to `gradient`, by parameter, `factor` times a row's derivatives by predictor. */
export function addGradient(
  design: readonly Matrix[],
  row: number,
  derivatives: Float64Array,
  factor: number,
  gradient: Float64Array,
): void {
  for (let place = 0, slot = 0; place < design.length; place++) {
    const { columns } = design[place];
    const scaled = factor * derivatives[place];
    for (let column = 0; column < columns.length; column++) gradient[slot++] += scaled * columns[column][row];
  }
}

/** The delta method's variance. Parameters without a bearing are passed over, as their covariance may be blank. */
export function varianceOf(gradient: Float64Array, covariance: readonly Float64Array[]): number {
  let variance = 0;
  for (let row = 0; row < gradient.length; row++) {
    if (gradient[row] === 0) continue;
    for (let column = 0; column < gradient.length; column++) {
      if (gradient[column] !== 0) variance += gradient[row] * covariance[row][column] * gradient[column];
    }
  }
  return Math.max(0, variance);
}
