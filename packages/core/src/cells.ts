// What the predictions of all models of people and items have in common.
import { option } from "./options.js";
import type { Responses } from "./responses.js";
import type { Column } from "./table.js";

/** The option `cells` of a prediction. */
export const cellsOption = /* @__PURE__ */ option.choice("Which cells to predict.", ["all", "observed", "missing"], {
  default: "all",
});

/** The places in `values` of all cells, the observed or the missing ones, in rising order. */
export function listCells({ values }: Responses, which: "all" | "observed" | "missing"): Int32Array {
  return new Int32Array(values.length)
    .map((_, cell) => cell)
    .filter((cell) => which === "all" || Number.isNaN(values[cell]) === (which === "missing"));
}

/** The columns `person`, `item` and `observed` of a table with one row per given cell. */
export function cellColumns({ people, items, values }: Responses, cells: ArrayLike<number>): Column[] {
  return [
    { name: "person", values: Array.from(cells, (cell) => people[Math.floor(cell / items.length)]) },
    { name: "item", values: Array.from(cells, (cell) => items[cell % items.length]) },
    { name: "observed", values: Float64Array.from(cells, (cell) => values[cell]) },
  ];
}

/** The columns `expected`, `median` and `probability[CODE]`, from one list of probabilities per category. */
export function categoryColumns(probabilities: readonly Float64Array[], lowestCode: number): Column[] {
  const expected = probabilities[0].map((_, row) =>
    probabilities.reduce((sum, column, category) => sum + category * column[row], lowestCode),
  );
  const median = probabilities[0].map((first, row) => {
    let category = 0;
    for (let below = first; below < 0.5 && category < probabilities.length - 1;)
      below += probabilities[++category][row];
    return lowestCode + category;
  });
  return [
    { name: "expected", values: expected },
    { name: "median", values: median },
    ...probabilities.map((values, category) => ({ name: `probability[${lowestCode + category}]`, values })),
  ];
}
