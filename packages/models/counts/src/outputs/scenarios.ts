// The fitted rows with one regressor changed.
import type { Column } from "@thetakit/core";
import { type Matrix, newScope } from "@thetakit/formula";
import type { RegressionFit } from "../methods/results.js";
import { Fitted } from "./fitted.js";

/** Near the cube root of the rounding error, where a central difference is most accurate. */
const RELATIVE_STEP = 1e-5;

export const numbersOf = ({ values }: Column): Float64Array =>
  Float64Array.from(values, (cell) => (typeof cell === "number" ? cell : NaN));

export function withValues(fit: RegressionFit, changed: Column, values: Column["values"]): Fitted {
  const columns = fit.data.table.columns.map((column) => (column === changed ? { ...column, values } : column));
  return new Fitted(fit, newScope(fit.data, { columns }));
}

/** Small beside the spread and, where no value is negative, beside the value itself, of which a term may take the log. */
function chooseSteps(values: Float64Array): Float64Array {
  const known = values.filter(Number.isFinite);
  const mean = known.reduce((sum, value) => sum + value, 0) / known.length;
  const spread = Math.sqrt(known.reduce((sum, value) => sum + (value - mean) * (value - mean), 0) / known.length) || 1;
  if (known.some((value) => value < 0)) return values.map(() => RELATIVE_STEP * spread);
  const least = known.reduce((lowest, value) => (value > 0 ? Math.min(lowest, value) : lowest), spread);
  return values.map((value) => RELATIVE_STEP * Math.min(spread, Math.max(value || least, 1e-6 * spread)));
}

/** The derivative of every column and offset of the design in one regressor, by central differences. */
export function differentiateDesign(fit: RegressionFit, column: Column): Matrix[] {
  const values = numbersOf(column);
  const steps = chooseSteps(values);
  const [above, below] = [1, -1].map((sign) => values.map((value, row) => value + sign * steps[row]));
  const [upper, lower] = [above, below].map((moved) => withValues(fit, column, moved).design);
  const slope = (high: Float64Array, low: Float64Array): Float64Array =>
    high.map((entry, row) => (entry === low[row] ? 0 : (entry - low[row]) / (above[row] - below[row])));
  return upper.map((matrix, place) => ({
    ...matrix,
    columns: matrix.columns.map((high, at) => slope(high, lower[place].columns[at])),
    offset: matrix.offset && slope(matrix.offset, lower[place].offset ?? matrix.offset),
  }));
}
