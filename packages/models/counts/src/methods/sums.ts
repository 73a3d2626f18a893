// The log-likelihood, gradient and Hessian in one pass. Rows go through in blocks that stay in the processor's cache.
import { pair, Row, type RowLikelihood } from "../likelihood/row.js";
import { boundaries, type Predictor } from "./predictor.js";
import { BLOCK, workspace, type Workspace } from "./workspace.js";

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

/** Copies some rows of a predictor's scaled columns into consecutive lines. */
function gather({ columns, centres, scales }: Predictor, rows: Int32Array, memory: Float64Array, block: number): void {
  const { length } = rows;
  for (let place = 0; place < columns.length; place++) {
    const column = columns[place];
    const centre = centres[place];
    const factor = 1 / scales[place];
    const line = block + place * BLOCK;
    for (let row = 0; row < length; row++) memory[line + row] = (column[rows[row]] - centre) * factor;
  }
}

function isZero(memory: Float64Array, line: number, length: number): boolean {
  for (let row = 0; row < length; row++) if (memory[line + row] !== 0) return false;
  return true;
}

/** Places in the workspace, in doubles. All before `point` are runs of lines. */
interface Layout {
  /** By predictor. Those with the same columns share a block. */
  blocks: number[];
  etas: number;
  scores: number;
  curvatures: number;
  weighted: number;
  point: number;
  gradient: number;
  hessian: number;
  end: number;
}

function layOut(predictors: readonly Predictor[], size: number): Layout {
  let used = 0;
  const take = (doubles: number): number => (used += doubles) - doubles;
  const blocks: number[] = [];
  for (const { columns } of predictors) {
    const twin = predictors.findIndex((other) => other.columns === columns);
    blocks.push(blocks.at(twin) ?? take(columns.length * BLOCK));
  }
  return {
    blocks,
    etas: take(predictors.length * BLOCK),
    scores: take(predictors.length * BLOCK),
    curvatures: take(pair(predictors.length, 0) * BLOCK),
    weighted: take(BLOCK),
    point: take(size),
    gradient: take(size),
    hessian: take(size * size),
    end: used,
  };
}

/** Up to this many scaled values are kept from pass to pass. Larger problems would rather save the memory. */
const MOST_KEPT = 1 << 20;

export class Summation {
  private readonly starts: number[];
  private readonly size: number;
  private readonly row: Row;
  private readonly layout: Layout;
  private readonly space: Workspace;
  private readonly origin: number;
  /** The scaled columns of each block of rows, as they lie in the workspace. */
  private readonly kept: Float64Array[] = [];

  /** `isRepeated` says that there will be many passes. */
  constructor(
    private readonly problem: Problem,
    private readonly isRepeated = false,
  ) {
    const { predictors } = problem;
    this.starts = boundaries(predictors);
    this.size = this.starts[predictors.length];
    this.row = new Row(predictors.length);
    this.layout = layOut(predictors, this.size);
    this.space = workspace(this.layout.end);
    this.origin = this.space.memory.byteOffset;
  }

  at(point: Float64Array): Sums {
    const { size, layout, problem } = this;
    const { memory } = this.space;
    memory.set(point, layout.point);
    memory.fill(0, layout.gradient, layout.end);
    let value = 0;
    for (let first = 0; first < problem.rows.length && Number.isFinite(value); first += BLOCK) {
      const rows = problem.rows.subarray(first, first + BLOCK);
      // The kernel takes rows in pairs, so an odd one gets a partner of zeros.
      if (rows.length % 2 === 1) for (let line = 0; line < layout.point; line += BLOCK) memory[line + rows.length] = 0;
      const bytes = 16 * Math.ceil(rows.length / 2);
      this.load(rows, first / BLOCK);
      this.predict(rows, bytes);
      value += this.row.eta.length === 1 ? this.differentiateOne(rows) : this.differentiate(rows);
      this.accumulate(bytes);
    }
    const hessian = memory.slice(layout.hessian, layout.end);
    for (let row = 0; row < size; row++) {
      for (let column = 0; column < row; column++) hessian[column * size + row] = hessian[row * size + column];
    }
    return { value, gradient: memory.slice(layout.gradient, layout.hessian), hessian };
  }

