// Cholesky routines on row-major square matrices. They allocate nothing, because samplers call them in every step.

/**
 * Overwrites a symmetric matrix with its lower factor L, where A = L Lᵀ. Only the lower triangle is read.
 * Returns false, leaving the matrix spoilt, when it is not positive definite.
 */
export function choleskyInPlace(matrix: Float64Array, size: number): boolean {
  return choleskyUntilDependent(matrix, size, 0) < 0;
}

/**
 * Factors as far as the first row of whose diagonal entry the earlier rows leave no more than the share `tolerance`,
 * and returns that row, or -1. Rounding can leave a singular matrix with tiny positive pivots.
 */
export function choleskyUntilDependent(matrix: Float64Array, size: number, tolerance: number): number {
  for (let row = 0; row < size; row++) {
    const least = tolerance * matrix[row * size + row];
    for (let column = 0; column <= row; column++) {
      let rest = matrix[row * size + column];
      for (let inner = 0; inner < column; inner++) rest -= matrix[row * size + inner] * matrix[column * size + inner];
      if (column < row) {
        matrix[row * size + column] = rest / matrix[column * size + column];
        matrix[column * size + row] = 0;
      } else if (rest > least && rest < Infinity) matrix[row * size + row] = Math.sqrt(rest);
      else return row;
    }
  }
  return -1;
}

/** Overwrites `vector` with L⁻¹ vector. */
export function solveLowerInPlace(factor: Float64Array, size: number, vector: Float64Array): void {
  for (let row = 0; row < size; row++) {
    let rest = vector[row];
    for (let column = 0; column < row; column++) rest -= factor[row * size + column] * vector[column];
    vector[row] = rest / factor[row * size + row];
  }
}

/** Overwrites `vector` with L⁻ᵀ vector. */
export function solveTransposeInPlace(factor: Float64Array, size: number, vector: Float64Array): void {
  for (let row = size - 1; row >= 0; row--) {
    let rest = vector[row];
    for (let below = row + 1; below < size; below++) rest -= factor[below * size + row] * vector[below];
    vector[row] = rest / factor[row * size + row];
  }
}

/** Overwrites `vector` with A⁻¹ vector, given the factor of A. */
export function solveFromCholesky(factor: Float64Array, size: number, vector: Float64Array): void {
  solveLowerInPlace(factor, size, vector);
  solveTransposeInPlace(factor, size, vector);
}

/** Writes A⁻¹ into `inverse`, given the factor of A. The two must be different arrays. */
export function invertFromCholesky(factor: Float64Array, size: number, inverse: Float64Array): void {
  // Lᵀ A⁻¹ = L⁻¹, whose upper triangle is known, so each entry follows from those below it and to its right.
  for (let column = size - 1; column >= 0; column--) {
    for (let row = column; row >= 0; row--) {
      const pivot = factor[row * size + row];
      let rest = row === column ? 1 / pivot : 0;
      for (let below = row + 1; below < size; below++)
        rest -= factor[below * size + row] * inverse[below * size + column];
      inverse[row * size + column] = inverse[column * size + row] = rest / pivot;
    }
  }
}
