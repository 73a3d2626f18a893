import { expectClose } from "@thetakit/test-kit";
import { expect, test } from "vitest";
import {
  addScaled,
  choleskyInPlace,
  choleskyUntilDependent,
  crossProduct,
  dot,
  identityMatrix,
  invertFromCholesky,
  invertMatrix,
  multiplyMatrices,
  solveFromCholesky,
  symmetricEigen,
  transformRows,
  transposeMatrix,
} from "../src/index.js";

test("the factor comes from the lower triangle alone", () => {
  const matrix = Float64Array.of(4, NaN, NaN, 12, 37, NaN, -16, -43, 98);
  expect(choleskyInPlace(matrix, 3)).toBe(true);
  expectClose(matrix, [2, 0, 0, 6, 1, 0, -8, 5, 3], 0);
});

test.each([1, 2, 3, 7])("solving and inverting undo a product of size %i", (size) => {
  const places = [...Array(size).keys()];
  const matrix = places.map((row) => places.map((column) => 1 / (1 + row + column) + (row === column ? 0.3 : 0)));
  const times = (vector) => matrix.map((row) => row.reduce((sum, entry, place) => sum + entry * vector[place], 0));
  const factor = Float64Array.from(matrix.flat());
  choleskyInPlace(factor, size);
  const vector = Float64Array.from(times(places));
  solveFromCholesky(factor, size, vector);
  expectClose(vector, places, 1e-13);
  const inverse = new Float64Array(size * size).fill(NaN);
  invertFromCholesky(factor, size, inverse);
  expectClose(
    places.map((row) => times(inverse.subarray(row * size))),
    places.map((row) => places.map((column) => Number(row === column))),
    1e-13,
  );
});

test("a matrix that is not positive definite is reported", () => {
  for (const entries of [
    [1, 2, 2, 1],
    [1, 1, 1, 1],
    [1, 0, NaN, 1],
    [Infinity, 0, 0, 1],
  ])
    expect(choleskyInPlace(Float64Array.from(entries), 2)).toBe(false);
});

test("the first dependent row is found, though rounding leaves it a positive pivot", () => {
  const nearlySingular = () => Float64Array.of(4, 2, 0, 2, 1 + 1e-14, 0, 0, 0, 1);
  expect(choleskyUntilDependent(nearlySingular(), 3, 1e-11)).toBe(1);
  expect(choleskyUntilDependent(nearlySingular(), 3, 0)).toBe(-1);
});

test("vectors", () => {
  const vector = Float64Array.of(1, 2, 3);
  expect(dot(vector, Float64Array.of(4, -5, 6, NaN))).toBe(12);
  addScaled(vector, Float64Array.of(1, 0, -1), 2);
  expectClose(vector, [3, 2, 1], 0);
});

test("products", () => {
  const matrix = Float64Array.of(1, 2, 3, 4);
  expectClose(multiplyMatrices(matrix, Float64Array.of(5, 6, 7, 8), 2), [19, 22, 43, 50], 0);
  expectClose(transposeMatrix(matrix, 2), [1, 3, 2, 4], 0);
  expectClose(identityMatrix(2), [1, 0, 0, 1], 0);
  const [left, right] = [Float64Array.of(1, 2, NaN, 3, 4, NaN), Float64Array.of(5, 6, NaN, 7, 8, NaN)];
  expectClose(crossProduct(left, right, 3, 2), [26, 30, 38, 44], 0);
  const rows = Float64Array.of(1, 0, 0, 1, 1, -1);
  transformRows(rows, matrix, 2);
  expectClose(rows, [1, 3, 2, 4, -1, -1], 0);
});

test("the general inverse pivots, keeps its input and knows a singular matrix", () => {
  const matrix = Float64Array.of(0, 2, 1, 1, 0, 3, 4, -1, 0);
  expectClose(multiplyMatrices(matrix, invertMatrix(matrix, 3), 3), identityMatrix(3), 1e-15);
  expect(invertMatrix(Float64Array.of(1, 2, 2, 4), 2)).toBeUndefined();
});

test("symmetricEigen rebuilds its matrix", () => {
  const size = 12;
  const raw = Float64Array.from({ length: size * size }, (_, cell) => Math.sin(cell * cell));
  const matrix = transposeMatrix(raw, size);
  addScaled(matrix, raw, 1);
  const { values, vectors } = symmetricEigen(matrix, size);
  const scaled = vectors.map((entry, cell) => entry * values[Math.floor(cell / size)]);
  expectClose(crossProduct(vectors, scaled, size, size), matrix, 1e-12);
  expect([...values]).toEqual([...values].sort((a, b) => b - a));
});
