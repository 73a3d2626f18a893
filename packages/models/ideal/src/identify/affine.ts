// Affine maps of the positions, undone in the items so that no predictor changes. A map is a matrix of `dims + 1`
// rows that acts on a person's row (position, -1).
import {
  crossProduct,
  identityMatrix,
  invertMatrix,
  multiplyMatrices,
  ThetakitError,
  transformRows,
  transposeMatrix,
} from "@thetakit/core";
import type { Point } from "../data.js";
import { inverseRoot } from "./orthogonal.js";

/** The map x → linear · (x - origin). */
export function affineMap(linear: Float64Array, dims: number, origin?: Float64Array): Float64Array {
  const width = dims + 1;
  const map = identityMatrix(width);
  for (let row = 0; row < dims; row++) {
    for (let column = 0; column < dims; column++) {
      map[row * width + column] = linear[row * dims + column];
      if (origin) map[row * width + dims] += linear[row * dims + column] * origin[column];
    }
  }
  return map;
}

export function mapPoint(point: Point, map: Float64Array, dims: number): void {
  const inverse = invertMatrix(map, dims + 1);
  if (!inverse) {
    throw new ThetakitError("numerical-failure", `The positions span fewer than ${dims} dimensions. Lower "dims".`);
  }
  transformRows(point.people, map, dims + 1);
  transformRows(point.items, transposeMatrix(inverse, dims + 1), dims + 1);
}

/** The positions' mean, and their covariance with divisor n - 1. */
export function moments(people: Float64Array, dims: number): { mean: Float64Array; covariance: Float64Array } {
  const width = dims + 1;
  const count = people.length / width;
  const sums = crossProduct(people, people, width, width);
  const mean = new Float64Array(dims);
  const covariance = new Float64Array(dims * dims);
  for (let row = 0; row < dims; row++) mean[row] = -sums[row * width + dims] / count;
  for (let row = 0; row < dims; row++) {
    for (let column = 0; column < dims; column++) {
      covariance[row * dims + column] =
        (sums[row * width + column] - count * mean[row] * mean[column]) / (count - 1 || 1);
    }
  }
  return { mean, covariance };
}

/** The map to mean 0 and an identity covariance. */
export function whitening(people: Float64Array, dims: number): Float64Array {
  const { mean, covariance } = moments(people, dims);
  return affineMap(inverseRoot(covariance, dims), dims, mean);
}

/** The map to mean 0 and sd 1 on each axis by itself. */
export function standardizing(people: Float64Array, dims: number): Float64Array {
  const { mean, covariance } = moments(people, dims);
  const scales = covariance.map((entry, place) => (place % (dims + 1) === 0 ? 1 / (Math.sqrt(entry) || 1) : 0));
  return affineMap(scales, dims, mean);
}

/** The least-squares map from some people's rows to targets, unless those rows are affinely dependent. */
export function fittedMap(sources: Float64Array, targets: Float64Array, dims: number): Float64Array | undefined {
  const width = dims + 1;
  const inverse = invertMatrix(crossProduct(sources, sources, width, width), width);
  if (!inverse) return undefined;
  const map = multiplyMatrices(crossProduct(targets, sources, width, width), inverse, width);
  map.fill(0, dims * width).fill(1, -1);
  return map;
}

export function selectRows(rows: Float64Array, units: readonly number[], width: number): Float64Array {
  const selected = new Float64Array(units.length * width);
  units.forEach((unit, place) => {
    selected.set(rows.subarray(unit * width, (unit + 1) * width), place * width);
  });
  return selected;
}
