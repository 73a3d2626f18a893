import { crossProduct, invertInto, invertMatrix } from "@thetakit/core";
import type { Buffers } from "@thetakit/mcmc";
import { OTHER_SIDE, type Point, type Side, sizeOf } from "../data.js";
import { type Block, maskOf } from "./workspace.js";

/** A frame is of use only if the other side fixes each of its coefficients to about this variance. */
const LARGEST_VARIANCE = 0.02;
const FEWEST_DRAWS = 10;

/**
 * The coordinates in which one side's proposals are learnt. The chain wanders along the affine group, much further
 * than any one parameter can move given the rest. So the other side is regressed on a fixed design, and the fitted map
 * is undone. That map depends on the other side alone, so a proposal made through it is valid for any design.
 */
export class Frame {
  readonly tuning: Buffers;
  private readonly size: number;
  private readonly width: number;
  /** Where the other side lies in this frame: first the guide, then its mean in early warm-up. */
  private readonly design: Float64Array;
  /** Weighted least squares: each of the other side's units' share in each coefficient. Zeros give no frame. */
  private readonly projection: Float64Array;
  /** The sums for the next design, then their number. */
  private readonly sums: Float64Array;
  private readonly matrix: Float64Array;
  private readonly inverse: Float64Array;

  constructor(
    private readonly side: Side,
    guide: Point,
    dims: number,
    private readonly other: Block,
    private readonly largestVariance = LARGEST_VARIANCE,
  ) {
    this.size = sizeOf(side, dims);
    this.width = dims + 1;
    this.matrix = new Float64Array(this.size * this.size);
    this.inverse = new Float64Array(this.size * this.size);
    this.design = guide[OTHER_SIDE[side]].slice();
    this.projection = new Float64Array(this.design.length);
    this.sums = new Float64Array(this.design.length + 1);
    this.tuning = [this.design, this.projection, this.sums];
    this.project();
  }

  /** Writes the matrix, its inverse and the shift, as the kernel reads them. */
  write(point: Point, frame: Float32Array): void {
    const { size, matrix, inverse } = this;
    const area = size * size;
    for (let row = 0; row < size; row++) {
      for (let column = 0; column < size; column++) {
        matrix[row * size + column] = Number(row === column) + this.departure(point, row, column);
      }
      frame[2 * area + row] = this.side === "people" ? -this.departure(point, row, size) : 0;
    }
    frame.set(matrix);
    if (invertInto(matrix, size, inverse)) frame.set(inverse, area);
    else
      for (let entry = 0; entry < area; entry++) frame[entry] = frame[area + entry] = Number(entry % (size + 1) === 0);
  }

  /** Notes where the other side lies in the frame that `write` gave. */
  add(point: Point, frame: Float32Array): void {
    const { size, width, sums } = this;
    const rows = point[OTHER_SIDE[this.side]];
    for (let first = 0; first < rows.length; first += width) {
      if (size < width) sums[first + size] += rows[first + size];
      for (let row = 0; row < size; row++) {
        let mapped = 0;
        for (let column = 0; column < size; column++)
          mapped += frame[(size + column) * size + row] * rows[first + column];
        sums[first + row] += mapped;
        if (size < width) sums[first + size] += mapped * frame[2 * size * size + row];
      }
    }
    sums[rows.length]++;
  }

  /** Takes those places' means as the design. On average, that leaves the frame where it was. */
  learn(): void {
    const { design, sums } = this;
    if (sums[design.length] < FEWEST_DRAWS) return;
    for (let entry = 0; entry < design.length; entry++) design[entry] = sums[entry] / sums[design.length];
    sums.fill(0);
    this.project();
  }

  /** The precision of each of the other side's proposals, as one number; 0 for a held unit. */
  private weights(): Float64Array {
    const { size, stride, count, factor, framed } = this.other;
    return Float64Array.from(maskOf(framed).subarray(0, count), (isFramed, unit) => {
      let trace = 0;
      for (let entry = unit; entry < factor.length; entry += stride) trace += factor[entry] * factor[entry];
      return isFramed ? size / trace : 0;
    });
  }

  private project(): void {
    const { size, width, design, projection } = this;
    const weights = this.weights();
    const weighted = design.map((entry, place) => entry * weights[Math.floor(place / width)]);
    const covariance = invertMatrix(crossProduct(weighted, design, width, size), size);
    projection.fill(0);
    if (!covariance?.every((entry) => Math.abs(entry) <= this.largestVariance)) return;
    for (let first = 0; first < design.length; first += width) {
      for (let row = 0; row < size; row++) {
        for (let column = 0; column < size; column++) {
          projection[first + row] += covariance[row * size + column] * weighted[first + column];
        }
      }
    }
  }

  /** The coefficient of the design's column `regressor` when the departures from it in `column` are regressed on it. */
  private departure(point: Point, regressor: number, column: number): number {
    const { projection, design, width } = this;
    const rows = point[OTHER_SIDE[this.side]];
    let sum = 0;
    for (let first = 0; first < rows.length; first += width) {
      sum += projection[first + regressor] * (rows[first + column] - design[first + column]);
    }
    return sum;
  }
}
