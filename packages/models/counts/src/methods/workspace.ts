import { createArena, type KernelBinary } from "@thetakit/simd";
import { binary } from "../generated/products.js";

/** Rows in a block. The kernel has the same figure. */
export const BLOCK = 256;

/** Every argument but `count` is in bytes. */
export interface Products {
  addProducts(vector: number, block: number, count: number, bytes: number, target: number): void;
  addCombination(coefficients: number, block: number, count: number, bytes: number, target: number): void;
  multiply(first: number, second: number, bytes: number, target: number): void;
}

export interface Workspace {
  kernel: Products;
  memory: Float64Array;
}

const products: KernelBinary<Products> = { binary };
const SMALLEST = 1 << 15;
let shared: Workspace | undefined;

/**
 * The kernel with at least so many doubles of scratch memory. All passes share it, since making one costs as much as
 * a small fit, and no pass keeps anything there or yields before it ends.
 */
export function workspace(doubles: number): Workspace {
  if (!shared || shared.memory.length < doubles) {
    const { kernel, arrays } = createArena(products, { memory: ["f64", Math.max(SMALLEST, doubles)] });
    shared = { kernel, memory: arrays.memory };
  }
  return shared;
}
