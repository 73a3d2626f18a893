// The inverse of a small row-major square matrix that need not be symmetric.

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

/** Undefined if the matrix is singular. */
export function invertMatrix(matrix: Float64Array, size: number): Float64Array | undefined {
  const inverse = new Float64Array(size * size);
  return invertInto(matrix.slice(), size, inverse) ? inverse : undefined;
}
