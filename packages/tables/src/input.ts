import {
  option,
  type Option,
  parseOptions,
  type Responses,
  type Rollcall,
  type SparseResponses,
  ThetakitError,
} from "@thetakit/core";
import { assemble, type Bundle } from "./assemble.js";
import { inherit } from "./inherit.js";
import { type ReaderOptions, readerOptions, type ReaderSettings } from "./options.js";
import { type InputFile, openSource, type Source } from "./source.js";
import { type TableFile, tableOf, textTableOf } from "./table.js";

/** What each kind of model reads. As `responses`, .ord and Voteview files still give a roll call. */
export interface Inputs {
  votes: Rollcall;
  responses: Responses | Rollcall;
  table: TableFile;
  /** As `responses`, but a long table gives its observed cells alone. */
  sparse: Responses | Rollcall | SparseResponses;
  /** Every line of a file of right answers as text, for a model's option `key`. */
  key: TableFile;
}

/** The values of a model's `input`. */
export type InputKind = "votes" | "responses" | "table";

export type ReadKind = keyof Inputs;

type Files = InputFile | readonly InputFile[];

export interface ReadInputOptions<Kind extends ReadKind = InputKind> extends ReaderOptions {
  as: Kind;
  /** Voteview's members files, or any table about the people. */
  members?: Files;
  /** Voteview's rollcalls files, or any table about the items. */
  rollcalls?: Files;
  /** One .dtl file for each .ord file. */
  dtl?: Files;
}

export const SIDE_ROLES = ["members", "rollcalls", "dtl"] as const;
export type SideRole = (typeof SIDE_ROLES)[number];

export function isTable(kind: ReadKind): kind is "table" | "key" {
  return kind === "table" || kind === "key";
}

function isFile(value: unknown): boolean {
  return (
    typeof value === "object" && value !== null && "bytes" in value && "name" in value && typeof value.name === "string"
  );
}

function filesOption(description: string): Option<Files | undefined> {
  return option.custom<Files>(description, {
    expects: "a file as { name, bytes }, or a list of them",
    accepts: (value) => [value].flat().every(isFile),
    flag: "none",
  });
}

export const kindOption = option.choice("What the model reads", ["votes", "responses", "table", "sparse", "key"], {
  default: "responses",
});

const inputOptions = {
  ...readerOptions,
  as: kindOption,
  members: filesOption("Files about the people"),
  rollcalls: filesOption("Files about the items"),
  dtl: filesOption("Files that describe the votes of .ord files"),
};

/** Opens a file that accompanies the data. Options about the data's own layout do not apply to it. */
export async function addSideFile(
  bundle: Bundle,
  role: SideRole,
  file: InputFile,
  settings: ReaderSettings,
): Promise<void> {
  const { encoding, maxBytes, maxCells } = settings;
  const source = await openSource(file, parseOptions(readerOptions, { encoding, maxBytes, maxCells }));
  if (role === "dtl" && source.kind === "dtl") bundle.dtl.push(source);
  else if (role !== "dtl" && "sheet" in source) bundle[role].push(source);
  else throw source.report.error(`This is not ${role === "dtl" ? "a .dtl file" : "a table"}, which "${role}" needs.`);
}

/** Opens the files, and sorts out those that only describe members or votes. */
export async function openBundle(
  files: readonly InputFile[],
  kind: ReadKind,
  settings: ReaderSettings,
): Promise<Bundle> {
  const bundle: Bundle = { data: [], members: [], rollcalls: [], dtl: [] };
  // Only the items can tell whether a key's first line is a header.
  const own = kind === "key" ? { ...settings, header: false, unordered: true, isKey: true } : settings;
  for (const file of files) {
    const source = await openSource(file, own);
    if (isTable(kind) || !(SIDE_ROLES as readonly string[]).includes(source.kind)) bundle.data.push(source);
    else (bundle[source.kind as SideRole] as Source[]).push(source);
  }
  return bundle;
}

export function finish(bundle: Bundle, kind: ReadKind, settings: ReaderSettings): Inputs[ReadKind] {
  if (!isTable(kind)) return assemble(bundle, kind, settings);
  const sources = Object.values(bundle).flat() as Source[];
  if (sources.length !== 1) throw new ThetakitError("invalid-option", `Found ${sources.length} files. Give one table.`);
  if ("sheet" in sources[0]) return (kind === "key" ? textTableOf : tableOf)(sources[0].sheet, settings);
  throw sources[0].report.error(`This is a fixed-width .${sources[0].kind} file. Give a table, as CSV or xlsx.`);
}

/**
 * From files to what a model takes. Content tells wide and long tables, workbooks, .ord and Voteview files apart.
 * Several files of votes become one roll call with periods; members, rollcalls and .dtl files may be among them.
 */
export async function readInput<Kind extends ReadKind>(
  files: Files,
  options: ReadInputOptions<Kind>,
): Promise<Inputs[Kind]> {
  const { as, members, rollcalls, dtl, ...given } = parseOptions(inputOptions, options);
  const settings = inherit(given);
  if (![files].flat().every(isFile)) {
    throw new ThetakitError("invalid-file", "Each file must be an object with a name and bytes: { name, bytes }.");
  }
  const bundle = await openBundle([files].flat(), as, settings);
  const sides = { members, rollcalls, dtl };
  for (const role of SIDE_ROLES) {
    for (const file of [sides[role] ?? []].flat()) await addSideFile(bundle, role, file, settings);
  }
  return finish(bundle, as, settings) as Inputs[Kind];
}
