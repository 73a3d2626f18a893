// The middle of a sandwich: how a sum of scores varies between samples (Liang and Zeger 1986; Binder 1983).
import type { Steps } from "@thetakit/core";

const ROWS_PER_STEP = 4096;

/** How rows fall into independent units. */
export interface SampledRows {
  /** A row whose weight is 0 is no unit. */
  weights: Float64Array;
  /** Each row's cluster. Without them, each row is a unit, or as many as its `copies`. */
  clusters?: Int32Array;
  copies?: Float64Array;
  /** Whether the units are a sample, so that the result is multiplied by their number over one less. */
  isSample: boolean;
}

/**
 * The covariance of a sum over rows that is 0 at the estimate, row by row, from the spread of its independent units.
 * `add` adds a row's weighted term to a unit's total, and `map` is applied to each total.
 */
export function* covarianceOfSum(
  { weights, clusters, copies, isSample }: SampledRows,
  size: number,
  add: (row: number, total: Float64Array) => void,
  map: (total: Float64Array) => Float64Array = (total) => total,
): Steps<Float64Array[]> {
  const rows = Int32Array.from(weights.keys()).filter((row) => weights[row] > 0);
  if (clusters) rows.sort((one, other) => clusters[one] - clusters[other]);
  const total = new Float64Array(size);
  const lines = Array.from(total, () => new Float64Array(size));
  let units = 0;
  for (let at = 0; at < rows.length; at++) {
    if (at % ROWS_PER_STEP === 0) yield;
    add(rows[at], total);
    if (clusters && at + 1 < rows.length && clusters[rows[at + 1]] === clusters[rows[at]]) continue;
    // Each of a row's f cases has 1 / f of its term.
    const cases = clusters ? 1 : (copies?.[rows[at]] ?? 1);
    const term = map(total);
    for (let first = 0; first < size; first++) {
      const [line, scaled] = [lines[first], term[first] / cases];
      for (let second = 0; scaled !== 0 && second <= first; second++) line[second] += scaled * term[second];
    }
    units += cases;
    total.fill(0);
  }
  const factor = isSample ? units / (units - 1) : 1;
  return lines.map((line, first) =>
    line.map((entry, second) => factor * (second <= first ? entry : lines[second][first])),
  );
}
