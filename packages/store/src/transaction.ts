// Replaces the several files of a fit as one. They are written to a staging folder, whose renaming is the commit,
// and then moved into place. Readers look in the committed folder first, and the next writer completes the moves.
import { existsSync, mkdirSync, readdirSync, rmdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { type Confirm, renameFile, syncFolder } from "./disk.js";
import { FILES } from "./format.js";

export const STAGING_FOLDER = ".thetakit-staging";
const COMMITTED_FOLDER = ".thetakit-committed";

/** Where the current version of one of the fit's files is. */
export function locate(folder: string, name: string): string {
  const committed = join(folder, COMMITTED_FOLDER, name);
  return existsSync(committed) ? committed : join(folder, name);
}

/** Completes a committed replacement, and forgets one that was not committed. */
export function recover(folder: string, confirm: Confirm): void {
  confirm();
  rmSync(join(folder, STAGING_FOLDER), { recursive: true, force: true, maxRetries: 10 });
  const committed = join(folder, COMMITTED_FOLDER);
  if (!existsSync(committed)) return;
  // The description goes last, so that a program that waits for it finds the rest.
  const names = readdirSync(committed).sort(
    (a, b) => Number(a === FILES.description) - Number(b === FILES.description),
  );
  for (const name of names) renameFile(join(committed, name), join(folder, name));
  syncFolder(folder);
  confirm();
  rmdirSync(committed);
}

/** Lets `write` fill a staging folder, then puts all its files in place. */
export function replaceFiles(folder: string, confirm: Confirm, write: (staging: string) => void): void {
  const staging = join(folder, STAGING_FOLDER);
  confirm();
  mkdirSync(staging);
  try {
    write(staging);
    syncFolder(staging);
    confirm();
    renameFile(staging, join(folder, COMMITTED_FOLDER));
    syncFolder(folder);
  } finally {
    recover(folder, confirm);
  }
}
