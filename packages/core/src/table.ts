import { quoteList, ThetakitError } from "./errors.js";
import { placeOfLabel } from "./labels.js";

/** One cell of a table. `null` and `NaN` both mean blank. */
export type Cell = string | number | boolean | null;

export interface Column {
  name: string;
  values: readonly Cell[] | Float64Array;
  /** The order of a factor's levels, where it is not the sorted one. */
  levels?: readonly string[];
  /** Whether the levels are ranked. */
  ordered?: boolean;
}

/** Named columns of equal length: covariates, details of people and items, and tidy results. */
export interface Table {
  columns: readonly Column[];
}

/** A table, or one object per row. */
export type TableInput = Table | readonly object[];

export function rowCount(table: Table): number {
  return table.columns.at(0)?.values.length ?? 0;
}

/** The column of that name, or else the only one that has it in another case. */
export function findColumn(table: Table | undefined, name: string): Column | undefined {
  const columns = table?.columns ?? [];
  const names = columns.map((column) => column.name);
  const place = placeOfLabel(names, name);
  return place < 0 ? undefined : columns[place];
}

/** The rows at `rows`, in that order. */
export function selectRows(table: Table, rows: ArrayLike<number>): Table {
  return {
    columns: table.columns.map(({ values, ...rest }) => ({
      ...rest,
      values:
        values instanceof Float64Array
          ? Float64Array.from(rows, (row) => values[row])
          : Array.from(rows, (row) => values[row]),
    })),
  };
}

/** One object per row, as `console.table` and plotting libraries want them. */
export function toRows(table: Table): Record<string, Cell>[] {
  return Array.from({ length: rowCount(table) }, (_, row) =>
    Object.fromEntries(table.columns.map(({ name, values }) => [name, values[row]])),
  );
}

function fromRows(rows: readonly object[]): Table {
  const names = new Set<string>();
  rows.forEach((row: unknown, place) => {
    if (typeof row !== "object" || row === null) {
      throw new ThetakitError("invalid-data", `Row ${place + 1} is not an object. Give one object per row.`);
    }
    for (const name of Object.keys(row)) names.add(name);
  });
  const cell = (row: object, name: string): Cell =>
    Object.hasOwn(row, name) ? ((row as Record<string, Cell | undefined>)[name] ?? null) : null;
  return { columns: [...names].map((name) => ({ name, values: rows.map((row) => cell(row, name)) })) };
}

/** Checks a table, or builds one from rows. A key that a row lacks is blank there. */
export function toTable(input: TableInput): Table {
  if (Array.isArray(input)) return fromRows(input as readonly object[]);
  const table = input as Table;
  if (!Array.isArray((input as Partial<Table> | null)?.columns)) {
    throw new ThetakitError(
      "invalid-data",
      "Expected a table: { columns: [{ name, values }] }, or one object per row.",
    );
  }
  const malformed = table.columns.findIndex(
    (column: Partial<Column> | null | undefined) =>
      typeof column?.name !== "string" || !(Array.isArray(column.values) || ArrayBuffer.isView(column.values)),
  );
  if (malformed >= 0) {
    throw new ThetakitError("invalid-data", `Column ${malformed + 1} lacks a name or a list of values. Give both.`);
  }
  const names = table.columns.map((column) => column.name);
  const repeated = names.filter((name, place) => names.indexOf(name) !== place);
  if (repeated.length > 0) {
    throw new ThetakitError("invalid-data", `The table repeats the column name ${quoteList(repeated)}. Rename one.`);
  }
  for (const { name, values } of table.columns) {
    if (values.length !== rowCount(table)) {
      throw new ThetakitError(
        "invalid-data",
        `Column "${name}" has ${values.length} rows but "${names[0]}" has ${rowCount(table)}. Fill gaps with null.`,
      );
    }
  }
  return table;
}
