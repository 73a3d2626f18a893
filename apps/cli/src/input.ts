// From the <data> operand, which is files, "-" or the name of an example, to what a model takes.
import { existsSync, statSync } from "node:fs";
import {
  findColumn,
  isRollcall,
  type OptionSchema,
  quoteList,
  type Responses,
  type SparseResponses,
  type Table,
  ThetakitError,
  toResponses,
} from "@thetakit/core";
import { listDatasets, loadDataset } from "@thetakit/datasets";
import { formatCsv, type InputKind, readInput, type ReaderOptions, type Reading } from "@thetakit/tables";
import { fileReaderOptions, readInputFile } from "@thetakit/tables/node";
import { usageError } from "./failure.js";
import { applyFilters, filteredDetails, filterOptions, personFilterOptions } from "./filters.js";
import type { FlagGroup } from "./flag-group.js";
import { withLabels, wideTable } from "./matrix-tables.js";
import { note, warn } from "./terminal.js";

export type Data = (Responses | Table) & Pick<Responses, "notes" | "warnings" | "dropped">;

type Groups = Partial<Record<string, Record<string, unknown>>>;

export const DATA_HELP =
  "A file, - for standard input, or an example such as s109. Several files of answers or votes are joined";

const TABLE_OPTIONS = [
  "encoding",
  "maxBytes",
  "sheet",
  "delimiter",
  "decimal",
  "skip",
  "header",
  "missing",
  "columns",
  "omit",
  "maxCells",
];

/** The flags that read and filter data of one kind or of any. */
export function inputGroups(kind?: InputKind): FlagGroup[] {
  const all = Object.entries(fileReaderOptions as OptionSchema);
  const options = Object.fromEntries(all.filter(([name]) => kind !== "table" || TABLE_OPTIONS.includes(name)));
  const filters =
    kind === "responses"
      ? { key: "filter", title: "Filtering people", options: personFilterOptions }
      : { key: "filter", title: "Filtering people and roll calls", options: filterOptions };
  return [{ key: "read", title: "Reading data", options }, ...(kind === "table" ? [] : [filters])];
}

/** A table that is no model's data: the value of a flag, or a list of jobs. */
export async function readTableFile(path: string, as: "table" | "key" = "table"): Promise<Table> {
  const { columns, notes, warnings } = await readInputFile(path, { as });
  for (const message of notes) note(message);
  warn(warnings);
  return { columns };
}

const asFile = (name: string, table: Table): { name: string; bytes: Uint8Array } => ({
  name,
  bytes: Buffer.from(formatCsv(table)),
});

/** Reading flags act on an example as on a file, by way of its CSV. */
async function rereadExample(
  name: string,
  example: Responses | Table,
  kind: InputKind,
  options: ReaderOptions,
): Promise<Data> {
  if ("columns" in example) {
    const read = await readInput(asFile(name, example), { ...options, as: kind });
    if (!("columns" in read)) return read;
    return { ...read, columns: read.columns.map((column) => ({ ...findColumn(example, column.name), ...column })) };
  }
  const isRecoded = options.yea !== undefined || options.nay !== undefined;
  const { people, items, personDetails, itemDetails } = example;
  const source = isRollcall(example) && !isRecoded ? toResponses(example) : example;
  return readInput(asFile(name, wideTable(source)), {
    ...(personDetails && !options.transpose && { personDetails: withLabels(people, personDetails) }),
    ...(itemDetails && !options.transpose && { itemDetails: withLabels(items, itemDetails) }),
    ...options,
    as: kind,
  });
}

async function readExample(name: string, { as, ...implied }: Reading, options: ReaderOptions): Promise<Data> {
  const kind = as === "sparse" ? "responses" : as;
  const example = await loadDataset(name);
  const isTable = "columns" in example;
  const lacksDetails = !isTable && implied.neededDetails?.some((detail) => !findColumn(example.personDetails, detail));
  if (Object.keys(options).length > 0 || lacksDetails || (kind === "votes" && !isRollcall(example) && !isTable)) {
    return rereadExample(name, example, kind, { ...implied, ...options });
  }
  if (isTable === (kind === "table")) return example;
  const [found, wanted] = isTable ? ["one row per case", "people by items"] : ["people by items", "one row per case"];
  throw new ThetakitError(
    "invalid-data",
    `The example "${name}" holds ${found}, but the data must hold ${wanted}. See "thetakit datasets".`,
  );
}

/** A file wins over an example of the same name. */
function findExample(source: string): string | undefined {
  if (existsSync(source) && !statSync(source).isDirectory()) return undefined;
  const names = listDatasets().map(({ name }) => name);
  const example = names.find((name) => name.toLowerCase() === source.toLowerCase());
  if (example !== undefined || existsSync(source) || !/^\w[\w-]*$/.test(source)) return example;
  throw new ThetakitError(
    "invalid-file",
    `There is no file or example "${source}". Check the path, or see "thetakit datasets".`,
  );
}

export function readData(sources: readonly string[], kind: InputKind, groups: Groups): Promise<Data>;
export function readData(sources: readonly string[], reading: Reading, groups: Groups): Promise<Data | SparseResponses>;
export async function readData(
  sources: readonly string[],
  how: InputKind | Reading,
  { read = {}, filter = {} }: Groups,
): Promise<Data | SparseResponses> {
  const asked: Reading = typeof how === "string" ? { as: how } : how;
  const neededDetails = [...(asked.neededDetails ?? []), ...filteredDetails(filter)];
  const reading = { ...asked, ...(neededDetails.length > 0 && { neededDetails }) };
  if (sources.includes("-") && process.stdin.isTTY)
    throw usageError(`"-" reads standard input, but nothing is piped in. Name a file.`);
  // For a table, further words are most often the rest of a formula.
  if (reading.as === "table" && sources.length > 1) {
    throw usageError(
      `Expected one table, but found ${quoteList(sources)}. Put a value that has spaces in quotes, as in --formula "y ~ a + b".`,
    );
  }
  const example = sources.length === 1 ? findExample(sources[0]) : undefined;
  const data = await (example === undefined
    ? readInputFile(sources, { ...read, ...reading })
    : readExample(example, reading, read));
  return "people" in data ? applyFilters(data, filter) : data;
}
