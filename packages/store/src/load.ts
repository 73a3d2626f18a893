import { existsSync, statSync } from "node:fs";
import { ThetakitError } from "@thetakit/core";
import type { Checkpoint } from "@thetakit/mcmc";
import type { Fit, ModelOrigin } from "@thetakit/posterior";
import { hasFinishedRun, hasUnfinishedRun, readCheckpoint, readManifest } from "./checkpoint.js";
import { type Description, readDescription } from "./description.js";
import { readFit } from "./fit-files.js";
import { FILES } from "./format.js";
import { locate } from "./transaction.js";

/** What a fit folder holds, found without reading data or draws. */
export interface FolderStatus {
  /** The saved fit, if there is one. */
  fit?: { model: string; origin?: ModelOrigin; command?: string; converged: boolean; formatVersion: number };
  /** A run that was started here and has not saved its fit. It may still be going. */
  unfinished?: { model: string; command?: string };
}

export function hasFit(folder: string): boolean {
  return existsSync(locate(folder, FILES.description));
}

function requireFolder(path: string): void {
  if (!existsSync(path)) {
    throw new ThetakitError("invalid-file", `There is no folder "${path}". Name a folder that a fit was saved to.`);
  }
  if (!statSync(path).isDirectory()) {
    throw new ThetakitError("invalid-file", `"${path}" is a file. Name the folder that a fit was saved to.`);
  }
  if (!hasFit(path) && !hasUnfinishedRun(path) && !hasFinishedRun(path)) {
    throw new ThetakitError(
      "invalid-file",
      `"${path}" holds no fit: it has no ${FILES.description} and no checkpoint. Name another folder, or fit again.`,
    );
  }
}

/** The description of the folder's fit, or undefined where it has none that can be read. A newer one is an error. */
export function findDescription(folder: string): Description | undefined {
  try {
    return hasFit(folder) ? readDescription(folder) : undefined;
  } catch (error) {
    if (error instanceof ThetakitError && error.code === "invalid-file") return undefined;
    throw error;
  }
}

export function requireCheckpoint(path: string): void {
  requireFolder(path);
  const { method = "mcmc" } = findDescription(path) ?? {};
  if (hasUnfinishedRun(path) || hasFinishedRun(path)) return;
  const reason = method === "mcmc" ? "" : `: the method "${method}" runs no chains`;
  throw new ThetakitError("unsupported", `"${path}" has no checkpoint to go on from${reason}. Fit again.`);
}

/** Throws our own errors as rejections, like the other readers. */
function later<Result>(read: () => Result): Promise<Result> {
  return Promise.resolve().then(read);
}

/** Says what a folder holds. */
export function inspectFitFolder(path: string): Promise<FolderStatus> {
  return later(() => {
    requireFolder(path);
    const run = hasUnfinishedRun(path) ? readManifest(path) : undefined;
    const status = run ? { unfinished: { model: run.state.model, command: run.command } } : {};
    if (!hasFit(path)) return status;
    const { model, origin, command, converged, formatVersion } = readDescription(path);
    return { fit: { model, ...(origin && { origin }), command, converged, formatVersion }, ...status };
  });
}

/** Reads a fit exactly as it was saved. It changes nothing on disk and runs no code. */
export function loadFit(path: string): Promise<Fit> {
  return later(() => {
    requireFolder(path);
    if (hasFit(path)) return readFit(path);
    throw new ThetakitError(
      "invalid-file",
      `"${path}" holds a checkpoint but no finished fit. If its run has stopped, finish it: thetakit resume ${path}`,
    );
  });
}

/** Reads a folder's latest checkpoint. To go on with the run in the same folder, use `resumeFitFolder`. */
export function loadCheckpoint(path: string): Promise<Checkpoint> {
  return later(() => {
    requireCheckpoint(path);
    return readCheckpoint(path, readManifest(path));
  });
}
