// Configurations are flat, point by point; square matrices are flat, row by row.
import { Matrix, SingularValueDecomposition } from "ml-matrix";

/** Adds Xᵀ Y to `sum`. */
export function addCrossProduct(first: Float64Array, second: Float64Array, dims: number, sum: Float64Array): void {
  for (let row = 0; row < dims; row++) {
    for (let column = 0; column < dims; column++) {
      let product = 0;
      for (let start = 0; start < first.length; start += dims) product += first[start + row] * second[start + column];
      sum[row * dims + column] += product;
    }
  }
}

/** The rotation or reflection R that brings X R nearest to a target, given Xᵀ times that target (Schönemann 1966). */
export function procrustesRotation(cross: Float64Array, dims: number): Float64Array {
  const { leftSingularVectors, rightSingularVectors } = new SingularValueDecomposition(
    Matrix.from1DArray(dims, dims, cross),
  );
  return Float64Array.from(leftSingularVectors.mmul(rightSingularVectors.transpose()).to1DArray());
}

/** Replaces X by X M. */
export function transformInPlace(points: Float64Array, matrix: ArrayLike<number>, dims: number): void {
  const before = new Float64Array(dims);
  for (let start = 0; start < points.length; start += dims) {
    for (let axis = 0; axis < dims; axis++) before[axis] = points[start + axis];
    for (let column = 0; column < dims; column++) {
      let sum = 0;
      for (let row = 0; row < dims; row++) sum += before[row] * matrix[row * dims + column];
      points[start + column] = sum;
    }
  }
}
