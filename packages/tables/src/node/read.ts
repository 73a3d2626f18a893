import { basename } from "node:path";
import { type GivenOptions, option, parseOptions, quoteList, ThetakitError } from "@thetakit/core";
import type { Bundle } from "../assemble.js";
import { inherit } from "../inherit.js";
import {
  addSideFile,
  finish,
  type InputKind,
  type Inputs,
  isTable,
  kindOption,
  openBundle,
  type ReadKind,
  SIDE_ROLES,
  type SideRole,
} from "../input.js";
import { readerOptions, type ReaderSettings } from "../options.js";
import type { InputFile } from "../source.js";
import { loadFile } from "./files.js";
import { findSibling } from "./siblings.js";

/** Every option of `readInputFile` but `as`, so that a command line can make its flags. */
export const fileReaderOptions = {
  ...readerOptions,
  members: option.texts("Voteview's members files, or any table about the people (default: found beside the data)"),
  rollcalls: option.texts("Voteview's rollcalls files, or any table about the items (default: found beside the data)"),
  dtl: option.texts("One .dtl file for each .ord file (default: found beside the data)"),
  siblings: option.boolean("Look beside the data for files about its people and items", { default: true }),
};

export interface ReadInputFileOptions<Kind extends ReadKind = InputKind> extends GivenOptions<
  typeof fileReaderOptions
> {
  as: Kind;
}

type Found = { role: SideRole; path: string }[];

/** For each role that no given file plays, a companion of every data file. */
async function findSiblings(bundle: Bundle, paths: readonly string[]): Promise<Found> {
  const found: Found = [];
  const dataPaths = paths.filter((path) => bundle.data.some(({ report }) => report.name === basename(path)));
  for (const role of SIDE_ROLES.filter((name) => bundle[name].length === 0)) {
    const siblings = await Promise.all(dataPaths.map((path) => findSibling(path, bundle.data[0].kind, role)));
    if (siblings.every((path) => path !== undefined)) found.push(...siblings.map((path) => ({ role, path })));
  }
  return found;
}

/** A file that nobody asked for must not stop the work: if only it is at fault, it is left out with a warning. */
async function finishWithSiblings(
  bundle: Bundle,
  found: Found,
  kind: ReadKind,
  settings: ReaderSettings,
): Promise<Inputs[ReadKind]> {
  const names = quoteList(
    found.map(({ path }) => basename(path)),
    10,
  );
  const fuller = { ...bundle, members: [...bundle.members], rollcalls: [...bundle.rollcalls], dtl: [...bundle.dtl] };
  try {
    for (const { role, path } of found)
      await addSideFile(fuller, role, await loadFile(path, settings.maxBytes), settings);
    const input = finish(fuller, kind, settings);
    return { ...input, notes: [`Also read ${names}, found beside the data.`, ...(input.notes ?? [])] };
  } catch (error) {
    if (!(error instanceof ThetakitError) || error.code === "unknown-label" || bundle.data[0].kind === "votes")
      throw error;
    const input = finish(bundle, kind, settings);
    const message = `Did not use ${names}, found beside the data. ${error.message}`;
    return { ...input, warnings: [...(input.warnings ?? []), { code: "sibling-unused", message }] };
  }
}

/**
 * `readInput` for paths, with `-` for standard input. It also reads companions that lie beside the data, such as
 * S116_members.csv, s109_legislators.csv or a .dtl file, and says so in `notes`.
 */
export async function readInputFile<Kind extends ReadKind>(
  paths: string | readonly string[],
  options: ReadInputFileOptions<Kind>,
): Promise<Inputs[Kind]> {
  const { as, members, rollcalls, dtl, siblings, ...given } = parseOptions(
    { ...fileReaderOptions, as: kindOption },
    options,
  );
  const settings = inherit(given);
  const files: InputFile[] = [];
  for (const path of [paths].flat()) files.push(await loadFile(path, settings.maxBytes));
  // Emptying the list frees each file's bytes once they are text.
  const bundle = await openBundle(files.splice(0), as, settings);
  const sides = { members, rollcalls, dtl };
  for (const role of SIDE_ROLES) {
    for (const path of sides[role] ?? [])
      await addSideFile(bundle, role, await loadFile(path, settings.maxBytes), settings);
  }
  const found = siblings && !isTable(as) ? await findSiblings(bundle, [paths].flat()) : [];
  const input = found.length > 0 ? await finishWithSiblings(bundle, found, as, settings) : finish(bundle, as, settings);
  return input as Inputs[Kind];
}