  private pointer(place: number): number {
    return this.origin + 8 * place;
  }

  private load(rows: Int32Array, block: number): void {
    const { blocks, etas } = this.layout;
    const { memory } = this.space;
    if (block < this.kept.length) {
      memory.set(this.kept[block]);
      return;
    }
    this.problem.predictors.forEach((predictor, place) => {
      if (this.isOwnBlock(place)) gather(predictor, rows, memory, blocks[place]);
    });
    if (this.isRepeated && (block + 1) * etas <= MOST_KEPT) this.kept.push(memory.slice(0, etas));
  }

  private predict(rows: Int32Array, bytes: number): void {
    const { blocks, etas, point } = this.layout;
    const { kernel, memory } = this.space;
    for (let place = 0; place < blocks.length; place++) {
      const { offset, columns } = this.problem.predictors[place];
      const eta = etas + place * BLOCK;
      if (offset) for (let row = 0; row < rows.length; row++) memory[eta + row] = offset[rows[row]];
      else memory.fill(0, eta, eta + rows.length);
      const coefficients = this.pointer(point + this.starts[place]);
      kernel.addCombination(coefficients, this.pointer(blocks[place]), columns.length, bytes, this.pointer(eta));
    }
  }

  private isOwnBlock(place: number): boolean {
    const { predictors } = this.problem;
    return predictors.findIndex(({ columns }) => columns === predictors[place].columns) === place;
  }

  private differentiate(rows: Int32Array): number {
    const { row } = this;
    const { eta, score, curvature } = row;
    const { etas, scores, curvatures } = this.layout;
    const { memory } = this.space;
    const { likelihood, response, weights } = this.problem;
    let value = 0;
    for (let at = 0; at < rows.length; at++) {
      const weight = weights[rows[at]];
      for (let place = 0; place < eta.length; place++) eta[place] = memory[etas + place * BLOCK + at];
      value += weight * likelihood(response[rows[at]], row);
      for (let place = 0; place < score.length; place++) memory[scores + place * BLOCK + at] = weight * score[place];
      for (let place = 0; place < curvature.length; place++) {
        memory[curvatures + place * BLOCK + at] = weight * curvature[place];
      }
    }
    return value;
  }

  /** The same for one predictor, where the inner loops would cost as much as the likelihood. */
  private differentiateOne(rows: Int32Array): number {
    const { row } = this;
    const { eta, score, curvature } = row;
    const { etas, scores, curvatures } = this.layout;
    const { memory } = this.space;
    const { likelihood, response, weights } = this.problem;
    let value = 0;
    for (let at = 0; at < rows.length; at++) {
      const weight = weights[rows[at]];
      eta[0] = memory[etas + at];
      value += weight * likelihood(response[rows[at]], row);
      memory[scores + at] = weight * score[0];
      memory[curvatures + at] = weight * curvature[0];
    }
    return value;
  }

  private accumulate(bytes: number): void {
    const { starts, size, layout } = this;
    const { kernel, memory } = this.space;
    const weighted = this.pointer(layout.weighted);
    for (let later = 0; later < layout.blocks.length; later++) {
      const block = layout.blocks[later];
      const width = starts[later + 1] - starts[later];
      const score = this.pointer(layout.scores + later * BLOCK);
      kernel.addProducts(score, this.pointer(block), width, bytes, this.pointer(layout.gradient + starts[later]));
      for (let earlier = 0; earlier <= later; earlier++) {
        const curvature = layout.curvatures + pair(later, earlier) * BLOCK;
        if (isZero(memory, curvature, bytes / 8)) continue;
        for (let column = 0; column < width; column++) {
          kernel.multiply(this.pointer(curvature), this.pointer(block + column * BLOCK), bytes, weighted);
          const count = earlier === later ? column + 1 : starts[earlier + 1] - starts[earlier];
          const target = this.pointer(layout.hessian + (starts[later] + column) * size + starts[earlier]);
          kernel.addProducts(weighted, this.pointer(layout.blocks[earlier]), count, bytes, target);
        }
      }
    }
  }
}
