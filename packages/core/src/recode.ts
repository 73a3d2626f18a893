// What is done to answers before a model sees them: marking, reversing, and coding words as a fit did.
import { quoteList, quoteOptions, ThetakitError, type Warning } from "./errors.js";
import { type AnswerKey, isKey, isStoredKey, readKey, type StoredKey } from "./key.js";
import { fold, isSortedAsText } from "./labels.js";
import { option, type Option } from "./options.js";
import { type AnswerLabels, countObserved } from "./responses.js";
import { mapAnswers, type SparseResponses } from "./sparse.js";
import { foldWord, NO_WORD, withWords, wordsOf, YES_WORD } from "./words.js";

/** The options of a model that can mark raw answers and reverse items. */
export const recodeOptions: {
  key: Option<AnswerKey | undefined>;
  reverse: Option<readonly (string | number)[] | undefined>;
} = {
  key: /* @__PURE__ */ option.custom<AnswerKey>(
    "The right answers, against which raw ones are marked 1 or 0: one per item, such as A,C,B, or a table of items and keys. A|C accepts either, and - leaves an item as it is.",
    { expects: "one answer per item, an object of answers by item label, or a table", accepts: isKey, flag: "key" },
  ),
  reverse: /* @__PURE__ */ option.references(
    "Items whose scale runs the other way, by label or as a range such as q1:q5.",
  ),
};

interface RightAnswer {
  stored: string | number;
  /** NaN where no cell can hold it. */
  code: number;
}

function findWord(words: readonly string[], word: string): number {
  return words.findIndex((other) => foldWord(other) === foldWord(word)) + 1 || NaN;
}

/** Undefined where the key is a number that is none of the words. */
function amongWords(text: string, words: readonly string[]): RightAnswer | undefined {
  const code = findWord(words, text);
  if (!Number.isNaN(code)) return { stored: words[code - 1], code };
  const isNumber = (word: string): boolean => Number.isFinite(Number(word));
  return !isNumber(text) || words.some(isNumber) ? { stored: text, code } : undefined;
}

/** Undefined where the key is a word that no number stands for. */
function amongNumbers(text: string, isEmpty: boolean, isBinary: () => boolean): RightAnswer | undefined {
  if (Number.isFinite(Number(text))) return { stored: Number(text), code: Number(text) };
  // Readers have turned true and false, or yes and no, into 1 and 0.
  const isYes = YES_WORD.test(text) || fold(text) === "t";
  if ((isYes || NO_WORD.test(text) || fold(text) === "f") && isBinary()) return { stored: text, code: Number(isYes) };
  return isEmpty ? { stored: text, code: NaN } : undefined;
}

function wrongKind(item: string, text: string, words: readonly string[] | undefined, isStored: boolean): ThetakitError {
  const found = `"${item}" has the key "${text}", but its answers are ${words ? quoteList(words) : "numbers"}.`;
  if (isStored) return new ThetakitError("invalid-data", `${found} Give unmarked answers, written as the key is.`);
  const cure = words
    ? "Write the key as the answers are written."
    : "Give the number of the right answer, or - if the item is marked already.";
  return new ThetakitError("invalid-option", `key: ${found} ${cure}`);
}

function findBinaryItems({ items, columns, answers }: SparseResponses): Uint8Array {
  const isBinary = new Uint8Array(items.length).fill(1);
  for (let cell = 0; cell < answers.length; cell++) {
    if (answers[cell] !== 0 && answers[cell] !== 1) isBinary[columns[cell]] = 0;
  }
  return isBinary;
}

function warnOfKey(listed: readonly string[], unknown: readonly string[], unchosen: readonly string[]): Warning[] {
  const warnings: Warning[] = [];
  if (isSortedAsText(listed)) {
    const message = `The key was matched to the items by place, but they are sorted as text: ${quoteList(listed)}. Unless the key is in that order too, give it by item label.`;
    warnings.push({ code: "key-order", message });
  }
  if (unknown.length > 0) {
    const message = `The key names ${quoteList(unknown)}, which the data lack. Check the labels.`;
    warnings.push({ code: "unknown-key-item", message });
  }
  if (unchosen.length > 0) {
    const message = `Nobody gave the key's answer to ${quoteList(unchosen)}, so all are marked wrong. Check the key.`;
    warnings.push({ code: "unchosen-key", message });
  }
  return warnings;
}

/**
 * Makes each answer to a keyed item 1 if it is right and 0 if not; such items lose their `answerLabels`. The `key`
 * that is returned marks new data alike, and then absent items and answers that nobody gave draw no warning.
 */
