// The files that `thetakit relabel` reads.
import { existsSync } from "node:fs";
import { basename } from "node:path";
import { type Column, findColumn, quoteList, rowCount, type Table, ThetakitError } from "@thetakit/core";
import { readInput } from "@thetakit/tables";
import { readText } from "../files.js";
import { readData, readTableFile } from "../input.js";
import { note, warn } from "../terminal.js";
import { readRows } from "./columns.js";

type Groups = Record<string, Record<string, unknown>>;

/** Stan puts lines of comment before, among and after its rows. A spreadsheet's `#N/A` or `#DIV/0!` starts a row. */
const COMMENTS = /^#(?!N\/A\b|[A-Z/0]+[!?]).*\r?\n?/gm;

async function readChain(source: string, groups: Groups): Promise<Table> {
  const text = /\.csv$/i.test(source) && existsSync(source) ? readText(source) : "";
  const withoutComments = (): { name: string; bytes: Uint8Array } => ({
    name: basename(source),
    bytes: Buffer.from(text.replace(COMMENTS, "")),
  });
  const read = await (text.search(COMMENTS) >= 0
    ? readInput(withoutComments(), { ...groups.read, as: "table" })
    : readData([source], "table", groups));
  for (const message of read.notes ?? []) note(message);
  warn(read.warnings);
  return { columns: (read as Table).columns };
}

/** Several files are chains of one run: their rows follow one another, under a column `.chain`. */
export async function readDraws(sources: readonly string[], groups: Groups): Promise<Table> {
  const tables: Table[] = [];
  for (const source of sources) tables.push(await readChain(source, groups));
  if (tables.length === 1) return tables[0];
  const header = (table: Table): string => JSON.stringify(table.columns.map(({ name }) => name));
  const other = tables.findIndex((table) => header(table) !== header(tables[0]));
  if (other >= 0) {
    throw new ThetakitError(
      "invalid-data",
      `"${sources[other]}" has other columns than "${sources[0]}". Give chains of one run.`,
    );
  }
  const columns = tables[0].columns.map(({ name }, place) => ({
    name,
    values: tables.flatMap((table) => Array.from(table.columns[place].values)),
  }));
  if (findColumn(tables[0], ".chain")) return { columns };
  const chains = tables.flatMap((table, chain) => Array<number>(rowCount(table)).fill(chain + 1));
  return { columns: [{ name: ".chain", values: chains }, ...columns] };
}

const isLabelColumn = ({ values }: Column): boolean =>
  Array.from(values).every(
    (value, row) => (typeof value === "string" && Number.isNaN(Number(value))) || value === row + 1,
  );

/** One row per observation. A first column of names or row numbers, beside others, labels the rows. */
export async function readObservations(path: string): Promise<{ columns: Column[]; labels?: Column["values"] }> {
  const [first, ...rest] = (await readTableFile(path)).columns;
  if (rest.length === 0 || !isLabelColumn(first)) return { columns: [first, ...rest] };
  note(`${path}: the column "${first.name}" is taken to name the observations.`);
  return { columns: rest, labels: first.values };
}

export async function readTruth(path: string, firstLabel: number): Promise<number[]> {
  const { columns } = await readObservations(path);
  if (columns.length === 1) return readRows(columns).map(([label]) => label - firstLabel);
  throw new ThetakitError(
    "invalid-data",
    `--truth: "${path}" has the columns ${quoteList(columns.map(({ name }) => name))}. Give one column of labels.`,
  );
}

/** A file like `permutations.csv`, as labels from 0. */
export async function readPermutations(path: string): Promise<number[][]> {
  return readRows((await readTableFile(path)).columns).map((row, draw) => {
    if (row.toSorted((a, b) => a - b).every((label, place) => label === place + 1))
      return row.map((label) => label - 1);
    throw new ThetakitError(
      "invalid-data",
      `Row ${draw + 1} of "${path}" is ${quoteList(row, 12)}. It must hold each of 1 to ${row.length} once.`,
    );
  });
}
