// Files that were made from a fit and put in its folder, such as figures. They go when the fit is replaced.
// Each is known by its content, so that one which the user has added or edited stays.
import { appendFileSync, readdirSync, readFileSync, rmdirSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { quoteList } from "@thetakit/core";
import { attempt, checksum, removeFile, writing } from "./disk.js";

/** One line for each file. It is only appended to, so that commands which hold no lock can write it at once. */
export const DERIVED_RECORD = ".thetakit-derived";
const FIGURE_FOLDER = "plots";

function lineFor(folder: string, name: string): string {
  const bytes = readFileSync(join(folder, name));
  return `${bytes.length}\t${checksum(bytes)}\t${name}`;
}

/** Marks files in direct subfolders of a fit's folder as made from that fit, so that the next fit there removes them. */
export function recordDerivedFiles(folder: string, paths: readonly string[]): void {
  writing(folder, () => {
    const lines = paths.map((path) => `${lineFor(folder, relative(folder, path).replaceAll(sep, "/"))}\n`);
    appendFileSync(join(folder, DERIVED_RECORD), lines.join(""));
  });
}

/** Goes by what the folder lists and follows no link, as the record may be a stranger's. */
function filesIn(folder: string, subfolder: string): string[] {
  const entries = attempt(() => readdirSync(join(folder, subfolder), { withFileTypes: true })) ?? [];
  return entries.filter((entry) => entry.isFile()).map(({ name }) => `${subfolder}/${name}`);
}

/** Removes the recorded files that are still as they were written. Returns a note on those that may mislead and stay. */
export function removeDerivedFiles(folder: string): string[] {
  const lines = new Set(attempt(() => readFileSync(join(folder, DERIVED_RECORD), "utf8").split("\n")));
  const recorded = new Set([...lines].map((line) => line.split("\t").at(2)));
  const subfolders = readdirSync(folder, { withFileTypes: true }).filter((entry) => entry.isDirectory());
  const kept = subfolders.flatMap(({ name: subfolder }) => {
    const ours = filesIn(folder, subfolder).filter((name) => recorded.has(name));
    attempt(() => {
      for (const name of ours) if (lines.has(lineFor(folder, name))) removeFile(join(folder, name));
      if (ours.length > 0) rmdirSync(join(folder, subfolder));
    });
    const isFigure = (name: string): boolean => subfolder === FIGURE_FOLDER && name.endsWith(".svg");
    return filesIn(folder, subfolder).filter((name) => recorded.has(name) || isFigure(name));
  });
  removeFile(join(folder, DERIVED_RECORD));
  if (kept.length === 0) return [];
  return [
    `The folder holds files from before this fit, which are kept because they may be your own: ${quoteList(kept, 3)}. Delete them, or make them again.`,
  ];
}
