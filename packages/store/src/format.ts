import { ThetakitError } from "@thetakit/core";

/** The format that this version writes. It reads this one and all before it. */
export const FORMAT_VERSION = 1;

export const FILES = {
  description: "fit.json",
  summary: "summary.csv",
  personDetails: "person-details.csv",
  itemDetails: "item-details.csv",
  data: "data.arrow",
  draws: "draws.arrow",
  model: "model.bin",
  report: "report.html",
} as const;

export const CHECKPOINT_FOLDER = "checkpoint";

/** Turns what was read in one format into what the next format would hold. */
export type Migration = (stored: object) => object;

/** The step at place n leads from format n + 1 to format n + 2. Files on disk are never rewritten by reading. */
export const MIGRATIONS: Record<"fit" | "checkpoint", readonly Migration[]> = { fit: [], checkpoint: [] };

/** The format of something just read, which must be one that we know. */
export function checkVersion(stored: unknown, path: string, newest = FORMAT_VERSION): number {
  const version = (stored as { formatVersion?: unknown } | null)?.formatVersion;
  if (typeof version !== "number" || !Number.isInteger(version) || version < 1) {
    throw new Error("it has no formatVersion");
  }
  if (version > newest) {
    throw new ThetakitError(
      "unsupported",
      `"${path}" is in format ${version}, from a newer thetakit; this one reads formats up to ${newest}. Update thetakit.`,
    );
  }
  return version;
}

export function migrate(stored: object, version: number, steps: readonly Migration[]): object {
  return steps.slice(version - 1).reduce((current, step) => step(current), stored);
}
