// Products of small row-major square matrices. Seeded draws rest on the order in which each sum is taken.

export function identityMatrix(size: number): Float64Array {
  const matrix = new Float64Array(size * size);
  for (let row = 0; row < size; row++) matrix[row * size + row] = 1;
  return matrix;
}

export function multiplyMatrices(left: Float64Array, right: Float64Array, size: number): Float64Array {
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

export function transposeMatrix(matrix: Float64Array, size: number): Float64Array {
  return matrix.map((_, entry) => matrix[(entry % size) * size + Math.floor(entry / size)]);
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

/** Replaces each row x, of `size` entries, by matrix · x. */
export function transformRows(rows: Float64Array, matrix: Float64Array, size: number): void {
  const old = new Float64Array(size);
  for (let first = 0; first < rows.length; first += size) {
    for (let column = 0; column < size; column++) old[column] = rows[first + column];
    for (let row = 0; row < size; row++) {
      let sum = 0;
      for (let column = 0; column < size; column++) sum += matrix[row * size + column] * old[column];
      rows[first + row] = sum;
    }
  }
}
