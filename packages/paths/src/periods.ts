import {
  type Cell,
  describeValue,
  findColumn,
  quoteList,
  type Responses,
  type TableInput,
  ThetakitError,
  toTable,
} from "@thetakit/core";

/** One whole number per item, or a table of item labels with a column `period`. */
export type PeriodsInput = readonly number[] | TableInput;

const LARGEST_PERIOD = 2147483647;

function isPerItem(given: PeriodsInput): given is readonly number[] {
  return Array.isArray(given) && given.every((entry) => typeof entry !== "object" || entry === null);
}

function lookUp(items: readonly string[], given: TableInput): Cell[] {
  const table = toTable(given);
  const periods = findColumn(table, "period");
  const labels = findColumn(table, "item") ?? table.columns.find((column) => column !== periods);
  if (!periods || !labels) {
    const names = quoteList(table.columns.map((column) => column.name));
    throw new ThetakitError(
      "invalid-option",
      `Option "periods" has the columns ${names}. Give item labels first, and a column named "period".`,
    );
  }
  const byLabel = new Map<string, Cell>();
  for (let row = 0; row < labels.values.length; row++) {
    const [label, period] = [String(labels.values[row]), periods.values[row]];
    if (byLabel.has(label) && !Object.is(byLabel.get(label), period)) {
      throw new ThetakitError("invalid-option", `Option "periods" gives item "${label}" two periods. Keep one.`);
    }
    byLabel.set(label, period);
  }
  const absent = items.filter((item) => !byLabel.has(item));
  if (absent.length > 0) {
    throw new ThetakitError(
      "invalid-option",
      `Option "periods" has no row for ${quoteList(absent)} in its column "${labels.name}". Give every item a period.`,
    );
  }
  return items.map((item) => byLabel.get(item) ?? null);
}

function findPeriods({ items, itemDetails }: Responses, given: PeriodsInput | undefined): ArrayLike<Cell> {
  if (given === undefined) {
    const column = findColumn(itemDetails, "period");
    if (column) return column.values;
    throw new ThetakitError(
      "invalid-option",
      `A dynamic model needs the period of each item. Give the option "periods", or item details with a column "period".`,
    );
  }
  if (!isPerItem(given)) return lookUp(items, given);
  if (given.length === items.length) return given;
  throw new ThetakitError(
    "invalid-option",
    `Option "periods" has ${given.length} values for ${items.length} items. Give one per item, or a table by item label.`,
  );
}

/** The period of each item, from the option or else from the `period` column of the items' details. */
export function readPeriods(responses: Responses, given: PeriodsInput | undefined): Int32Array {
  return Int32Array.from(findPeriods(responses, given), (cell, item) => {
    const period = typeof cell === "string" && cell.trim() !== "" ? Number(cell) : cell;
    if (typeof period === "number" && Number.isInteger(period) && Math.abs(period) <= LARGEST_PERIOD) return period;
    throw new ThetakitError(
      given === undefined ? "invalid-data" : "invalid-option",
      `${given === undefined ? 'The column "period"' : 'Option "periods"'} has ${describeValue(cell)} for item "${responses.items[item]}". Give a whole number, such as a year.`,
    );
  });
}
