import { createArena, type KernelBinary, padToLanes } from "@thetakit/simd";
import { binary } from "../generated/dense.js";

const denseKernel: KernelBinary<{
  dot(left: number, right: number, bytes: number): number;
  addScaled(target: number, source: number, scale: number, bytes: number): void;
}> = { binary };

/** A float64 matrix with `dot` and `addScaled` as vector kernels: they are the inner loops of the standard errors. */
export interface DenseRows {
  rows: Float64Array[];
  dot(left: number, right: number): number;
  addScaled(target: number, source: number, scale: number): void;
}

export function createDenseRows(count: number, length: number): DenseRows {
  const stride = padToLanes(length);
  const { kernel, arrays } = createArena(denseKernel, { values: ["f64", count * stride] });
  const rows = Array.from({ length: count }, (_, row) => arrays.values.subarray(row * stride, row * stride + length));
  const pointers = rows.map((row) => row.byteOffset);
  return {
    rows,
    dot: (left, right) => kernel.dot(pointers[left], pointers[right], 8 * stride),
    addScaled(target, source, scale) {
      kernel.addScaled(pointers[target], pointers[source], scale, 8 * stride);
    },
  };
}
