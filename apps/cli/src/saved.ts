// Commands that start from a fit folder.
import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Fit } from "@thetakit/posterior";
import { inspectFitFolder, loadFit } from "@thetakit/store";
import { type LoadedModel, type ModelRecord, requireModel } from "./models.js";
import { warn } from "./terminal.js";
import { shellWord } from "./wording.js";

export const FIT_OPERAND = { "<fit>": "A fit folder" };

export async function openFit(path: string): Promise<Fit> {
  const fit = await loadFit(path);
  if ((await inspectFitFolder(path)).unfinished) {
    const message = `"${path}" also holds a later, unfinished run; this is the fit from before it. To finish it: thetakit resume ${shellWord(path)}`;
    warn([{ message }]);
  }
  return fit;
}

export function warnIfUnconverged(fit: Fit, path: string): void {
  if (!fit.converged) warn([{ message: `The fit in "${path}" did not converge, so what follows from it may be off.` }]);
}

/** The model of the fit among words that may also hold the values of flags; undefined where there are no words. */
export async function previewModelRecord(words: readonly string[]): Promise<ModelRecord | undefined> {
  const path = words.find((word) => existsSync(join(word, "fit.json"))) ?? words.at(0);
  return path === undefined ? undefined : ((await inspectFitFolder(path)).fit ?? (await loadFit(path)));
}

export async function previewSavedModel(
  words: readonly string[],
  files?: readonly string[],
): Promise<LoadedModel | undefined> {
  const record = await previewModelRecord(words);
  return record && requireModel(record, files);
}
