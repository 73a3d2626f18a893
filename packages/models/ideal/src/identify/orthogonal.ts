// Whitening and Procrustes rotation. Every draw is identified through their handling of ties and of flat directions.
import { crossProduct, multiplyMatrices, symmetricEigen, transposeMatrix } from "@thetakit/core";

/** The symmetric inverse square root. Directions without any spread are left as they are. */
export function inverseRoot(matrix: Float64Array, size: number): Float64Array {
  if (size === 1) return Float64Array.of(matrix[0] > 0 ? 1 / Math.sqrt(matrix[0]) : 1);
  const { values, vectors } = symmetricEigen(matrix, size);
  const scales = values.map((value) => (value > 1e-14 * values[0] ? 1 / Math.sqrt(value) : 1));
  const scaled = vectors.map((entry, place) => entry * scales[Math.floor(place / size)]);
  return multiplyMatrices(transposeMatrix(vectors, size), scaled, size);
}

/** The orthogonal matrix nearest to a matrix (Schönemann 1966). A slight pull to the identity settles any ties. */
export function nearestOrthogonal(matrix: Float64Array, size: number): Float64Array {
  if (size === 1) return Float64Array.of(matrix[0] < 0 ? -1 : 1);
  const pull = 1e-5 * Math.hypot(...matrix) || 1;
  let nearest: Float64Array = matrix.map((entry, place) => entry + (place % (size + 1) === 0 ? pull : 0));
  // The second round restores the digits that a nearly singular matrix loses in the first.
  for (let round = 0; round < 2; round++) {
    nearest = multiplyMatrices(nearest, inverseRoot(crossProduct(nearest, nearest, size, size), size), size);
  }
  return nearest;
}
