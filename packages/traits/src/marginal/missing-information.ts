// What is lost by not knowing the traits: the sum over people of the posterior covariance of their scores (Louis 1982).
// A score is smooth across a person's posterior, so its projections on a few orthonormal polynomials hold nearly all
// of that covariance, and what they leave is measured.
import type { Steps } from "@thetakit/core";
import { createArena, type KernelBinary } from "@thetakit/simd";
import { binary } from "../generated/products.js";
import type { Scores } from "./derivatives.js";
import type { Integrator } from "./integrator.js";
import { forEachRow } from "./patterns.js";

const products: KernelBinary<Record<"project" | "addOuterProducts", (...values: number[]) => void>> = { binary };

/** The kernel takes so many polynomials at a time. */
const BATCH = 4;
/** Nodes in a posterior's tails that hold less than this share are left out. */
const NEGLIGIBLE = 1e-8;

export interface MissingInformation {
  /** Row by row. */
  matrix: Float64Array;
  /** The diagonal of the part that the polynomials do not hold. */
  remainder: Float64Array;
}

/** One person's posterior, on an even number of the nodes that matter. */
class Window {
  first = 0;
  length = 0;
  /** Each polynomial in turn, after a row of zeros. */
  private readonly polynomials: Float64Array;

  /** `basis` gets a row of the weights, and one of the weights times each polynomial. */
  constructor(
    private readonly basis: Float64Array,
    private readonly nodes: number,
    private readonly degrees: number,
  ) {
    this.polynomials = new Float64Array((degrees + 2) * nodes).fill(1, nodes, 2 * nodes);
  }

  /** By the recurrence of Stieltjes. */
  set(weights: Float64Array, total: number): void {
    const { basis, nodes, polynomials } = this;
    let first = 0;
    let end = nodes;
    while (weights[first] + weights[first + 1] < NEGLIGIBLE * total) first += 2;
    while (weights[end - 2] + weights[end - 1] < NEGLIGIBLE * total) end -= 2;
    const length = (this.length = end - (this.first = first));
    let kept = 0;
    for (let node = first; node < end; node++) kept += weights[node];
    for (let node = 0; node < length; node++) basis[node] = weights[first + node] * (1 / kept);
    for (let row = nodes, norm = 0; row <= this.degrees * nodes; row += nodes) {
      let centre = 0;
      let squares = 0;
      for (let node = 0; node < length; node++) centre += basis[row - nodes + node] * polynomials[row + node] * node;
      for (let node = 0; node < length; node++) {
        const value = (node - centre) * polynomials[row + node] - norm * polynomials[row - nodes + node];
        squares += basis[node] * value * (polynomials[row + nodes + node] = value);
      }
      norm = Math.sqrt(squares);
      // A posterior on fewer nodes than the degree leaves only rounding.
      const scale = norm > 1e-6 ? 1 / norm : 0;
      for (let node = 0; node < length; node++)
        basis[row + node] = basis[node] * (polynomials[row + nodes + node] *= scale);
    }
  }
}

/** After a pass. `rows` has an entry for each row of the table that is not a joined one; `degrees` is a multiple of 4. */
export function* missingInformation(
  integrator: Integrator,
  rows: readonly Scores[],
  degrees: number,
): Steps<MissingInformation> {
  const { design, patterns, grid, weights, regression, traits } = integrator;
  const [{ size }, { nodes }, shared] = [design, grid, design.blocks[design.items.length]];
  const even = size + (size % 2);
  // A shared coordinate's score is a sum over a person's items, which is gathered in a last row.
  const all = [
    ...rows,
    { places: Array.from({ length: shared.size }, (_, index) => shared.offset + index), values: [] },
  ];
  const starts = new Int32Array(all.length + 1);
  all.forEach(({ places }, row) => (starts[row + 1] = starts[row] + places.length));
  const ownEnds = Int32Array.from(
    rows,
    ({ places }, row) => starts[row] + places.filter((place) => place < shared.offset).length,
  );
  const { kernel, arrays } = createArena(products, {
    sums: ["f64", even * even],
    vectors: ["f64", degrees * even],
    remainder: ["f64", size],
    basis: ["f64", (degrees + 1) * nodes],
    scores: ["f64", starts[all.length] * nodes],
    places: ["i32", Int32Array.from(all.flatMap(({ places }) => places))],
  });
  const { sums, vectors, remainder, basis, scores, places } = arrays;
  all.forEach(({ values }, row) => {
    scores.set(values, starts[row] * nodes);
  });
  const [scoresAt, placesAt, basisAt, vectorsAt, remainderAt] = [scores, places, basis, vectors, remainder].map(
    ({ byteOffset }) => byteOffset,
  );
  const window = new Window(basis, nodes, degrees);
  const gathered = starts[rows.length];

  function project(from: number, to: number, pattern: number): void {
    const own = scoresAt + 8 * (from * nodes + window.first);
    for (let degree = 0; degree < degrees; degree += BATCH) {
      kernel.project(
        own,
        placesAt + 4 * from,
        placesAt + 4 * to,
        8 * nodes,
        basisAt + 8 * degree * nodes,
        8 * window.length,
        patterns.frequencies[pattern],
        vectorsAt + 8 * degree * even,
        even,
        remainderAt,
        Number(degree === 0),
      );
    }
  }

  function addRow(row: number, pattern: number): void {
    project(starts[row], ownEnds[row], pattern);
    for (let own = ownEnds[row]; own < starts[row + 1]; own++) {
      const target = (gathered + places[own] - shared.offset) * nodes;
      for (let node = window.first; node < window.first + window.length; node++)
        scores[target + node] += scores[own * nodes + node];
    }
  }

  for (let pattern = 0; pattern < patterns.frequencies.length; pattern++) {
    window.set(weights, integrator.weigh(pattern));
    vectors.fill(0);
    scores.fill(0, gathered * nodes);
    forEachRow(patterns, integrator.listOf(pattern), (row) => {
      addRow(row, pattern);
    });
    regression?.addScores(
      pattern,
      traits,
      window.first,
      window.first + window.length,
      scores,
      (gathered - shared.offset) * nodes,
    );
    project(gathered, places.length, pattern);
    for (let degree = 0; degree < degrees; degree += BATCH)
      kernel.addOuterProducts(sums.byteOffset, vectorsAt + 8 * degree * even, even);
    if (pattern % 256 === 0) yield;
  }
  const matrix = new Float64Array(size * size);
  for (let row = 0; row < size; row++) {
    for (let column = 0; column <= row; column++)
      matrix[row * size + column] = matrix[column * size + row] = sums[row * even + column];
  }
  return { matrix, remainder: remainder.slice() };
}
