import { createArena, type KernelBinary, padToLanes } from "@thetakit/simd";
import { binary } from "../generated/quadrature.js";
import type { Grid } from "./grid.js";

interface QuadratureKernel {
  integrate(
    cells: number,
    items: number,
    logWeights: number,
    tables: number,
    counts: number,
    posterior: number,
    rowBytes: number,
  ): number;
}

const quadrature: KernelBinary<QuadratureKernel> = { binary };

/** People's posteriors over a grid. Tables and counts have one array per item, at `category * nodes + node`. */
export interface Integrator {
  /** Takes log probabilities, and returns the log marginal likelihood of all answers. */
  integrate(tables: readonly Float64Array[]): number;
  /** A view of one person's posterior at the last `integrate`. */
  posteriorOf(person: number): Float64Array;
  /** Writes the expected numbers of answers at the last `integrate`. */
  readCounts(counts: readonly Float64Array[]): void;
}

export function createIntegrator(
  values: Float64Array,
  categories: ArrayLike<number>,
  { logWeights }: Grid,
): Integrator {
  const items = categories.length;
  const people = values.length / items;
  const nodes = logWeights.length;
  const stride = padToLanes(nodes, 2);
  const firstRows = new Int32Array(items + 1);
  for (let item = 0; item < items; item++) firstRows[item + 1] = firstRows[item] + categories[item];
  const { kernel, arrays } = createArena(quadrature, {
    cells: ["i32", values.length],
    logWeights: ["f64", stride],
    tables: ["f64", firstRows[items] * stride],
    counts: ["f64", firstRows[items] * stride],
    posteriors: ["f64", people * stride],
  });
  arrays.logWeights.fill(-Infinity).set(logWeights);
  for (let cell = 0; cell < values.length; cell++) {
    arrays.cells[cell] = values[cell] >= 0 ? 8 * stride * (firstRows[cell % items] + values[cell]) : -1;
  }
  const [cellsAt, weightsAt, tablesAt, countsAt, posteriorsAt] = Object.values(arrays).map((array) => array.byteOffset);
  const eachRow = (visit: (item: number, from: number, at: number) => void): void => {
    for (let item = 0; item < items; item++) {
      for (let category = 0; category < categories[item]; category++)
        visit(item, category * nodes, (firstRows[item] + category) * stride);
    }
  };
  return {
    integrate(tables) {
      eachRow((item, from, at) => {
        arrays.tables.set(tables[item].subarray(from, from + nodes), at);
      });
      arrays.counts.fill(0);
      let total = 0;
      for (let person = 0; person < people; person++) {
        total += kernel.integrate(
          cellsAt + 4 * items * person,
          items,
          weightsAt,
          tablesAt,
          countsAt,
          posteriorsAt + 8 * stride * person,
          8 * stride,
        );
      }
      return total;
    },
    posteriorOf: (person) => arrays.posteriors.subarray(person * stride, person * stride + nodes),
    readCounts(counts) {
      eachRow((item, from, at) => {
        counts[item].set(arrays.counts.subarray(at, at + nodes), from);
      });
    },
  };
}
