import { expectClose } from "@thetakit/test-kit";
import { expect, test } from "vitest";
import { choleskyInPlace, invertFromCholesky, solveLowerInPlace, solveTransposeInPlace } from "../src/index.js";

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
  solveLowerInPlace(factor, size, vector);
  solveTransposeInPlace(factor, size, vector);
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
