// The files that `thetakit relabel` reads.
import { readFile } from "node:fs/promises";
import { basename } from "node:path";
import { buffer } from "node:stream/consumers";
import { type Column, findColumn, quoteList, rowCount, type Table, ThetakitError } from "@thetakit/core";
import { type DecodeOptions, decodeText, readInput } from "@thetakit/tables";
import { readData, readTableFile } from "../input.js";
import { note, warn } from "../terminal.js";
import { count } from "../wording.js";
import { readRows } from "./columns.js";
import { readStanText } from "./stan.js";

type Groups = Record<string, Record<string, unknown>>;

export interface DrawsFile {
  table: Table;
  /** For each row of the files, in order, whether it was left out as warm-up. */
  isWarmup: boolean[];
}

/** Undefined for a workbook, and for a file that the reader of tables will refuse in its own words. */
async function textOf(bytes: Uint8Array, { read = {} }: Groups): Promise<string | undefined> {
  const { encoding, maxBytes } = read as DecodeOptions;
  return (await decodeText(bytes, { encoding, maxBytes }).catch(() => undefined))?.text;
}

async function loadBytes(source: string): Promise<Uint8Array | undefined> {
  if (source === "-") return process.stdin.isTTY ? undefined : buffer(process.stdin);
  return readFile(source).catch(() => undefined);
}

async function readChain(source: string, groups: Groups): Promise<DrawsFile> {
  const name = source === "-" ? "standard input" : basename(source);
  const given = await loadBytes(source);
  const text = given && (await textOf(given, groups));
  const stan = text !== undefined && (/\.csv$/i.test(source) || text.includes("lp__")) ? readStanText(text) : undefined;
  const warmup = stan?.isWarmup.filter(Boolean).length ?? 0;
  if (warmup > 0 && warmup === stan?.isWarmup.length) {
    throw new ThetakitError(
      "invalid-data",
      `${name} holds only ${count(warmup, "row")} of warm-up. Let Stan finish, or leave this file out.`,
    );
  }
  if (warmup > 0) note(`${name}: Left out ${count(warmup, "row")} of saved warm-up. Draws count from 1 without them.`);
  const read = await (given
    ? readInput(
        { name, bytes: stan ? Buffer.from(stan.text) : given },
        { ...groups.read, ...(stan && { encoding: "utf-8" }), as: "table" },
      )
    : readData([source], "table", groups));
  for (const message of read.notes ?? []) note(message);
  warn(read.warnings);
  const table = { columns: (read as Table).columns };
  return { table, isWarmup: warmup > 0 && stan ? stan.isWarmup : Array<boolean>(rowCount(table)).fill(false) };
}

/** Several files are chains of one run: their rows follow one another, under a column `.chain`. */
function joinChains(tables: readonly Table[], sources: readonly string[]): Table {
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

export async function readDraws(sources: readonly string[], groups: Groups): Promise<DrawsFile> {
  const files: DrawsFile[] = [];
  for (const source of sources) files.push(await readChain(source, groups));
  const tables = files.map(({ table }) => table);
  return { table: joinChains(tables, sources), isWarmup: files.flatMap(({ isWarmup }) => isWarmup) };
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

/** A file like `permutations.csv`, as labels from 0. It may have rows for the warm-up too, or not. */
export async function readPermutations(path: string, isWarmup: readonly boolean[]): Promise<number[][]> {
  const rows = readRows((await readTableFile(path)).columns).map((row, draw) => {
    if (row.toSorted((a, b) => a - b).every((label, place) => label === place + 1))
      return row.map((label) => label - 1);
    throw new ThetakitError(
      "invalid-data",
      `Row ${draw + 1} of "${path}" is ${quoteList(row, 12)}. It must hold each of 1 to ${row.length} once.`,
    );
  });
  if (rows.length !== isWarmup.length || !isWarmup.includes(true)) return rows;
  note(`${path}: Left out the rows that belong to the warm-up.`);
  return rows.filter((_, row) => !isWarmup[row]);
}
