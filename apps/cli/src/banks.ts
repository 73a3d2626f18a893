// Item banks as files.
import { existsSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { ThetakitError } from "@thetakit/core";
import { type Bank, type ItemFamily, loadBank } from "@thetakit/items";
import type { Reading } from "@thetakit/tables";
import { readText } from "./files.js";
import { loadModelFile } from "./models.js";

/** The file that a path names, if that is a bank's or an exported folder. */
export function findBankFile(path: string): string | undefined {
  if (!existsSync(path) || !statSync(path).isDirectory())
    return /\.json$/i.test(path) && basename(path) !== "fit.json" ? path : undefined;
  const inside = join(path, "bank.json");
  return existsSync(inside) && !existsSync(join(path, "fit.json")) ? inside : undefined;
}

/** `modelFiles` may hold the families of a plug-in. */
export async function openBank(path: string, modelFiles: readonly string[] = []): Promise<Bank> {
  const file = findBankFile(path);
  if (file === undefined) {
    throw new ThetakitError(
      "invalid-file",
      `"${path}" is no bank, which is a .json file. From a fit, make one with: thetakit export FIT --format bank`,
    );
  }
  const models = (await Promise.all(modelFiles.map(loadModelFile))).flat();
  const families = models.flatMap((model) => (model as { families?: ItemFamily[] }).families ?? []);
  const text = readText(file);
  try {
    return loadBank(text, { families });
  } catch (error) {
    if (!(error instanceof ThetakitError)) throw error;
    const message = error.message.replace(
      `hand yours to loadBank in "families"`,
      "name the file of yours with --model",
    );
    throw new ThetakitError(error.code, `${file}: ${message}`);
  }
}

/** A known word that is no yes or no, which keeps the reader from turning an item's words into 1 and 0. */
const ANY_WORD = "word";

/** Reads a file as the fitted one was laid out, and leaves the meaning of its answers to the bank. */
export function readingForBank({ stored, items }: Bank): Reading {
  const { columns = [], ...layout } = stored.file ?? {};
  // `loadBank` leaves this part unchecked, since a page that scores has no use for it.
  const isColumn = (column: { name?: unknown } | null): boolean => typeof column?.name === "string";
  const isList: boolean = Array.isArray(stored.file?.columns ?? []);
  if (!isList || !columns.every(isColumn))
    throw new ThetakitError(
      "invalid-file",
      `The bank's "file" has damaged "columns". Export it again, or remove "file".`,
    );
  const known = stored.items.map(({ label, key = [], words = stored.words, lowestCode }) => {
    const keepsWords = key.length > 0 || words !== undefined || (lowestCode && items.get(label)?.categories === 2);
    return [label, keepsWords ? [...key.filter((answer) => typeof answer === "string"), ANY_WORD] : []] as const;
  });
  const reading = {
    ...layout,
    columns: columns.map((column) => ({ ...column, reason: "" })),
    missing: stored.missing?.map(String),
  };
  return {
    as: "sparse",
    unordered: true,
    knownItems: Object.fromEntries(known),
    fitted: { items: [...items.keys()], reading },
  };
}
