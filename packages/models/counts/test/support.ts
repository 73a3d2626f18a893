import { loadTable } from "@thetakit/datasets";
import { Random } from "@thetakit/distributions";

export const FULL = "art ~ fem + mar + kid5 + phd + ment";
export const bioChemists = await loadTable("bioChemists");

const numbered = (value) => Array.from({ length: 915 }, (_, row) => value(row + 1));

/** With the artificial weights, exposures and clusters that the reference fits use. */
export const weighted = {
  columns: [
    ...bioChemists.columns,
    { name: "w", values: numbered((row) => 1 + (row % 3)) },
    { name: "expo", values: numbered((row) => 1 + (row % 4) / 4) },
    { name: "survey", values: numbered((row) => 400 + 37.5 * (row % 29)) },
    { name: "school", values: numbered((row) => (row * 7) % 61) },
  ],
};

export const column = (table, name) => Array.from(table.columns.find((candidate) => candidate.name === name).values);

/** The columns after `row`, as one array per row. */
export const byRow = (table, rows) => rows.map((row) => table.columns.slice(1).map(({ values }) => values[row]));

export const fromColumns = (columns) => ({
  columns: Object.entries(columns).map(([name, values]) => ({ name, values })),
});

/** `draw(random, x, row)` makes each row's response from a standard normal x. */
export function simulate(rows, draw, seed = 1) {
  const random = new Random(seed);
  const x = Float64Array.from({ length: rows }, () => random.normal());
  return fromColumns({ y: x.map((value, row) => draw(random, value, row)), x });
}
