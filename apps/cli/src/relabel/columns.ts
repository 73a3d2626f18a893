// Finds a sampler's variables among the columns of its draws, and puts relabelled values back.
import { type Column, describeValue, quoteList, rowCount, type Table, ThetakitError } from "@thetakit/core";
import { usageError } from "../failure.js";

/** The columns of one variable, as `[row][column]` of its indices. A single index gives rows of one. */
export type Grid = Column[][];

/** What follows the name: `[1,2]`, `.1.2`, R's `.1.2.`, `__1_2`, or bare digits. */
const INDICES = /^(?:\[\s*\d+\s*(?:,\s*\d+\s*)*\]|(?:\.\d+)+\.?|_{0,2}\d+(?:_\d+)*)$/;

const invalid = (message: string): ThetakitError => new ThetakitError("invalid-data", message);

function rankOf(indices: readonly number[]): Map<number, number> {
  const lowest = Math.min(1, ...new Set(indices));
  return new Map(indices.map((index) => [index, index - lowest]));
}

/** The variable as the file spells it. Samplers tell `Sigma` from `sigma`, so case is ignored only where it cannot matter. */
function spellAsFile(table: Table, given: string, flag: string): string {
  const indexed = table.columns.filter(({ name }) => INDICES.test(name.slice(given.length)));
  const stems = new Set(indexed.map(({ name }) => name.slice(0, given.length)));
  if (stems.has(given)) return given;
  const alike = [...stems].filter((stem) => stem.toLowerCase() === given.toLowerCase());
  if (alike.length > 1) throw usageError(`${flag}: "${given}" could be ${quoteList(alike)}. Spell it as one of them.`);
  return alike.at(0) ?? given;
}

/** Indices may start at 0 or 1, and columns may come in any order. `rowIndex` says which index gives the rows. */
export function findGrid(table: Table, given: string, flag: string, rowIndex = 0): Grid {
  const name = spellAsFile(table, given, flag);
  const matches = table.columns.flatMap((column) => {
    const suffix = column.name.slice(name.length);
    if (!column.name.startsWith(name) || !INDICES.test(suffix)) return [];
    return { column, indices: (suffix.match(/\d+/g) ?? []).map(Number), isBare: /^[_\d]/.test(suffix) };
  });
  if (matches.length === 0) {
    const stems = new Set(table.columns.map((column) => column.name.replace(/[[\]\d.,_\s]+$/, "")));
    throw usageError(
      `${flag}: no column is named like ${name}[1], ${name}.1 or ${name}1. The draws have ${quoteList([...stems], 12)}.`,
    );
  }
  // Beside sigma[1], a column sigma2 is another variable.
  const found = matches.some(({ isBare }) => !isBare) ? matches.filter(({ isBare }) => !isBare) : matches;
  if (found.some(({ indices }) => indices.length > 2 || indices.length !== found[0].indices.length)) {
    throw invalid(`${flag}: the columns of "${name}" must all have one index, or all two. Rename or omit the others.`);
  }
  const pairs = found.map(({ indices }) =>
    indices.length === 1 ? [indices[0], 1] : [indices[rowIndex], indices[1 - rowIndex]],
  );
  const [rows, columns] = [0, 1].map((side) => rankOf(pairs.map((pair) => pair[side])));
  const isWhole = (ranks: Map<number, number>): boolean => [...ranks.values()].every((rank) => rank < ranks.size);
  const distinct = new Set(pairs.map(String)).size;
  if (!isWhole(rows) || !isWhole(columns) || distinct !== found.length || distinct !== rows.size * columns.size) {
    throw invalid(
      `${flag}: the ${found.length} columns of "${name}" skip or repeat an index. Give one column for each, from the first on.`,
    );
  }
  const grid: Grid = Array.from({ length: rows.size }, () => []);
  pairs.forEach(([row, column], place) => (grid[rows.get(row) ?? 0][columns.get(column) ?? 0] = found[place].column));
  return grid;
}

export function numberAt({ name, values }: Column, row: number): number {
  const value = values[row];
  // One stray word makes the reader keep a whole column as text.
  const number = typeof value === "string" && value.trim() !== "" ? Number(value) : value;
  if (typeof number === "number" && Number.isFinite(number)) return number;
  const found = value === null || Number.isNaN(value) ? "a blank" : describeValue(value);
  throw invalid(`Found ${found} in row ${row + 1}, column "${name}". Give a finite number.`);
}

/** One array per row of the table. */
export function readRows(columns: readonly Column[]): number[][] {
  return Array.from({ length: rowCount({ columns }) }, (_, row) => columns.map((column) => numberAt(column, row)));
}

/** `[draw][row][column]`. */
export function readGrid(grid: Grid): number[][][] {
  return Array.from(grid[0][0].values, (_, draw) => grid.map((row) => row.map((column) => numberAt(column, draw))));
}

/** Labels from 0. They count from 1 in the file unless there is a 0, and no label that only counting from 1 allows. */
export function readLabels(
  columns: readonly Column[],
  components: number | undefined,
  given: number | undefined,
): { labels: number[][]; first: number } {
  const rows = readRows(columns);
  const has = (label: number | undefined): boolean => rows.some((row) => row.some((value) => value === label));
  const first = given ?? (has(0) && !has(components) ? 0 : 1);
  const last = first + (components ?? Infinity) - 1;
  const labels = rows.map((row, draw) =>
    row.map((label, place) => {
      if (Number.isInteger(label) && label >= first && label <= last) return label - first;
      throw invalid(
        `Found ${label} in row ${draw + 1}, column "${columns[place].name}". ` +
          `Labels must be whole numbers from ${first}${components ? ` to ${last}` : ""}.`,
      );
    }),
  );
  return { labels, first };
}

/** The table with new values, by draw, for some of its columns. */
export function replaceColumns(table: Table, replacements: ReadonlyMap<Column, (draw: number) => number>): Table {
  return {
    columns: table.columns.map((column) => {
      const valueAt = replacements.get(column);
      if (!valueAt) return column;
      return { name: column.name, values: new Float64Array(column.values.length).map((_, draw) => valueAt(draw)) };
    }),
  };
}
