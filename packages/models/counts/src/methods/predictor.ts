// Searches run on centred and scaled columns, so that a regressor's units and origin cannot spoil them.
import type { Matrix } from "@thetakit/formula";

/** One linear predictor. It is the offset plus the sum of coefficient times (column - centre) / scale. */
export interface Predictor extends Matrix {
  /** What stands before a column's name in a message. */
  prefix: string;
  centres: Float64Array;
  scales: Float64Array;
}

/** Two parts with the same terms have the same columns, which need measuring only once. */
const scalings = new WeakMap<Matrix["columns"], Pick<Predictor, "centres" | "scales">>();

export function toPredictor(matrix: Matrix, prefix = ""): Predictor {
  const scaling = scalings.get(matrix.columns) ?? measureColumns(matrix);
  scalings.set(matrix.columns, scaling);
  const { names, columns, intercept, offset } = matrix;
  return { names, columns, intercept, offset, prefix, ...scaling };
}

function measureColumns(matrix: Matrix): Pick<Predictor, "centres" | "scales"> {
  const centres = new Float64Array(matrix.columns.length);
  const scales = new Float64Array(matrix.columns.length).fill(1);
  for (let place = Number(matrix.intercept); place < matrix.columns.length; place++) {
    const column = matrix.columns[place];
    let sum = 0;
    let squares = 0;
    if (matrix.intercept) for (let row = 0; row < column.length; row++) sum += column[row];
    const centre = sum / column.length;
    for (let row = 0; row < column.length; row++) squares += (column[row] - centre) * (column[row] - centre);
    centres[place] = centre;
    if (squares > 0) scales[place] = Math.sqrt(squares / column.length);
  }
  return { centres, scales };
}

/** A single parameter, such as log theta. */
export function constantPredictor(name: string, rows: number, prefix = ""): Predictor {
  return toPredictor({ names: [name], columns: [new Float64Array(rows).fill(1)], intercept: true }, prefix);
}

/** A predictor with nothing to estimate. */
export function fixedPredictor(value: number, rows: number): Predictor {
  return toPredictor({ names: [], columns: [], intercept: false, offset: new Float64Array(rows).fill(value) });
}

/** Where each predictor's coefficients start among all, and lastly their number. */
export function boundaries(predictors: readonly Matrix[]): number[] {
  const starts = [0];
  for (const { columns } of predictors) starts.push(starts[starts.length - 1] + columns.length);
  return starts;
}

export function splitPoint(predictors: readonly Matrix[], point: Float64Array): Float64Array[] {
  const starts = boundaries(predictors);
  return predictors.map((_, place) => point.slice(starts[place], starts[place + 1]));
}

export function joinPoints(pieces: readonly ArrayLike<number>[]): Float64Array {
  const point = new Float64Array(pieces.reduce((size, { length }) => size + length, 0));
  let at = 0;
  for (const piece of pieces) {
    point.set(piece, at);
    at += piece.length;
  }
  return point;
}

/** From the coefficients of the scaled columns to those of the user's. */
export function unscale(predictors: readonly Predictor[], point: Float64Array): Float64Array {
  const result = new Float64Array(point.length);
  let first = 0;
  for (const { centres, scales } of predictors) {
    for (let column = 0; column < scales.length; column++) {
      result[first + column] = point[first + column] / scales[column];
      result[first] -= centres[column] * result[first + column];
    }
    first += scales.length;
  }
  return result;
}

/** The reverse, for one predictor. */
export function rescale({ centres, scales }: Predictor, coefficients: ArrayLike<number>): Float64Array {
  const result = scales.map((scale, column) => scale * coefficients[column]);
  centres.forEach((centre, column) => (result[0] += centre * coefficients[column]));
  return result;
}

/** A predictor's value in every row, from coefficients in the user's units. */
export function linearPredictor(
  { columns, offset }: Matrix,
  coefficients: ArrayLike<number>,
  rows: number,
): Float64Array {
  const eta = offset?.slice() ?? new Float64Array(rows);
  columns.forEach((column, place) => {
    const coefficient = coefficients[place];
    for (let row = 0; row < rows; row++) eta[row] += coefficient * column[row];
  });
  return eta;
}
