import {
  choleskyInPlace,
  type Responses,
  solveLowerInPlace,
  solveTransposeInPlace,
  ThetakitError,
} from "@thetakit/core";
import { packCells, type PackedCells } from "@thetakit/simd";
import { FIXED_PRECISION, OTHER_SIDE, type Point, type Problem, type Side, sizeOf } from "../data.js";
import { logPhi, logPhiSlope } from "../likelihood/probit.js";

/** Runs once per cell, so it takes rows by number where `dot` would need a view of each. */
export function dotRows(
  left: Float64Array,
  leftRow: number,
  right: Float64Array,
  rightRow: number,
  width: number,
): number {
  if (width === 2) return left[2 * leftRow] * right[2 * rightRow] + left[2 * leftRow + 1] * right[2 * rightRow + 1];
  let sum = 0;
  for (let column = 0; column < width; column++)
    sum += left[leftRow * width + column] * right[rightRow * width + column];
  return sum;
}

const packings = new WeakMap<Responses, Partial<Record<Side, PackedCells>>>();

/** The observed cells of each person or item. Starts, chains and the search for the mode share them. */
function cellsOf(responses: Responses, side: Side): PackedCells {
  const known = packings.get(responses) ?? {};
  packings.set(responses, known);
  return (known[side] ??= packCells(responses, { by: side === "people" ? "person" : "item", multiple: 1 }));
}

/** Given the other side, each person or item is a Bayesian probit regression. These are its sums, in float64. */
export class Conditional {
  readonly cells: PackedCells;
  readonly count: number;
  readonly size: number;
  readonly width: number;
  /** Of the log density, after `expand`. */
  readonly gradient: Float64Array;
  /** The Cholesky factor of the information, after `expand`. A constant has the row of an identity matrix. */
  readonly factor: Float64Array;

  constructor(
    readonly problem: Problem,
    readonly side: Side,
  ) {
    this.cells = cellsOf(problem.responses, side);
    this.count = problem.responses[side].length;
    this.size = sizeOf(side, problem.dims);
    this.width = problem.dims + 1;
    this.gradient = new Float64Array(this.size);
    this.factor = new Float64Array(this.size * this.size);
  }

  isFixed(unit: number, column: number): boolean {
    return this.problem.priorPrecision[this.side][unit * this.width + column] >= FIXED_PRECISION;
  }

  logLikelihood(point: Point, unit: number): number {
    const { starts, indices, values } = this.cells;
    const own = point[this.side];
    const other = point[OTHER_SIDE[this.side]];
    let sum = 0;
    for (let cell = starts[unit]; cell < starts[unit + 1]; cell++) {
      sum += logPhi((2 * values[cell] - 1) * dotRows(own, unit, other, indices[cell], this.width));
    }
    return sum;
  }

  logPrior(point: Point, unit: number): number {
    const { side, problem } = this;
    let sum = 0;
    for (let entry = unit * this.width; entry < unit * this.width + this.size; entry++) {
      const offset = point[side][entry] - problem.priorMean[side][entry];
      sum -= 0.5 * problem.priorPrecision[side][entry] * offset * offset;
    }
    return sum;
  }

  /** Adds one cell, whose log density has this slope and curvature in its predictor. */
  addCell(other: Float64Array, index: number, slope: number, curvature: number): void {
    const { size, gradient, factor } = this;
    const first = index * this.width;
    gradient[0] += slope * other[first];
    factor[0] += curvature * other[first] * other[first];
    for (let row = 1; row < size; row++) {
      gradient[row] += slope * other[first + row];
      const weighted = curvature * other[first + row];
      for (let column = 0; column <= row; column++) factor[row * size + column] += weighted * other[first + column];
    }
  }

  /** Starts the sums afresh, at the prior's share. */
  open(point: Point, unit: number): void {
    const { side, size, problem } = this;
    this.factor.fill(0);
    for (let row = 0, entry = unit * this.width; row < size; row++, entry++) {
      const precision = problem.priorPrecision[side][entry];
      this.gradient[row] = precision * (problem.priorMean[side][entry] - point[side][entry]);
      this.factor[row * size + row] = precision;
    }
  }

  /** Cuts out the constants and factorises. */
  close(unit: number): void {
    const { size, factor } = this;
    for (let row = 0; row < size; row++) {
      // This keeps a singular design positive definite under a prior that is lost in rounding.
      factor[row * size + row] *= 1 + 1e-12;
      if (!this.isFixed(unit, row)) continue;
      this.gradient[row] = 0;
      for (let other = 0; other < size; other++) factor[row * size + other] = factor[other * size + row] = 0;
      factor[row * size + row] = 1;
    }
    if (choleskyInPlace(factor, size)) return;
    throw new ThetakitError(
      "numerical-failure",
      `The parameters of "${this.problem.responses[this.side][unit]}" overflowed. Use less extreme priors and starts.`,
    );
  }

  /** Finds one unit's gradient and information. */
  expand(point: Point, unit: number): void {
    const { starts, indices, values } = this.cells;
    const own = point[this.side];
    const other = point[OTHER_SIDE[this.side]];
    this.open(point, unit);
    for (let cell = starts[unit]; cell < starts[unit + 1]; cell++) {
      const sign = 2 * values[cell] - 1;
      const signed = sign * dotRows(own, unit, other, indices[cell], this.width);
      const slope = logPhiSlope(signed);
      if (slope > 0) this.addCell(other, indices[cell], sign * slope, Math.max(slope * (slope + signed), 0));
    }
    this.close(unit);
  }

  /**
   * Newton steps towards one unit's mode, until one is shorter than `tolerance` standard deviations. A start takes
   * thousands of single steps, most of which need no log density. Through optimize's solver, which checks every step,
   * the start for the 109th Senate takes 2.5 times as long, and its mode in two dimensions twice as long.
   */
  climb(point: Point, unit: number, steps: number, tolerance = 0.01): void {
    const { size, gradient, factor } = this;
    let length = Infinity;
    for (let step = 0; step < steps && length >= tolerance * tolerance; step++) {
      this.expand(point, unit);
      solveLowerInPlace(factor, size, gradient);
      length = dotRows(gradient, 0, gradient, 0, size);
      solveTransposeInPlace(factor, size, gradient);
      // On a separated vote the curvature vanishes and a full step can overshoot, so a long one is checked.
      const before = length > 0.25 ? this.logDensity(point, unit) : undefined;
      this.shift(point, unit, 1);
      for (let part = 0.5; before !== undefined && part > 1e-4 && this.logDensity(point, unit) < before; part /= 2) {
        this.shift(point, unit, -part);
      }
    }
  }

  climbAll(point: Point, steps: number, tolerance?: number): void {
    for (let unit = 0; unit < this.count; unit++) this.climb(point, unit, steps, tolerance);
  }

  logDensity(point: Point, unit: number): number {
    return this.logLikelihood(point, unit) + this.logPrior(point, unit);
  }

  private shift(point: Point, unit: number, part: number): void {
    for (let row = 0; row < this.size; row++) point[this.side][unit * this.width + row] += part * this.gradient[row];
  }
}
