// The cells that a table is about.
import { compressResponses, isSparse, type Responses, type SparseResponses, ThetakitError } from "@thetakit/core";
import type { FittedCurves } from "../fitted-curves.js";

/** For sparse answers, whose full table may be far larger than they are. */
const MOST_CELLS = 20_000_000;

/** Person by person. `answers` is NaN where one is missing. */
export type Cells = Pick<SparseResponses, "starts" | "columns" | "answers">;

/** A cell in which the person has no trait is never among them. */
export function chooseCells(
  curves: FittedCurves,
  responses: Responses | SparseResponses,
  which: "all" | "observed" | "missing",
): Cells {
  const observed = compressResponses(responses);
  if (which === "observed") return observed;
  const { people, items } = observed;
  const count = people.length * items.length - (which === "missing" ? observed.answers.length : 0);
  if (count > MOST_CELLS && isSparse(responses)) {
    throw new ThetakitError(
      "limit-exceeded",
      `That is ${count} cells, and the most is ${MOST_CELLS}. Set "cells" to observed, or give fewer people as new data.`,
    );
  }
  const [starts, columns, answers] = [
    new Int32Array(people.length + 1),
    new Int32Array(count),
    new Float64Array(count),
  ];
  let row = 0;
  for (let person = 0, cell = 0; person < people.length; starts[++person] = row) {
    for (let item = 0; item < items.length; item++) {
      const answer =
        cell < observed.starts[person + 1] && observed.columns[cell] === item ? observed.answers[cell++] : NaN;
      if ((which === "missing" && !Number.isNaN(answer)) || curves.isPlaced?.(person, item) === false) continue;
      columns[row] = item;
      answers[row++] = answer;
    }
  }
  return { starts, columns: columns.subarray(0, row), answers: answers.subarray(0, row) };
}
