import { choleskyInPlace } from "@thetakit/core";

/** A proposal's shape, learnt from a window of draws by Welford's recursion. */
export class LearntCovariance {
  /** The lower Cholesky factor, row-major. It starts as the identity. */
  readonly factor: Float64Array;
  readonly buffers: Float64Array[];
  private readonly size: number;
  private readonly count = new Float64Array(1);
  private readonly mean: Float64Array;
  private readonly squares: Float64Array;

  constructor(size: number) {
    this.size = size;
    this.factor = new Float64Array(size * size);
    for (let row = 0; row < size; row++) this.factor[row * size + row] = 1;
    this.mean = new Float64Array(size);
    this.squares = new Float64Array(size * size);
    this.buffers = [this.factor, this.count, this.mean, this.squares];
  }

  /** Adds the point whose values stand at `coordinates` in `position`. */
  add(position: Float64Array, coordinates: Int32Array): void {
    const { size, mean, squares } = this;
    const count = ++this.count[0];
    for (let row = 0; row < size; row++) {
      const gap = position[coordinates[row]] - mean[row];
      mean[row] += gap / count;
      for (let column = 0; column <= row; column++) {
        squares[row * size + column] += gap * (position[coordinates[column]] - mean[column]);
      }
    }
  }

  /** Turns the window into the factor and forgets it. Returns false, keeping the old factor, if it says too little. */
  close(): boolean {
    const { size, squares } = this;
    const count = this.count[0];
    // Correlations from a short window are mostly noise, so they shrink towards zero.
    const trust = count / (count + 5 * size);
    for (let row = 0; row < size; row++) {
      for (let column = 0; column <= row; column++) squares[row * size + column] *= (column < row ? trust : 1) / count;
    }
    const learnt = count >= 10 + 2 * size && choleskyInPlace(squares, size);
    if (learnt) this.factor.set(squares);
    this.count[0] = 0;
    this.mean.fill(0);
    squares.fill(0);
    return learnt;
  }
}
