// Categories that may be slips of the pen. All are named in the codes or words of the file.
import { quoteList, wordsOf } from "@thetakit/core";
import type { ItemFamily } from "@thetakit/items";
import type { Journal } from "@thetakit/mcmc";
import { countCategories, type TraitData } from "../data.js";
import { isForCounts } from "../options.js";

const MOST_NAMED = 8;

function codeInFile({ observed, lowestCodes, reversal = {} }: TraitData, item: number, category: number): number {
  const [label, code] = [observed.items[item], lowestCodes[item] + category];
  return Object.hasOwn(reversal, label) ? reversal[label] - code : code;
}

/** The answers that nobody gave, each with its items. Constant and empty items are named elsewhere. */
function listUnused(data: TraitData, families: readonly ItemFamily[]): string[] {
  const itemsByAnswer = new Map<string | number, string[]>();
  countCategories(data).forEach((counts, item) => {
    if (isForCounts(families[item]) || counts.filter(Boolean).length < 2) return;
    counts.forEach((count, category) => {
      const code = codeInFile(data, item, category);
      if (count > 0) return;
      const answer = wordsOf(data.observed.answerLabels, data.observed.items[item])?.[code - 1] ?? code;
      itemsByAnswer.set(answer, [...(itemsByAnswer.get(answer) ?? []), data.observed.items[item]]);
    });
  });
  const found = [...itemsByAnswer].map(([answer, labels]) => `${quoteList([answer])} to ${quoteList(labels)}`);
  return found.length > MOST_NAMED ? [...found.slice(0, MOST_NAMED), `${found.length - MOST_NAMED} more`] : found;
}

export function warnOfUnusedCategories(data: TraitData, families: readonly ItemFamily[], journal: Journal): void {
  const found = listUnused(data, families);
  if (found.length === 0) return;
  journal.warn(
    "unused-category",
    `Nobody gave the answer ${found.join("; nor ")}. Each keeps its place on the scale; check for a stray code.`,
  );
}
