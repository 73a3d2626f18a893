// What may be written over, and what must be kept.
import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { quoteList, ThetakitError } from "@thetakit/core";
import { hasUnfinishedRun, holdsOnlyLeftovers } from "./checkpoint.js";
import { DERIVED_RECORD } from "./derived.js";
import { renameFile } from "./disk.js";
import { CHECKPOINT_FOLDER, FILES } from "./format.js";
import { findDescription, hasFit } from "./load.js";
import { isLockFile } from "./lock.js";
import { STAGING_FOLDER } from "./transaction.js";

/** Refuses a place that a new fit may not take. An empty folder is as good as none. */
export function checkVacant(folder: string, force: boolean): void {
  if (!existsSync(folder)) return;
  if (!statSync(folder).isDirectory()) {
    throw new ThetakitError("file-system", `"${folder}" is a file, and a fit needs a folder. Choose another name.`);
  }
  if (force) {
    findDescription(folder);
    return;
  }
  const isLeftover = (name: string): boolean =>
    isLockFile(name) ||
    [STAGING_FOLDER, DERIVED_RECORD].includes(name) ||
    (name === CHECKPOINT_FOLDER && holdsOnlyLeftovers(folder));
  const names = readdirSync(folder).filter((name) => !isLeftover(name));
  if (names.length === 0) return;
  let found = `holds ${quoteList(names, 3)}`;
  if (hasUnfinishedRun(folder)) found = `holds an unfinished run, which "thetakit resume ${folder}" would finish`;
  else if (hasFit(folder)) found = "holds a fit";
  throw new ThetakitError(
    "file-system",
    `"${folder}" already exists and ${found}. Choose another folder, or write over it with the option "force".`,
  );
}

/** Renames files that bear one of our names but that no fit of ours wrote, and says so. */
export function setForeignFilesAside(folder: string): string[] {
  const description = findDescription(folder);
  const ours = description ? [FILES.description, FILES.report, ...Object.keys(description.files)] : [];
  const foreign = Object.values(FILES).filter((name) => !ours.includes(name) && existsSync(join(folder, name)));
  return foreign.map((name) => {
    let copy = 1;
    while (existsSync(join(folder, `${name}.old${copy}`))) copy++;
    renameFile(join(folder, name), join(folder, `${name}.old${copy}`));
    return `${name} was no part of a readable fit, so it is kept as ${name}.old${copy}.`;
  });
}
