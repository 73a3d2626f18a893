import { ThetakitError } from "../errors.js";
import { identityMatrix } from "./matrix.js";

export interface Eigen {
  /** Largest first. */
  values: Float64Array;
  /** Row k is the unit vector of value k, signed so that its largest entry is positive. */
  vectors: Float64Array;
}

/** Turns two rows or columns, which begin at `first` and `second` and advance by `stride`. */
function rotate(matrix: Float64Array, size: number, first: number, second: number, stride: number, tan: number): void {
  const cos = 1 / Math.sqrt(1 + tan * tan);
  for (let offset = 0; offset < size * stride; offset += stride) {
    const left = matrix[first + offset];
    const right = matrix[second + offset];
    matrix[first + offset] = cos * (left - tan * right);
    matrix[second + offset] = cos * (right + tan * left);
  }
}

/** One cycle of Jacobi rotations. Returns whether any was needed. */
function sweep(work: Float64Array, vectors: Float64Array, size: number, negligible: number): boolean {
  let hasRotated = false;
  for (let row = 1; row < size; row++) {
    for (let column = 0; column < row; column++) {
      const entry = work[row * size + column];
      if (Math.abs(entry) <= negligible) continue;
      const ratio = (work[row * size + row] - work[column * size + column]) / (2 * entry);
      const tan = (ratio < 0 ? -1 : 1) / (Math.abs(ratio) + Math.sqrt(1 + ratio * ratio));
      rotate(work, size, column * size, row * size, 1, tan);
      rotate(work, size, column, row, size, tan);
      rotate(vectors, size, column * size, row * size, 1, tan);
      work[row * size + column] = work[column * size + row] = 0;
      hasRotated = true;
    }
  }
  return hasRotated;
}

/** Eigenvalues and eigenvectors of a symmetric row-major matrix, by Jacobi's method. Suits up to about 200 rows. */
export function symmetricEigen(matrix: ArrayLike<number>, size: number): Eigen {
  const work = Float64Array.from(matrix);
  const largest = work.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
  if (work.length !== size * size || !Number.isFinite(largest)) {
    throw new ThetakitError(
      "invalid-data",
      `The matrix has ${work.length} entries, the largest ${largest}. Give ${size} by ${size} finite numbers.`,
    );
  }
  const rotation = identityMatrix(size);
  for (let round = 0; round < 60; round++) if (!sweep(work, rotation, size, 1e-18 * largest)) break;
  const diagonal = (index: number): number => work[index * (size + 1)];
  const order = Array.from({ length: size }, (_, index) => index).sort((a, b) => diagonal(b) - diagonal(a));
  const vectors = new Float64Array(size * size);
  order.forEach((source, place) => {
    const vector = rotation.subarray(source * size, (source + 1) * size);
    const peak = vector.reduce((most, entry) => (Math.abs(entry) > Math.abs(most) ? entry : most));
    vectors.set(peak < 0 ? vector.map((entry) => -entry) : vector, place * size);
  });
  return { values: Float64Array.from(order, diagonal), vectors };
}
