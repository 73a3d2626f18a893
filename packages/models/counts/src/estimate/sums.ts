// The log-likelihood, gradient and Hessian in one pass. Rows go through in blocks that stay in the processor's cache.
import { pair, Row, type RowLikelihood } from "../likelihood/row.js";
import { boundaries, type Predictor } from "./predictor.js";

export interface Problem {
  predictors: readonly Predictor[];
  likelihood: RowLikelihood;
  response: Float64Array;
  weights: Float64Array;
  /** The rows that count. */
  rows: Int32Array;
}

export interface Sums {
  value: number;
  gradient: Float64Array;
  /** Row by row. */
  hessian: Float64Array;
}

const BLOCK = 256;

/** Adds the products of `vector` with `count` consecutive columns of a block, four at a time, to `target`. */
function addProducts(
  vector: Float64Array,
  block: Float64Array,
  count: number,
  length: number,
  target: Float64Array,
  at: number,
): void {
  let column = 0;
  for (; column + 3 < count; column += 4) {
    let first = 0;
    let second = 0;
    let third = 0;
    let fourth = 0;
    for (let row = 0, cell = column * BLOCK; row < length; row++, cell++) {
      const value = vector[row];
      first += value * block[cell];
      second += value * block[cell + BLOCK];
      third += value * block[cell + 2 * BLOCK];
      fourth += value * block[cell + 3 * BLOCK];
    }
    target[at + column] += first;
    target[at + column + 1] += second;
    target[at + column + 2] += third;
    target[at + column + 3] += fourth;
  }
  for (; column < count; column++) {
    let sum = 0;
    for (let row = 0, cell = column * BLOCK; row < length; row++, cell++) sum += vector[row] * block[cell];
    target[at + column] += sum;
  }
}

/** Copies some rows of a predictor's scaled columns into `block`, and writes its value there into `eta`. */
function gather(
  predictor: Predictor,
  point: Float64Array,
  rows: Int32Array,
  block: Float64Array,
  eta: Float64Array,
): void {
  const { columns, centres, scales, offset } = predictor;
  const { length } = rows;
  if (offset) for (let row = 0; row < length; row++) eta[row] = offset[rows[row]];
  else eta.fill(0);
  for (let place = 0; place < columns.length; place++) {
    const column = columns[place];
    const centre = centres[place];
    const factor = 1 / scales[place];
    const coefficient = point[place];
    for (let row = 0, cell = place * BLOCK; row < length; row++, cell++) {
      const value = (column[rows[row]] - centre) * factor;
      block[cell] = value;
      eta[row] += coefficient * value;
    }
  }
}

function isZero(vector: Float64Array, length: number): boolean {
  for (let row = 0; row < length; row++) if (vector[row] !== 0) return false;
  return true;
}

function lines(count: number): Float64Array[] {
  const buffer = new Float64Array(count * BLOCK);
  return Array.from({ length: count }, (_, line) => buffer.subarray(line * BLOCK, (line + 1) * BLOCK));
}

export class Summation {
  private readonly starts: number[];
  private readonly size: number;
  private readonly row: Row;
  private readonly blocks: Float64Array[];
  private readonly etas: Float64Array[];
  private readonly scores: Float64Array[];
  private readonly curvatures: Float64Array[];
  private readonly weighted = new Float64Array(BLOCK);

  constructor(private readonly problem: Problem) {
    const { predictors } = problem;
    this.starts = boundaries(predictors);
    this.size = this.starts[predictors.length];
    this.row = new Row(predictors.length);
    this.blocks = predictors.map(({ columns }) => new Float64Array(columns.length * BLOCK));
    this.etas = lines(predictors.length);
    this.scores = lines(predictors.length);
    this.curvatures = lines(this.row.curvature.length);
  }

  at(point: Float64Array): Sums {
    const { size, starts, problem } = this;
    const sums = { value: 0, gradient: new Float64Array(size), hessian: new Float64Array(size * size) };
    const pieces = problem.predictors.map((_, place) => point.subarray(starts[place]));
    for (let first = 0; first < problem.rows.length; first += BLOCK) {
      const rows = problem.rows.subarray(first, first + BLOCK);
      for (let place = 0; place < pieces.length; place++) {
        gather(problem.predictors[place], pieces[place], rows, this.blocks[place], this.etas[place]);
      }
      sums.value += this.differentiate(rows);
      if (!Number.isFinite(sums.value)) break;
      this.accumulate(rows.length, sums);
    }
    for (let row = 0; row < size; row++) {
      for (let column = 0; column < row; column++)
        sums.hessian[column * size + row] = sums.hessian[row * size + column];
    }
    return sums;
  }

  private differentiate(rows: Int32Array): number {
    const { row, etas, scores, curvatures } = this;
    const { eta, score, curvature } = row;
    const { likelihood, response, weights } = this.problem;
    let value = 0;
    for (let at = 0; at < rows.length; at++) {
      const weight = weights[rows[at]];
      for (let place = 0; place < eta.length; place++) eta[place] = etas[place][at];
      value += weight * likelihood(response[rows[at]], row);
      for (let place = 0; place < score.length; place++) scores[place][at] = weight * score[place];
      for (let place = 0; place < curvature.length; place++) curvatures[place][at] = weight * curvature[place];
    }
    return value;
  }

  private accumulate(length: number, { gradient, hessian }: Sums): void {
    const { blocks, starts, size, weighted } = this;
    for (let later = 0; later < blocks.length; later++) {
      const block = blocks[later];
      const width = starts[later + 1] - starts[later];
      addProducts(this.scores[later], block, width, length, gradient, starts[later]);
      for (let earlier = 0; earlier <= later; earlier++) {
        const curvature = this.curvatures[pair(later, earlier)];
        if (isZero(curvature, length)) continue;
        for (let column = 0; column < width; column++) {
          for (let row = 0, cell = column * BLOCK; row < length; row++, cell++)
            weighted[row] = curvature[row] * block[cell];
          const count = earlier === later ? column + 1 : starts[earlier + 1] - starts[earlier];
          const at = (starts[later] + column) * size + starts[earlier];
          addProducts(weighted, blocks[earlier], count, length, hessian, at);
        }
      }
    }
  }
}
