import {
  type Cell,
  type Column,
  describeValue,
  findColumn,
  quoteList,
  type Responses,
  rowCount,
  type TableInput,
  toTable,
} from "@thetakit/core";
import { PLAIN_NUMBER } from "./cells.js";
import { Report } from "./report.js";
import type { TableFile } from "./table.js";

type Details = Partial<TableFile> & Pick<TableFile, "columns">;

/** A reader turns the id 007 into 7, so labels that are numbers match a column of numbers by value. */
function keyOf(cell: Cell, isNumeric: boolean): string {
  const text = String(cell).normalize();
  return isNumeric && PLAIN_NUMBER.test(text) ? String(Number(text)) : text;
}

/** The column that covers most labels under any of their spellings, with the labels as keys into it. */
function bestKey(
  table: Details,
  spellings: readonly (readonly Cell[])[],
): { column: Column; keys: string[] } | undefined {
  let best: { column: Column; keys: string[]; covered: number } | undefined;
  // Row numbers cover the ids 1 to n as well as the true ids do, so they come last.
  const isRowNumbers = ({ name }: Column): number => Number(/^(Column 1|row|X|Unnamed: 0)$/.test(name));
  for (const column of table.columns.toSorted((left, right) => isRowNumbers(left) - isRowNumbers(right))) {
    const present = new Set(Array.from(column.values, (cell) => keyOf(cell, false)));
    for (const labels of spellings) {
      const keys = labels.map((label) => keyOf(label, typeof column.values[0] === "number"));
      const covered = keys.filter((key) => present.has(key)).length;
      if (covered > (best?.covered ?? 0)) best = { column, keys, covered };
    }
  }
  return best;
}

function findRows(table: Details, column: Column, keys: readonly string[], report: Report): (number | undefined)[] {
  const where = (row: number): string => (table.lines ? `line ${table.lines[row]}` : `row ${row + 1}`);
  const wanted = new Set(keys);
  const rows = new Map<string, number>();
  const repeats: string[] = [];
  Array.from(column.values, (cell) => keyOf(cell, false)).forEach((key, row) => {
    const earlier = rows.get(key);
    if (earlier === undefined) rows.set(key, row);
    else if (table.columns.every(({ values }) => Object.is(values[row], values[earlier]))) {
      repeats.push(`${where(row)} repeats ${where(earlier)}`);
    } else if (wanted.has(key)) {
      throw report.error(
        `The details of ${describeValue(key)} differ on ${where(earlier)} and ${where(row)}. Keep one.`,
      );
    }
  });
  if (repeats.length > 0) report.warn("duplicate-rows", `Among the details, ${repeats.slice(0, 5).join(", ")}.`);
  return keys.map((key) => rows.get(key));
}

function takeRows({ values, ...rest }: Column, rows: readonly (number | undefined)[]): Column {
  if (values instanceof Float64Array) {
    return { ...rest, values: Float64Array.from(rows, (row) => (row === undefined ? NaN : values[row])) };
  }
  return { ...rest, values: rows.map((row) => (row === undefined ? null : values[row])) };
}

/** Adds a table about the people or items, by whichever of its columns holds their labels or Voteview's numbers. */
export function joinDetails<Data extends Omit<Responses, "values">>(
  data: Data,
  unit: "people" | "items",
  input?: TableInput,
): Data {
  if (!input) return data;
  const table: Details = toTable(input);
  const report = new Report(table.name);
  const [labels, field] = [data[unit], unit === "people" ? "personDetails" : "itemDetails"] as const;
  const ids = findColumn(data[field], unit === "people" ? "icpsrLegis" : "rollnumber")?.values;
  const key = bestKey(table, ids ? [labels, Array.from(ids)] : [labels]);
  const isNumbered = labels.every((label, place) => /^(?:Person|Item|Vote) (\d+)$/.exec(label)?.[1] === `${place + 1}`);
  if (!key && !(isNumbered && rowCount(table) === labels.length)) {
    throw report.error(
      `No column of the details holds the labels of the ${unit}, such as ${quoteList(labels, 3)}. Add one.`,
    );
  }
  const rows = key ? findRows(table, key.column, key.keys, report) : [...labels.keys()];
  report.note(`Joined details of the ${unit} ${key ? `by "${key.column.name}"` : "in the order of the rows"}.`);
  const unmatched = labels.filter((_, place) => rows[place] === undefined);
  if (unmatched.length > 0) report.warn("missing-details", `There are no details for ${quoteList(unmatched)}.`);

  const added = table.columns.filter((column) => column !== key?.column).map((column) => takeRows(column, rows));
  const kept = data[field]?.columns.filter(({ name }) => !added.some((column) => column.name === name)) ?? [];
  return {
    ...data,
    [field]: { columns: [...kept, ...added] },
    notes: [...(data.notes ?? []), ...(table.notes ?? []), ...report.notes],
    warnings: [...(data.warnings ?? []), ...(table.warnings ?? []), ...report.warnings],
  };
}
