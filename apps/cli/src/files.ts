// Files other than data and fit folders.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { type Table, ThetakitError, toRows } from "@thetakit/core";
import { recordDerivedFiles, renameFile } from "@thetakit/store";
import { formatCsv } from "@thetakit/tables";
import { messageOf } from "./failure.js";
import { emit, formatJson, note } from "./terminal.js";

export interface Destination {
  /** Default: standard output. */
  out?: string;
  force?: boolean;
  json?: boolean;
}

const causeOf = (error: unknown): string => /^\w+: ([^,]+)/.exec(messageOf(error))?.[1] ?? messageOf(error);

export function readText(path: string): string {
  try {
    const bytes = readFileSync(path);
    return new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? "utf-16le" : "utf-8").decode(bytes);
  } catch (error) {
    throw new ThetakitError("file-system", `Could not read "${path}": ${causeOf(error)}.`);
  }
}

const isFolder = (path: string): boolean => existsSync(path) && statSync(path).isDirectory();

function occupied(path: string): ThetakitError {
  return new ThetakitError(
    "file-system",
    `"${path}" already exists. Choose another name, or write over it with --force.`,
  );
}

/** Refuses a file that may not be written. Call it before the work, so that a refusal costs nothing. */
export function checkFile({ out, force }: Destination): void {
  if (out === undefined || !existsSync(out)) return;
  if (isFolder(out))
    throw new ThetakitError("file-system", `"${out}" is a folder, and the result is one file. Name a file.`);
  if (!force && statSync(out).isFile()) throw occupied(out);
}

/** As `checkFile`, for a folder of results. An empty one is as good as none. */
export function checkFolder({ out, force }: Destination): void {
  if (out === undefined || !existsSync(out)) return;
  if (!isFolder(out))
    throw new ThetakitError("file-system", `"${out}" is a file, and the result is a folder. Name a folder.`);
  if (!force && readdirSync(out).length > 0) throw occupied(out);
}

/** Writes a file whole or not at all. */
export async function saveFile(path: string, content: string | Iterable<string>): Promise<void> {
  // A device or a named pipe must be written to, not replaced.
  const isSpecial = existsSync(path) && !statSync(path).isFile();
  const temporary = isSpecial ? path : `${path}.${process.pid}.partial`;
  try {
    mkdirSync(dirname(path), { recursive: true });
    await writeFile(temporary, content);
    if (!isSpecial) renameFile(temporary, path);
  } catch (error) {
    if (!isSpecial && existsSync(temporary)) rmSync(temporary);
    if (!(error instanceof Error && "syscall" in error)) throw error;
    const cure = error.syscall === "rename" ? " If another program has it open, close it." : "";
    throw new ThetakitError("file-system", `Could not write "${path}": ${causeOf(error)}.${cure}`);
  }
}

/** Writes texts by file name into a folder, and returns their paths. A name cannot lead out of the folder. */
export async function saveFiles(folder: string, files: Record<string, string>): Promise<string[]> {
  const paths: string[] = [];
  for (const [name, text] of Object.entries(files)) {
    const path = join(folder, name.replace(/[\\/:*?"<>|]|^\.+$/g, "_"));
    await saveFile(path, text);
    paths.push(path);
  }
  return paths;
}

/** As `saveFiles`, into `out` or else the subfolder `name` of a fit's folder, where they last as long as that fit. */
export async function saveDerivedFiles(
  fitFolder: string,
  name: string,
  { out }: Destination,
  files: Record<string, string>,
): Promise<string[]> {
  const usual = join(fitFolder, name);
  const paths = await saveFiles(out ?? usual, files);
  if (resolve(out ?? usual) === resolve(usual)) recordDerivedFiles(fitFolder, paths);
  return paths;
}

/** Sends text, piece by piece, to the file that `out` names or to standard output. */
export async function deliver(pieces: Iterable<string>, destination: Destination): Promise<void> {
  if (destination.out === undefined) {
    for (const piece of pieces) if (!(await emit(piece))) return;
    return;
  }
  checkFile(destination);
  await saveFile(destination.out, pieces);
  note(`Wrote ${destination.out}`);
}

/** As CSV or, with `json`, as a list of rows. */
export function deliverTable(table: Table, destination: Destination): Promise<void> {
  return deliver([destination.json ? formatJson(toRows(table)) : formatCsv(table)], destination);
}
