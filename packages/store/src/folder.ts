import { mkdirSync, readdirSync, rmdirSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { ThetakitError } from "@thetakit/core";
import type { Checkpoint } from "@thetakit/mcmc";
import { type Fit, summarize, type SummaryRow } from "@thetakit/posterior";
import {
  forgetRun,
  hasUnfinishedRun,
  type Manifest,
  promoteRun,
  readCheckpoint,
  readManifest,
  removeUnusedLogs,
  writeCheckpoint,
  writeManifest,
} from "./checkpoint.js";
import { checkVacant, setForeignFilesAside } from "./claim.js";
import { attempt, replaceAtomically, writing } from "./disk.js";
import { writeFit } from "./fit-files.js";
import { FILES } from "./format.js";
import { requireCheckpoint } from "./load.js";
import { type Lock, lockFolder } from "./lock.js";
import { recover } from "./transaction.js";

export interface FolderOptions {
  /** Replace the fit in an existing folder, once the new one is whole. Other files there are never deleted. */
  force?: boolean;
  /** The command line that repeats the fit, for the record. */
  command?: string;
}

export interface SaveOptions {
  /** The result of `summarize(fit)`, if you have it already. */
  summary?: readonly SummaryRow[];
}

/** A folder that this process alone may write to, until `close`. */
export interface FitFolder {
  /** What is recorded as the command. */
  command: string | undefined;
  /** For the run option `onCheckpoint`. Each call writes only what is new. */
  saveCheckpoint: (checkpoint: Checkpoint) => void;
  /** Saves the fit and keeps the run's last checkpoint with it. Resolves to notes on files that were renamed or kept. */
  saveFit(fit: Fit, options?: SaveOptions): Promise<string[]>;
  saveReport(html: string): void;
  /**
   * Gives the folder up. After a run that `failed` before any chain had moved, the folder goes back to how it was.
   * Resolves to whether an unfinished run is left in it, which is false if another process has taken it over.
   */
  close(options?: { failed?: boolean }): Promise<boolean>;
}

const iterations = (manifest: Manifest | undefined): number =>
  manifest?.state.snapshots.reduce((sum, snapshot) => sum + (snapshot?.iteration ?? 0), 0) ?? 0;

function removeEmptyFolders(path: string, outermost: string): void {
  for (let folder = resolve(path); readdirSync(folder).length === 0; folder = dirname(folder)) {
    rmdirSync(folder);
    if (folder === resolve(outermost)) return;
  }
}

function serve(path: string, { confirm, release }: Lock, command: string | undefined, resumed?: Manifest): FitFolder {
  const displaced = hasUnfinishedRun(path) ? attempt(() => readManifest(path)) : undefined;
  let latest = resumed;
  let isRunning = false;
  let isClosed = false;
  let wasHeld = false;
  const write = <Result>(action: () => Result): Result => {
    if (isClosed) throw new ThetakitError("file-system", `"${path}" has been closed. Open it again to write to it.`);
    confirm();
    return writing(path, action);
  };
  const folder: FitFolder = {
    command,
    saveCheckpoint(checkpoint) {
      latest = write(() => writeCheckpoint(path, confirm, checkpoint, latest, folder.command));
      isRunning = true;
    },
    async saveFit(fit, { summary = summarize(fit) } = {}) {
      const notes = write(() => setForeignFilesAside(path));
      notes.push(...(await writeFit(path, confirm, fit, summary, folder.command)));
      write(() => {
        if (isRunning) promoteRun(path);
        else if (!latest) for (const which of ["running", "finished"] as const) forgetRun(path, which);
      });
      isRunning = false;
      return notes;
    },
    saveReport(html) {
      write(() => {
        replaceAtomically(join(path, FILES.report), confirm, (append) => {
          append(html);
        });
      });
    },
    close({ failed = false } = {}) {
      if (!isClosed) {
        attempt(() => {
          confirm();
          wasHeld = true;
          if (failed && isRunning && iterations(latest) === iterations(resumed)) {
            if (displaced) writeManifest(path, confirm, displaced);
            else forgetRun(path, "running");
          }
          removeUnusedLogs(path);
        });
        attempt(release);
      }
      isClosed = true;
      return Promise.resolve(wasHeld && hasUnfinishedRun(path));
    },
  };
  return folder;
}

async function withLock<Result>(path: string, open: (lock: Lock) => Result): Promise<Result> {
  const lock = await lockFolder(path);
  try {
    return writing(path, () => open(lock));
  } catch (error) {
    lock.release();
    throw error;
  }
}

/** Claims a folder for a new fit. Call it before sampling, so that a refusal costs nothing. */
export async function createFitFolder(
  path: string,
  { force = false, command }: FolderOptions = {},
): Promise<FitFolder> {
  const created = writing(path, () => {
    checkVacant(path, force);
    return mkdirSync(path, { recursive: true });
  });
  return withLock(path, (lock) => {
    // Another process may have finished here while we waited for the lock.
    checkVacant(path, force);
    recover(path, lock.confirm);
    const release = (): void => {
      lock.release();
      if (created) removeEmptyFolders(path, created);
    };
    return serve(path, { ...lock, release }, command);
  });
}

/** Claims the folder of an unfinished or finished run, and reads the checkpoint that `resumeFit` goes on from. */
export async function resumeFitFolder(path: string): Promise<{ folder: FitFolder; checkpoint: Checkpoint }> {
  requireCheckpoint(path);
  return withLock(path, (lock) => {
    const manifest = readManifest(path);
    const checkpoint = readCheckpoint(path, manifest);
    recover(path, lock.confirm);
    return { folder: serve(path, lock, manifest.command, manifest), checkpoint };
  });
}

/** Saves a fit that is already made. Without its checkpoints it can be read, but not extended. */
export async function saveFit(path: string, fit: Fit, options: FolderOptions = {}): Promise<void> {
  const folder = await createFitFolder(path, options);
  try {
    await folder.saveFit(fit);
  } finally {
    await folder.close();
  }
}
