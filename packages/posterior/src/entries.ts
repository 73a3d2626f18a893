// What every comparison does with the fits that it is given.
import { quoteList, ThetakitError, type Warning } from "@thetakit/core";
import type { Fit } from "./fit.js";

interface NamedFit {
  name: string;
  model: object;
  fit: Fit;
}

/** Checks the list and reads each entry, naming the fit in any error. */
export function readEntries<Entry extends NamedFit, Result>(
  entries: readonly Entry[],
  read: (entry: Entry) => Result,
): Result[] {
  const given: unknown = entries;
  const isEntry = (entry?: Partial<NamedFit> | null): boolean =>
    typeof entry?.name === "string" && Boolean(entry.model && entry.fit);
  if (!Array.isArray(given) || entries.length === 0 || !entries.every(isEntry)) {
    throw new ThetakitError("invalid-data", "A comparison needs a list of fits. Give { name, model, fit } for each.");
  }
  const repeated = entries.map(({ name }) => name).filter((name, place, names) => names.indexOf(name) !== place);
  if (repeated.length > 0) {
    throw new ThetakitError("invalid-data", `Several fits are named ${quoteList(repeated)}. Give each its own name.`);
  }
  return entries.map((entry) => {
    try {
      return read(entry);
    } catch (error) {
      throw error instanceof ThetakitError ? new ThetakitError(error.code, `"${entry.name}": ${error.message}`) : error;
    }
  });
}

export function warnOfUnconverged(entries: readonly NamedFit[]): Warning[] {
  return entries
    .filter(({ fit }) => !fit.converged)
    .map(({ name }) => ({
      code: "not-converged",
      message: `"${name}" did not converge, so its figures may be off. Its warnings say what to try.`,
    }));
}
