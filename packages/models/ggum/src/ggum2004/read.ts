// The output files of GGUM2004.
import { describeValue, ThetakitError } from "@thetakit/core";
import type { GgumItem } from "../items.js";

/** The lines that hold a word, each with a reader of its numbers by field, counted from 1. */
function linesWith(
  text: string,
  word: RegExp,
  clean = (line: string): string => line,
): { line: string; field: (place: number) => number }[] {
  const given: unknown = text;
  const lines = (typeof given === "string" ? given : "").split(/\r\n?|\n/).flatMap((line, row) => {
    if (!word.test(line)) return [];
    const fields = clean(line).replaceAll("=", "= ").trim().split(/\s+/);
    const field = (place: number): number => {
      const found = fields.at(place - 1) ?? "";
      // Fortran fills a field with asterisks when its number does not fit, and may write an exponent with D.
      if (/^\*+$/.test(found)) return NaN;
      const value = Number(found.replace(/d/i, "e"));
      if (found !== "" && Number.isFinite(value)) return value;
      throw new ThetakitError(
        "invalid-file",
        `Line ${row + 1} has ${describeValue(found)} as field ${place}, where GGUM2004 writes a number. Give its output unchanged.`,
      );
    };
    return [{ line, field }];
  });
  if (lines.length > 0) return lines;
  throw new ThetakitError(
    "invalid-file",
    `No line has ${word.source}. Give the text of FT16F001 for items, or of FT17F001 for people.`,
  );
}

export interface Ggum2004Item extends GgumItem {
  standardErrors: Omit<GgumItem, "label">;
}

/** The items in the text of GGUM2004's output file FT16F001. */
export function parseGgum2004Items(text: string): Ggum2004Item[] {
  const items: Ggum2004Item[] = [];
  for (const { line, field } of linesWith(text, /ITEM#|THRESHOLD#/)) {
    const item = items.at(-1);
    if (!line.includes("THRESHOLD#")) {
      const standardErrors = { discrimination: field(12), location: field(8), thresholds: [] };
      items.push({
        label: `Item ${items.length + 1}`,
        discrimination: field(10),
        location: field(6),
        thresholds: [],
        standardErrors,
      });
    } else if (item) {
      item.thresholds.push(field(6));
      item.standardErrors.thresholds.push(field(8));
    } else
      throw new ThetakitError(
        "invalid-file",
        "A THRESHOLD# line comes before any ITEM# line. Give the whole of FT16F001.",
      );
  }
  // Each item's first threshold is the fixed zero.
  for (const item of items) for (const list of [item.thresholds, item.standardErrors.thresholds]) list.shift();
  return items;
}

const MOST_PERSON_NUMBER = 999_999;

/** The scores in the text of FT17F001, one row per person number from 1. People whom it left out get NaN. */
export function parseGgum2004People(text: string): { person: number; estimate: number; sd: number }[] {
  const rows: ReturnType<typeof parseGgum2004People> = [];
  for (const { line, field } of linesWith(text, /THETA *=/, (line) => line.replaceAll("#", ""))) {
    const person = field(2);
    if (!Number.isInteger(person) || person < 1 || person > MOST_PERSON_NUMBER) {
      throw new ThetakitError(
        "invalid-file",
        `The line ${describeValue(line)} has no person number from 1 to ${MOST_PERSON_NUMBER}. Give FT17F001 unchanged.`,
      );
    }
    while (rows.length < person) rows.push({ person: rows.length + 1, estimate: NaN, sd: NaN });
    rows[person - 1] = { person, estimate: field(4), sd: field(6) };
  }
  return rows;
}
