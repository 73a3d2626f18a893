// Categories that may be slips of the pen. All are named in the codes or words of the file.
import { quoteList } from "@thetakit/core";
import type { ItemFamily } from "@thetakit/items";
import type { Journal } from "@thetakit/mcmc";
import { countCategories, type TraitData, wordsOf } from "../data.js";
import { isForCounts } from "../options.js";

/** A category with at most this many answers, or this share of them, is rare. */
const RARE = { count: 2, share: 0.005 };
const MOST_NAMED = 8;

function codeInFile({ observed, lowestCodes, reversal = {} }: TraitData, item: number, category: number): number {
  const [label, code] = [observed.items[item], lowestCodes[item] + category];
  return Object.hasOwn(reversal, label) ? reversal[label] - code : code;
}

/** The answers that pass a test, each with its items. Constant and empty items are named elsewhere. */
function listAnswers(
  data: TraitData,
  families: readonly ItemFamily[],
  test: (code: number, count: number, total: number, item: number) => boolean,
): string[] {
  const itemsByAnswer = new Map<string | number, string[]>();
  countCategories(data).forEach((counts, item) => {
    if (isForCounts(families[item]) || counts.filter(Boolean).length < 2) return;
    const total = counts.reduce((sum, count) => sum + count);
    counts.forEach((count, category) => {
      const code = codeInFile(data, item, category);
      if (!test(code, count, total, item)) return;
      const answer = wordsOf(data.observed, item)?.[code - 1] ?? code;
      itemsByAnswer.set(answer, [...(itemsByAnswer.get(answer) ?? []), data.observed.items[item]]);
    });
  });
  const found = [...itemsByAnswer].map(([answer, labels]) => `${quoteList([answer])} to ${quoteList(labels)}`);
  return found.length > MOST_NAMED ? [...found.slice(0, MOST_NAMED), `${found.length - MOST_NAMED} more`] : found;
}

export function warnOfUnusedCategories(data: TraitData, families: readonly ItemFamily[], journal: Journal): void {
  const found = listAnswers(data, families, (_code, count) => count === 0);
  if (found.length === 0) return;
  journal.warn(
    "unused-category",
    `Nobody gave the answer ${found.join("; nor ")}. Each keeps its place on the scale; check for a stray code.`,
  );
}

/** Where most rated items have one scale, a rare answer just outside it lengthens its item's scale and leaves no gap. */
export function warnOfStrayEnds(data: TraitData, families: readonly ItemFamily[], journal: Journal): void {
  const { lowestCodes, categories, observed } = data;
  const rated = [...categories.keys()].filter(
    (item) => categories[item] > 2 && !isForCounts(families[item]) && !wordsOf(observed, item),
  );
  const kinds = rated.map((item) => `${lowestCodes[item]} ${categories[item]}`);
  const middle = kinds.toSorted()[kinds.length >> 1];
  if (2 * kinds.filter((kind) => kind === middle).length <= kinds.length) return;
  const usual = rated[kinds.indexOf(middle)];
  const [lowest, highest] = [lowestCodes[usual], lowestCodes[usual] + categories[usual] - 1];
  const isRated = new Set(rated);
  const found = listAnswers(
    data,
    families,
    (code, count, total, item) =>
      isRated.has(item) &&
      (code < lowest || code > highest) &&
      count > 0 &&
      count <= Math.max(RARE.count, RARE.share * total),
  );
  if (found.length === 0) return;
  journal.warn(
    "stray-answer",
    `Most rated items run from ${lowest} to ${highest}, but a few people gave the answer ${found.join("; and ")}. It counts as one more category. If it is a slip, correct it or set "missingCode".`,
  );
}
