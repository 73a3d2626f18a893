// Answers that are words.
import type { AnswerLabels } from "./response-types.js";
import type { SparseResponses } from "./sparse.js";

/** The words that readers take as 1 and as 0, in any case. */
export const YES_WORD = /^(y|yes|yea|yeah|aye|true|correct|ja|oui|s[ií]|sim|wahr|vrai|verdadero)$/i;
export const NO_WORD = /^(n|no|nay|false|incorrect|nein|nee|non|não|falsch|faux|falso)$/i;

/** An answer without what typing varies: case, width, spacing, apostrophes and a final period. x² and x2 stay apart. */
export function foldWord(word: string): string {
  return word
    .normalize()
    .replace(/[！-～]/g, (wide) => wide.normalize("NFKC"))
    .toLowerCase()
    .replace(/\s+/g, " ")
    .replace(/(?<=[^.])\.$/, "")
    .replaceAll("’", "'");
}

/** An item's words. An item may be labelled `constructor`, which every object inherits. */
export function wordsOf(answerLabels: AnswerLabels | undefined, item: string): readonly string[] | undefined {
  return answerLabels && Object.hasOwn(answerLabels, item) ? answerLabels[item] : undefined;
}

/** The responses with these words, by item, as their `answerLabels`. */
export function withWords(
  responses: SparseResponses,
  words: readonly (readonly string[] | undefined)[],
): SparseResponses {
  const worded = responses.items.flatMap((label, item) => (words[item] ? [[label, words[item]] as const] : []));
  const changed: SparseResponses = { ...responses, answerLabels: Object.fromEntries(worded) };
  if (worded.length === 0) delete changed.answerLabels;
  return changed;
}