export function markAnswers(
  responses: SparseResponses,
  key: AnswerKey,
): { responses: SparseResponses; key: StoredKey } {
  const { items, notes = [], warnings = [] } = responses;
  const { entries, unknown, isList = false } = readKey(key, items);
  const isStored = isStoredKey(key) && Object.keys(key).length > 0;
  const left = items.filter((_, item) => entries[item].length === 0);
  if (left.length === items.length && !isStored) {
    throw new ThetakitError(
      "invalid-option",
      `key: No item has an answer in it. Give the right answers of items such as ${quoteList(items, 3)}.`,
    );
  }
  const { byItem } = countObserved(responses);
  const words = items.map((label) => wordsOf(responses.answerLabels, label));
  let binary: Uint8Array | undefined;
  const right = entries.map((texts, item) =>
    texts.map((text) => {
      const answer = words[item]
        ? amongWords(text, words[item])
        : amongNumbers(text, byItem[item] === 0, () => (binary ??= findBinaryItems(responses))[item] === 1);
      if (answer) return answer;
      throw wrongKind(items[item], text, words[item], isStored);
    }),
  );
  const codes = right.map((answers) => answers.map(({ code }) => code));
  const hits = new Int32Array(items.length);
  const marked = mapAnswers(responses, (answer, item) => {
    if (codes[item].length === 0) return answer;
    const mark = Number(codes[item].includes(answer));
    hits[item] += mark;
    return mark;
  });

  const unchosen = items.filter((_, item) => codes[item].length > 0 && byItem[item] > 0 && hits[item] === 0);
  if (!isStored && unchosen.length > 1 && hits.every((count) => count === 0)) {
    const first = items.indexOf(unchosen[0]);
    const given = words[first] ? `, and its answers are ${quoteList(words[first])}` : "";
    throw new ThetakitError(
      "invalid-option",
      `key: No answer matches it: "${unchosen[0]}" has the key ${quoteList(entries[first])}${given}. Write the key as the answers are written.`,
    );
  }
  const rest = left.length > 0 ? ` It has no answer for ${quoteList(left, 10)}, which stay as they are.` : "";
  const stored = right.map((answers, item) => [items[item], answers.map((answer) => answer.stored)] as const);
  return {
    responses: {
      ...withWords(
        marked,
        words.map((own, item) => (codes[item].length > 0 ? undefined : own)),
      ),
      notes: [...notes, `Marked ${items.length - left.length} of ${items.length} items against the key.${rest}`],
      warnings: [...warnings, ...(isStored ? [] : warnOfKey(isList ? items : [], unknown, unchosen))],
    },
    key: Object.fromEntries(stored.filter(([, answers]) => answers.length > 0)),
  };
}

/**
 * Replaces each answer `x` to a named item by `sums[label] - x`, where the sum is that of its lowest and highest code.
 * `answerLabels` still describe the codes as they were read.
 */
export function reverseItems(responses: SparseResponses, sums: Readonly<Record<string, number>>): SparseResponses {
  const byItem = Float64Array.from(responses.items, (label) => (Object.hasOwn(sums, label) ? sums[label] : NaN));
  return mapAnswers(responses, (answer, item) => (Number.isNaN(byItem[item]) ? answer : byItem[item] - answer));
}

/** Gives the words of new data the codes that they have in a fit. An item that is numbers in either stays as it is. */
export function relabelAnswers(responses: SparseResponses, answerLabels: AnswerLabels | undefined): SparseResponses {
  const { items } = responses;
  const own = items.map((label) => wordsOf(responses.answerLabels, label));
  const fitted = items.map((label, item) => own[item] && (wordsOf(answerLabels, label) ?? own[item]));
  const codes = own.map((words = [], item) => words.map((word) => findWord(fitted[item] ?? [], word)));
  const relabelled = mapAnswers(responses, (answer, item) => {
    // A number that stood among the words has no label.
    if (!(answer - 1 in codes[item])) return answer;
    if (!Number.isNaN(codes[item][answer - 1])) return codes[item][answer - 1];
    throw new ThetakitError(
      "invalid-data",
      `The new data have the answer "${own[item]?.[answer - 1]}" to "${items[item]}", but the fit knows only ` +
        `${quoteList(fitted[item] ?? [], 12)}. Correct it, or leave the cell empty.`,
    );
  });
  return withWords(relabelled, fitted);
}

/** Refuses items that still hold words, whose codes have no order. Call it after any marking. */
export function refuseWords({ items, answerLabels }: Pick<SparseResponses, "items" | "answerLabels">): void {
  const worded = items.filter((label) => wordsOf(answerLabels, label));
  if (worded.length === 0) return;
  throw new ThetakitError(
    "invalid-data",
    `The answers to ${quoteList(worded)} are words, such as ${quoteList(wordsOf(answerLabels, worded[0]) ?? [])}, and ` +
      `have no key. Give the right answers in the option "key", or list ordered words in the option "answers", or ` +
      `name what is no item in the option "omit".`,
  );
}

/** Advice on the option `reverse`, where the items `found` run against the rest even after the present `reversal`. */
export function adviseReversal(
  items: readonly string[],
  found: readonly string[],
  reversal: Record<string, number> = {},
): string {
  const wanted = items.filter((label) => found.includes(label) !== Object.hasOwn(reversal, label));
  return wanted.length > 0 ? `Use ${quoteOptions({ reverse: wanted })}` : `Do without "reverse"`;
}
