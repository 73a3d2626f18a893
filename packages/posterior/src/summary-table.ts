import type { Table } from "@thetakit/core";
import type { SummaryRow } from "./summarize.js";

const COLUMNS = {
  parameter: "parameter",
  label: "label",
  index: "index",
  estimate: "estimate",
  sd: "sd",
  lower: "lower",
  upper: "upper",
  mcse: "mcse",
  ess_bulk: "essBulk",
  ess_tail: "essTail",
  rhat: "rhat",
} as const;

/** The result of `summarize` under the columns of summary.csv, which are named as in R's posterior package. */
export function summaryTable(rows: readonly SummaryRow[]): Table {
  return { columns: Object.entries(COLUMNS).map(([name, key]) => ({ name, values: rows.map((row) => row[key]) })) };
}
