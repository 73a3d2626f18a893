// The log-likelihood as bicubic patches, for assembly/cell.ts. Patches are centred on the multiples of 1/3: from −9 to 9
// for the smaller gap (rows) and from −9 to 12 for the larger (columns). Past those ends, a likely vote's probability no
// longer changes. The table of no comes first, then that of yes.
import { logProbability } from "../likelihood.js";

const PATCHES_PER_UNIT = 3;
const REACH = 27;
const ROWS = 55;
const COLUMNS = 64;
const ORDER = 4;

/** Chebyshev's nodes on a patch, which runs from −1/2 to 1/2. */
const NODES = Array.from({ length: ORDER }, (_, node) => 0.5 * Math.cos((Math.PI * (node + 0.5)) / ORDER));

/** For each node, the coefficients of the cubic that is 1 there and 0 at the others. */
const BASIS = NODES.map((node) => {
  const [p, q, r] = NODES.filter((other) => other !== node);
  return [-p * q * r, p * q + p * r + q * r, -(p + q + r), 1].map(
    (term) => term / ((node - p) * (node - q) * (node - r)),
  );
});

/** Writes 16 coefficients, the power of the smaller gap running fastest. */
function fitPatch(patch: Float64Array, row: number, column: number, yes: boolean): void {
  patch.fill(0);
  for (let across = 0; across < ORDER; across++) {
    for (let down = 0; down < ORDER; down++) {
      const low = (row - REACH + NODES[down]) / PATCHES_PER_UNIT;
      const value = logProbability(low, (column - REACH + NODES[across]) / PATCHES_PER_UNIT, yes);
      for (let term = 0; term < patch.length; term++)
        patch[term] += value * BASIS[across][term >> 2] * BASIS[down][term & 3];
    }
  }
}

let table: Float32Array | undefined;

export function likelihoodTable(): Float32Array {
  if (table) return table;
  const patch = new Float64Array(ORDER * ORDER);
  table = new Float32Array(2 * ROWS * COLUMNS * patch.length);
  for (let line = 0; line < 2 * ROWS; line++) {
    for (let column = line % ROWS; column < COLUMNS; column++) {
      fitPatch(patch, line % ROWS, column, line >= ROWS);
      table.set(patch, (line * COLUMNS + column) * patch.length);
    }
  }
  return table;
}
