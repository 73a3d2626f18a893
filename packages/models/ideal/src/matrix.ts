// Small row-major square matrices.
import { symmetricEigen } from "@thetakit/optimize";

export function identity(size: number): Float64Array {
  const matrix = new Float64Array(size * size);
  for (let row = 0; row < size; row++) matrix[row * size + row] = 1;
  return matrix;
}

export function multiply(left: Float64Array, right: Float64Array, size: number): Float64Array {
  const product = new Float64Array(size * size);
  for (let row = 0; row < size; row++) {
    for (let inner = 0; inner < size; inner++) {
      for (let column = 0; column < size; column++) {
        product[row * size + column] += left[row * size + inner] * right[inner * size + column];
      }
    }
  }
  return product;
}

export function transpose(matrix: Float64Array, size: number): Float64Array {
  return matrix.map((_, entry) => matrix[(entry % size) * size + Math.floor(entry / size)]);
}

/** Gauss-Jordan elimination with pivoting. It spoils `matrix`, allocates nothing, and returns false if singular. */
export function invertInto(matrix: Float64Array, size: number, inverse: Float64Array): boolean {
  let largest = 0;
  for (let entry = 0; entry < size * size; entry++) {
    largest = Math.max(largest, Math.abs(matrix[entry]));
    inverse[entry] = entry % (size + 1) === 0 ? 1 : 0;
  }
  for (let pivot = 0; pivot < size; pivot++) {
    let best = pivot;
    for (let row = pivot + 1; row < size; row++) {
      if (Math.abs(matrix[row * size + pivot]) > Math.abs(matrix[best * size + pivot])) best = row;
    }
    const lead = matrix[best * size + pivot];
    if (!(Math.abs(lead) > 1e-12 * largest)) return false;
    eliminate(inverse, matrix, size, pivot, best);
  }
  return true;
}

/** Brings row `best` to row `pivot` in both matrices, and clears the rest of the pivot's column. */
function eliminate(inverse: Float64Array, matrix: Float64Array, size: number, pivot: number, best: number): void {
  const lead = matrix[best * size + pivot];
  for (let column = 0; column < size; column++) {
    const entry = matrix[best * size + column] / lead;
    const inverseEntry = inverse[best * size + column] / lead;
    matrix[best * size + column] = matrix[pivot * size + column];
    inverse[best * size + column] = inverse[pivot * size + column];
    matrix[pivot * size + column] = entry;
    inverse[pivot * size + column] = inverseEntry;
  }
  for (let row = 0; row < size; row++) {
    const multiple = row === pivot ? 0 : matrix[row * size + pivot];
    for (let column = 0; column < size; column++) {
      matrix[row * size + column] -= multiple * matrix[pivot * size + column];
      inverse[row * size + column] -= multiple * inverse[pivot * size + column];
    }
  }
}

export function invert(matrix: Float64Array, size: number): Float64Array | undefined {
  const inverse = new Float64Array(size * size);
  return invertInto(matrix.slice(), size, inverse) ? inverse : undefined;
}

/** The symmetric inverse square root. Directions without any spread are left as they are. */
export function inverseRoot(matrix: Float64Array, size: number): Float64Array {
  if (size === 1) return Float64Array.of(matrix[0] > 0 ? 1 / Math.sqrt(matrix[0]) : 1);
  const { values, vectors } = symmetricEigen(matrix, size);
  const scales = values.map((value) => (value > 1e-14 * values[0] ? 1 / Math.sqrt(value) : 1));
  const scaled = vectors.map((entry, place) => entry * scales[Math.floor(place / size)]);
  return multiply(transpose(vectors, size), scaled, size);
}

/** The orthogonal matrix nearest to a matrix (Schönemann 1966). A slight pull to the identity settles any ties. */
export function nearestOrthogonal(matrix: Float64Array, size: number): Float64Array {
  if (size === 1) return Float64Array.of(matrix[0] < 0 ? -1 : 1);
  const pull = 1e-5 * Math.hypot(...matrix) || 1;
  let nearest: Float64Array = matrix.map((entry, place) => entry + (place % (size + 1) === 0 ? pull : 0));
  // The second round restores the digits that a nearly singular matrix loses in the first.
  for (let round = 0; round < 2; round++) {
    nearest = multiply(nearest, inverseRoot(multiply(transpose(nearest, size), nearest, size), size), size);
  }
  return nearest;
}

/** The sum over rows of left · rightᵀ, for the first `size` of each row's `width` entries. */
export function crossProduct(left: Float64Array, right: Float64Array, width: number, size: number): Float64Array {
  const sums = new Float64Array(size * size);
  for (let row = 0; row < size; row++) {
    for (let column = 0; column < size; column++) {
      let sum = 0;
      for (let first = 0; first < left.length; first += width) sum += left[first + row] * right[first + column];
      sums[row * size + column] = sum;
    }
  }
  return sums;
}
