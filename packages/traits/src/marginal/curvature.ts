// A positive definite stand-in for the negative Hessian: dense, or block by block where that would be too large.
import { choleskyInPlace, invertFromCholesky, solveLowerInPlace, solveTransposeInPlace } from "@thetakit/core";
import type { Objective } from "@thetakit/optimize";
import type { Block, Design } from "../design.js";
import type { MarginalLikelihood } from "./likelihood.js";

export interface Factor extends Block {
  /** The lower Cholesky factor of the block, row by row. */
  root: Float64Array;
  /** What was added to the diagonal to make it positive definite. */
  ridge: number;
}

export type Curvature = readonly Factor[];

const LEAST_RIDGE = 1e-6;

export function factor(matrix: Float64Array, { offset, size }: Block): Factor {
  for (let ridge = LEAST_RIDGE; ; ridge *= 10) {
    // An entry that is not finite would fail under every ridge.
    const root = matrix.map((entry) => (Number.isFinite(entry) ? entry : 0));
    for (let row = 0; row < size; row++) root[row * (size + 1)] += ridge;
    if (choleskyInPlace(root, size)) return { offset, size, root, ridge };
  }
}

/** How far each coordinate is from a fold of the closed map, and at most 1. */
function distancesToFolds({ slots, isClosed, size }: Design, point: Float64Array): Float64Array {
  const distances = new Float64Array(size).fill(1);
  for (const { constraint, offset, size: own } of isClosed ? slots : []) {
    for (let place = offset; place < offset + own; place++) {
      if (constraint === "unit") distances[place] = Math.abs(Math.sin(2 * point[place])) / 2;
      if (constraint === "ordered" && place > offset) distances[place] = Math.min(1, Math.abs(point[place]));
    }
  }
  return distances;
}

/**
 * The information item by item, from one pass. It vanishes on the way to infinity and at a fold, where the curvature
 * is the gradient over the distance left, so that is added.
 */
export function blockCurvature(
  likelihood: MarginalLikelihood,
  objective: Required<Pick<Objective, "gradient">>,
  point: Float64Array,
  priorPrecision: number,
): Curvature {
  const { design, differentiator } = likelihood;
  const gradient = new Float64Array(design.size);
  objective.gradient(point, gradient);
  const distances = distancesToFolds(design, point);
  return differentiator.blockInformation(point).map((matrix, place) => {
    const { offset, size } = design.blocks[place];
    for (let row = 0; row < size; row++) {
      matrix[row * (size + 1)] += priorPrecision + (Math.abs(gradient[offset + row]) / distances[offset + row] || 1);
    }
    return factor(matrix, design.blocks[place]);
  });
}

/** The same curvature with each block's coordinates sorted from the tightest to the loosest, and that order. */
export function reorder(curvature: Curvature, blocks: readonly Block[]): { curvature: Curvature; order: Int32Array } {
  const entry = ({ root, offset, size }: Factor, row: number, column: number): number => {
    let sum = 0;
    for (let at = 0; at <= Math.min(row, column) - offset; at++)
      sum += root[(row - offset) * size + at] * root[(column - offset) * size + at];
    return sum;
  };
  const diagonal = curvature.flatMap((own) =>
    Array.from({ length: own.size }, (_, row) => entry(own, own.offset + row, own.offset + row)),
  );
  const order = Int32Array.from(diagonal.keys());
  for (const { offset, size } of blocks)
    order.subarray(offset, offset + size).sort((first, second) => diagonal[second] - diagonal[first]);
  const sorted = (own: Factor): Float64Array =>
    own.root.map((_, at) =>
      entry(own, order[own.offset + Math.floor(at / own.size)], order[own.offset + (at % own.size)]),
    );
  return { curvature: curvature.map((own) => factor(sorted(own), own)), order };
}

/** Overwrites a vector with L⁻¹ vector, where the curvature is L Lᵀ. */
export function solveLower(curvature: Curvature, vector: Float64Array): void {
  for (const { root, offset, size } of curvature) solveLowerInPlace(root, size, vector.subarray(offset, offset + size));
}

/** Overwrites a vector with L⁻ᵀ vector. */
export function solveUpper(curvature: Curvature, vector: Float64Array): void {
  for (const { root, offset, size } of curvature) {
    solveTransposeInPlace(root, size, vector.subarray(offset, offset + size));
  }
}

/** Gives one entry of a matrix. */
export type Covariance = (row: number, column: number) => number;

export function invert(curvature: Curvature): Covariance {
  const owners = curvature.flatMap(({ root, offset, size }) => {
    const inverse = new Float64Array(size * size);
    invertFromCholesky(root, size, inverse);
    return new Array<Block & { inverse: Float64Array }>(size).fill({ offset, size, inverse });
  });
  return (row, column) => {
    const { offset, size, inverse } = owners[row];
    return owners[row] === owners[column] ? inverse[(row - offset) * size + column - offset] : 0;
  };
}
