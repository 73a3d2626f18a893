// The user's choices of levels, applied to a table.
import { describeValue, quoteList, ThetakitError, type Column, type Table } from "@thetakit/core";
import type { FrameJournal } from "./journal.js";
import { lookUpColumn } from "./scope.js";
import { cellsToFactor, cellText, withReference } from "./vector.js";
import type { FormulaOptions } from "./options.js";

function changeColumn(table: Table, optionName: string, name: string, levels: (column: Column) => string[]): Table {
  const chosen = lookUpColumn(table, name);
  if (!chosen) {
    const names = table.columns.map((column) => column.name);
    throw new ThetakitError(
      "unknown-label",
      `Option "${optionName}" names ${describeValue(name)}, which is no column. Choose from ${quoteList(names, 20)}.`,
    );
  }
  return {
    columns: table.columns.map((column) => (column === chosen ? { ...column, levels: levels(column) } : column)),
  };
}

function referencePairs(reference: FormulaOptions["reference"] = {}): string[][] {
  if (!Array.isArray(reference)) return Object.entries(reference).map(([name, level]) => [name, cellText(level)]);
  return (reference as string[]).map((text) => [text.slice(0, text.indexOf("=")), text.slice(text.indexOf("=") + 1)]);
}

export function applyLevels(
  table: Table,
  { levels = {}, reference }: Pick<FormulaOptions, "levels" | "reference">,
): Table {
  for (const [name, order] of Object.entries(levels)) {
    table = changeColumn(table, "levels", name, () => [...new Set(order.map(cellText))]);
  }
  for (const [name, level] of referencePairs(reference)) {
    table = changeColumn(table, "reference", name, (column) =>
      withReference(name, column.levels ?? cellsToFactor(name, column.values).levels, level),
    );
  }
  return table;
}

/** One stray word turns a column of numbers into a factor, which is rarely what was meant. */
export function warnOfStrayText(name: string, levels: readonly string[], journal: FrameJournal): void {
  const words = levels.filter((level) => Number.isNaN(Number(level)));
  if (words.length === 0 || 2 * words.length >= levels.length) return;
  journal.warn(
    "numbers-as-factor",
    `Column ${describeValue(name)} is mostly numbers but also holds ${quoteList(words)}, so it is a factor with ` +
      `${levels.length} levels. Blank those cells to use it as a number, or give its "levels" to confirm.`,
  );
}

/** "Male" beside "male" is nearly always one level typed in two ways. */
export function warnOfTwinLevels(name: string, levels: readonly string[], journal: FrameJournal): void {
  const seen = new Map<string, string>();
  for (const level of levels) {
    const folded = level.trim().toLowerCase();
    const twin = seen.get(folded);
    seen.set(folded, level);
    if (twin === undefined) continue;
    journal.warn(
      "similar-levels",
      `Column ${describeValue(name)} has both ${describeValue(twin)} and ${describeValue(level)}, which count as two ` +
        'levels. Spell them alike, or give its "levels" to confirm.',
    );
    return;
  }
}
