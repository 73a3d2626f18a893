import type { MethodRelabelling } from "../types.js";

/** What a method returns, before alignment. Permutations lie draw by draw. */
export interface Outcome extends Partial<
  Pick<MethodRelabelling, "iterations" | "converged" | "objective" | "estimate" | "scales" | "seed">
> {
  permutations: Int32Array;
}

/** When an iterative method stops. */
export interface Stopping {
  threshold: number;
  maxIterations: number;
}
