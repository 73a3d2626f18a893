import { option, parseOptions, ThetakitError, type Cell, type Column } from "@thetakit/core";
import { cellsToFactor, type Factor } from "@thetakit/formula";

/** Values, or a table's column, whose `levels` then give the order. */
type Variable = readonly Cell[] | Float64Array | Column;

const frequencyOptions = {
  within: option.choice("Whether proportions add up to 1 in each row or in each column", ["rows", "columns"], {
    default: "rows",
  }),
  digits: option.integer("Decimals of the proportions in the text", { min: 0, max: 15, default: 2 }),
  rowTotals: option.boolean("End each line of the text with the row's share and total", { default: false }),
  columnTotals: option.boolean("End the text with the columns' shares and totals", { default: false }),
};

export interface FrequencyTableOptions {
  /** A second variable, for the columns. */
  by?: Variable;
  /** Whether proportions add up to 1 in each row (the default) or in each column. */
  within?: "rows" | "columns";
  /** Decimals of the proportions in `text`. Default 2. */
  digits?: number;
  /** Whether `text` shows these margins. */
  rowTotals?: boolean;
  columnTotals?: boolean;
}

export interface Frequency {
  level: string;
  count: number;
  proportion: number;
}

export interface FrequencyTable {
  /** The levels of the first variable. */
  rows: Frequency[];
  /** The levels of `by`, and each pair of levels; both empty without it. */
  columns: Frequency[];
  cells: { row: string; column: string; count: number; proportion: number }[];
  total: number;
  /** Cases left out for a blank. */
  blanks: number;
  /** Tab-separated: lines of proportions, each above its line of counts. */
  text: string;
}

const MOST_CELLS = 1_000_000;

function readVariable(variable: Variable): Factor {
  if (Array.isArray(variable) || variable instanceof Float64Array)
    return cellsToFactor("the variable", variable as Cell[]);
  const column = variable as Partial<Column> | null | undefined;
  if (typeof column?.values === "object")
    return cellsToFactor(column.name ?? "the variable", column.values, column.levels);
  throw new ThetakitError("invalid-data", "The variable is not a list. Give a list of values or a table's column.");
}

function layOut(
  table: Omit<FrequencyTable, "text">,
  { digits, rowTotals, columnTotals }: Required<Omit<FrequencyTableOptions, "by">>,
): string {
  const { rows, columns, cells, total } = table;
  const shares = (list: { proportion: number }[]): number[] =>
    list.map(({ proportion }) => Number(proportion.toFixed(digits)));
  const counts = (list: { count: number }[]): number[] => list.map(({ count }) => count);
  const join = (lines: (string | number)[][]): string => lines.map((line) => line.join("\t")).join("\n");
  if (columns.length === 0) return join([rows.map(({ level }) => level), shares(rows), counts(rows)]);
  const body = rows.flatMap((row, place) => {
    const line = [...cells.slice(place * columns.length, (place + 1) * columns.length), ...(rowTotals ? [row] : [])];
    return [
      [row.level, ...shares(line)],
      ["", ...counts(line)],
    ];
  });
  const foot = columnTotals ? [[], ["", ...shares(columns)], ["", ...counts(columns), total]] : [];
  return join([["", ...columns.map(({ level }) => level)], ...body, ...foot]);
}

/** Counts and proportions of one variable, or of two over their complete pairs. */
export function frequencyTable(variable: Variable, { by, ...options }: FrequencyTableOptions = {}): FrequencyTable {
  const settings = parseOptions(frequencyOptions, options);
  const first = readVariable(variable);
  const second = by ? readVariable(by) : { levels: [""], values: new Float64Array(first.values.length) };
  if (second.values.length !== first.values.length) {
    const lengths = `${first.values.length} and ${second.values.length}`;
    throw new ThetakitError("invalid-data", `The variables have ${lengths} values. Give one of each per case.`);
  }
  if (first.levels.length * second.levels.length > MOST_CELLS) {
    throw new ThetakitError(
      "limit-exceeded",
      `The table passes the limit of ${MOST_CELLS} cells. Group the values first.`,
    );
  }
  const counts = first.levels.map(() => second.levels.map(() => 0));
  let total = 0;
  first.values.forEach((row, place) => {
    if (Number.isNaN(row + second.values[place])) return;
    counts[row][second.values[place]]++;
    total++;
  });
  if (total === 0)
    throw new ThetakitError("invalid-data", "Every case has a blank, so there is nothing to count. Check the data.");
  const margin = (level: string, line: number[]): Frequency => {
    const count = line.reduce((sum, cell) => sum + cell, 0);
    return { level, count, proportion: count / total };
  };
  const rows = first.levels.map((level, row) => margin(level, counts[row]));
  const columns = by
    ? second.levels.map((level, column) =>
        margin(
          level,
          counts.map((line) => line[column]),
        ),
      )
    : [];
  const cells = rows.flatMap((row, down) =>
    columns.map((column, across) => {
      const count = counts[down][across];
      return {
        row: row.level,
        column: column.level,
        count,
        proportion: count / (settings.within === "rows" ? row : column).count,
      };
    }),
  );
  const table = { rows, columns, cells, total, blanks: first.values.length - total };
  return { ...table, text: layOut(table, settings) };
}
