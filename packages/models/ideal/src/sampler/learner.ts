import { choleskyInPlace, invertFromCholesky, solveFromCholesky } from "@thetakit/core";
import type { Conditional } from "./conditional.js";
import { isHeld, type Point } from "../data.js";
import { type Block, maskOf, toLanes } from "./workspace.js";

/** How many draws the previous proposal counts for when a new one is estimated. */
const MEMORY = 10;

/**
 * Learns each unit's proposal in warm-up, by regressing its value on the gradient at its reference. The fitted value
 * follows the conditional mean as the other side moves, and the residuals have the conditional covariance.
 */
export class Learner {
  /** The number of draws; then, in rows like the block's, the sums of what was seen and of its products. */
  readonly sums: Float64Array;
  private readonly free: Int32Array;
  private readonly mean: Float64Array;
  private readonly covariance: Float64Array;
  private readonly square: Float64Array;
  private readonly gain: Float64Array;
  private readonly vector: Float64Array;

  /** Starts every proposal as one Newton step from the guide. */
  constructor(
    private readonly block: Block,
    conditional: Conditional,
    guide: Point,
    private readonly hasGradient: boolean,
  ) {
    const { size, stride, count } = block;
    const { problem, side, width } = conditional;
    this.sums = new Float64Array(1 + (2 * size + size * (2 * size + 1)) * stride);
    this.free = maskOf(block.free);
    this.mean = new Float64Array(2 * size);
    this.covariance = new Float64Array(4 * size * size);
    this.square = new Float64Array(size * size);
    this.gain = new Float64Array(size * size);
    this.vector = new Float64Array(size);
    toLanes(guide[side], width, block, block.reference);
    toLanes(problem.priorMean[side], width, block, block.priorMean);
    toLanes(problem.priorPrecision[side], width, block, block.priorPrecision);
    block.centre.set(block.reference);
    block.factor.fill(1);
    const framed = maskOf(block.framed);
    for (let unit = 0; unit < count; unit++) {
      conditional.expand(guide, unit);
      invertFromCholesky(conditional.factor, size, this.square);
      for (let row = 0; row < size; row++) {
        this.free[row * stride + unit] = conditional.isFixed(unit, row) ? 0 : -1;
      }
      framed[unit] = isHeld(problem, side, unit) ? 0 : -1;
      if (hasGradient) this.writeMatrix(this.square, block.gain, unit);
      if (choleskyInPlace(this.square, size)) this.writeMatrix(this.square, block.factor, unit);
    }
  }

  add(): void {
    const { sums } = this;
    const { size, stride, seen } = this.block;
    const rows = this.hasGradient ? 2 * size : size;
    sums[0]++;
    for (let entry = 0; entry < rows * stride; entry++) sums[1 + entry] += seen[entry];
    for (let row = 0, first = 1 + 2 * size * stride; row < rows; row++) {
      for (let column = 0; column <= row; column++, first += stride) {
        for (let unit = 0; unit < stride; unit++) {
          sums[first + unit] += seen[row * stride + unit] * seen[column * stride + unit];
        }
      }
    }
  }

  /** Re-estimates the proposals. Moving the references changes what the gradients mean, so the sums then go. */
  learn(movesReference: boolean): void {
    if (this.sums[0] < MEMORY) return;
    const share = this.sums[0] / (this.sums[0] + MEMORY * this.block.size);
    for (let unit = 0; unit < this.block.count; unit++) {
      this.readMoments(unit);
      if (this.hasGradient) this.fitGain(unit, share);
      this.fitFactor(unit, share);
      this.fitCentre(unit, movesReference);
    }
    if (movesReference) this.sums.fill(0);
  }

  private writeMatrix(matrix: Float64Array, lanes: Float32Array, unit: number): void {
    for (let entry = 0; entry < matrix.length; entry++) lanes[entry * this.block.stride + unit] = matrix[entry];
  }

  private readMoments(unit: number): void {
    const { sums, mean, covariance } = this;
    const { stride } = this.block;
    const rows = mean.length;
    for (let row = 0, place = 1 + rows * stride + unit; row < rows; row++) {
      mean[row] = sums[1 + row * stride + unit] / sums[0];
      for (let column = 0; column <= row; column++, place += stride) {
        covariance[row * rows + column] = covariance[column * rows + row] =
          sums[place] / sums[0] - mean[row] * mean[column];
      }
    }
  }

  private fitGain(unit: number, share: number): void {
    const { covariance, square, gain, vector } = this;
    const { size, stride, gain: lanes } = this.block;
    for (let row = 0; row < size; row++) {
      for (let column = 0; column < size; column++) {
        const entry = covariance[(size + row) * 2 * size + size + column];
        square[row * size + column] = row === column ? entry * 1.001 + 1e-9 : entry;
        gain[row * size + column] = lanes[(row * size + column) * stride + unit];
      }
    }
    if (!choleskyInPlace(square, size)) return;
    for (let row = 0; row < size; row++) {
      for (let column = 0; column < size; column++) vector[column] = covariance[row * 2 * size + size + column];
      solveFromCholesky(square, size, vector);
      for (let column = 0; column < size; column++) {
        gain[row * size + column] += share * (vector[column] - gain[row * size + column]);
      }
    }
    this.writeMatrix(gain, lanes, unit);
  }

  /** The covariance of two coordinates of value - gain · gradient. */
  private residualCovariance(row: number, column: number): number {
    const { covariance, gain } = this;
    const { size } = this.block;
    let sum = covariance[row * 2 * size + column];
    for (let left = 0; left < size; left++) {
      const first = (size + left) * 2 * size;
      sum -=
        gain[row * size + left] * covariance[first + column] + gain[column * size + left] * covariance[first + row];
      for (let right = 0; right < size; right++) {
        sum += gain[row * size + left] * gain[column * size + right] * covariance[first + size + right];
      }
    }
    return sum;
  }

  private fitFactor(unit: number, share: number): void {
    const { square, free } = this;
    const { size, stride, factor } = this.block;
    for (let row = 0; row < size; row++) {
      for (let column = 0; column <= row; column++) {
        let old = 0;
        for (let inner = 0; inner <= column; inner++) {
          old += factor[(row * size + inner) * stride + unit] * factor[(column * size + inner) * stride + unit];
        }
        const isFree = free[row * stride + unit] & free[column * stride + unit];
        square[row * size + column] = isFree ? old + share * (this.residualCovariance(row, column) - old) : old;
      }
    }
    if (choleskyInPlace(square, size)) this.writeMatrix(square, factor, unit);
  }

  private fitCentre(unit: number, movesReference: boolean): void {
    const { mean, gain } = this;
    const { size, stride, centre, reference } = this.block;
    for (let row = 0; row < size; row++) {
      let value = mean[row];
      // At the mean, the gradient averages about zero.
      if (movesReference) reference[row * stride + unit] = value;
      else for (let column = 0; column < size; column++) value -= gain[row * size + column] * mean[size + column];
      centre[row * stride + unit] = value;
    }
  }
}
