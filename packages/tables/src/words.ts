// Which words of a file are its answers, and what they mean.
import { quoteList, quoteOptions } from "@thetakit/core";
import { ABSENT, isMissingNumber, isValue, NO, PLAIN_NUMBER, YES } from "./cells.js";
import { type Field, missingCodes } from "./fields.js";
import type { ResponseSettings } from "./options.js";
import type { Report } from "./report.js";
import { isNoVote, plainWord, readScaleWords, readVoteWords, type Vocabulary } from "./vocabulary.js";

/** The most words that a scale commonly has, with those for no answer. */
const MOST_WORDS = 14;

/** Columns that answer in the same words. */
export interface WordGroup {
  fields: Field[];
  words: string[];
}

/** One spelling of each text in a column that is neither blank nor a number; undefined where there are too many. */
export function wordsIn({ cells }: Field, settings: ResponseSettings, most = MOST_WORDS): string[] | undefined {
  if (cells instanceof Float64Array) return [];
  const isCode = missingCodes(settings);
  const spellings = new Map<string, string>();
  for (const cell of new Set(cells)) {
    if (isMissingNumber(cell) || isCode(cell) || PLAIN_NUMBER.test(cell) || spellings.has(plainWord(cell))) continue;
    if (spellings.set(plainWord(cell), cell).size > most) return undefined;
  }
  return [...spellings.values()];
}

function joinWords(lists: readonly (readonly string[])[]): string[] {
  return [
    ...new Map(
      lists
        .flat()
        .toReversed()
        .map((word) => [plainWord(word), word]),
    ).values(),
  ].reverse();
}

/** The columns whose words are not all values, grouped by the words that they share; the largest group first. */
export function groupByWords(fields: readonly Field[], settings: ResponseSettings): WordGroup[] {
  const columns = fields
    .map((field) => ({ field, words: wordsIn(field, settings) ?? [] }))
    .filter(({ words }) => !words.every((word) => isValue(word) || ABSENT.test(word) || /^[tf]$/i.test(word)))
    .sort((one, other) => other.words.length - one.words.length);
  const groups: WordGroup[] = [];
  for (const { field, words } of columns) {
    const shared = (group: WordGroup): number =>
      words.filter((word) => group.words.some((other) => plainWord(other) === plainWord(word))).length;
    const group = groups.find((candidate) => 2 * shared(candidate) > words.length || shared(candidate) >= 3);
    if (group) Object.assign(group, { fields: [...group.fields, field], words: joinWords([group.words, words]) });
    else if (words.length > 1) groups.push({ fields: [field], words });
  }
  for (const group of groups) group.fields.sort((one, other) => one.place - other.place);
  return groups.sort((one, other) => other.fields.length - one.fields.length);
}

const textsOf = (votes: ResponseSettings["yea"]): string[] =>
  [votes ?? []].flat().filter((vote) => typeof vote === "string");

export function namedVotes({ yea, nay }: Pick<ResponseSettings, "yea" | "nay">): string[] {
  return [...textsOf(yea), ...textsOf(nay)];
}

/** The words that the options name. Beside those of a yea and a nay, any other of the `found` words is no vote. */
function completeNamed(found: readonly string[], settings: ResponseSettings, report: Report): Vocabulary {
  let [yeaWords, nayWords] = [textsOf(settings.yea), textsOf(settings.nay)];
  const named = [...yeaWords, ...nayWords].map(plainWord);
  const both = yeaWords.filter((word) => nayWords.some((other) => plainWord(other) === plainWord(word)));
  if (both.length > 0)
    throw report.error(`${quoteList(both)} is named as yea and as nay. Keep it in one.`, "invalid-option");
  const others = found.filter((word) => !named.includes(plainWord(word)));
  let unknown = others.filter((word) => !isNoVote(word));
  if (settings.yea === undefined || settings.nay === undefined) {
    if (unknown.length > 1) {
      throw report.error(
        `Cannot tell what ${quoteList(unknown)} mean. Give both the options "yea" and "nay".`,
        "invalid-option",
      );
    }
    [yeaWords, nayWords] = settings.yea === undefined ? [unknown, nayWords] : [yeaWords, unknown];
    unknown = [];
  }
  const hasNumbers = [settings.yea, settings.nay].flat().some((vote) => typeof vote === "number");
  if (others.length === found.length && !hasNumbers && !settings.fitted) {
    throw report.error(
      `No cell holds ${quoteList(namedVotes(settings))}. Choose the options "yea" and "nay" from ${found.length > 0 ? quoteList(found, 10) : "its numbers"}.`,
      "invalid-option",
    );
  }
  if (unknown.length > 0) {
    report.warn(
      "unlisted-codes",
      `These words are neither yea nor nay, and count as missing: ${quoteList(unknown, 10)}.`,
    );
  }
  return { yeaWords, nayWords, missing: others.filter((word) => ![...yeaWords, ...nayWords].includes(word)) };
}

/** What the words `found` among the answers mean: as the options or a fit say, or as they are commonly used. */
export function findVocabulary(found: readonly string[], settings: ResponseSettings, report: Report): Vocabulary {
  const { answers, fitted, isBinary, unordered } = settings;
  if (answers) return { answers };
  if (namedVotes(settings).length > 0) return completeNamed(found, settings, report);
  if (unordered || found.every((word) => YES.test(word) || NO.test(word) || ABSENT.test(word))) {
    const { yeaWords, nayWords } = fitted?.reading ?? {};
    return { yeaWords, nayWords };
  }
  if (isBinary) {
    const { yeaWords = [], nayWords = [] } = fitted?.reading ?? {};
    const known = [...yeaWords, ...nayWords].map(plainWord);
    const unknown = found.filter((word) => !known.includes(plainWord(word)));
    const common = readVoteWords(unknown) ?? { missing: unknown.filter(isNoVote) };
    return {
      yeaWords: [...yeaWords, ...(common.yeaWords ?? [])],
      nayWords: [...nayWords, ...(common.nayWords ?? [])],
      missing: fitted || common.yeaWords ? common.missing : [],
    };
  }
  // The steps of a scale depend on which words a file has, so new data never find their own.
  return (fitted ? undefined : readScaleWords(found)) ?? {};
}

/** The words of the columns that hold any of these. */
export function wordsBeside(fields: readonly Field[], known: readonly string[], settings: ResponseSettings): string[] {
  const wanted = new Set(known.map(plainWord));
  const lists = fields.map((field) => wordsIn(field, settings) ?? []);
  const holding = lists.filter((words) => words.some((word) => wanted.has(plainWord(word))));
  return joinWords(holding.length > 0 ? holding : lists);
}

export function allWords(fields: readonly Field[], settings: ResponseSettings): string[] {
  return joinWords(fields.map((field) => wordsIn(field, settings) ?? []));
}

/** How to give a meaning to words that have no known one. */
export function wordsCure({ isBinary, test }: ResponseSettings, found: readonly string[] = []): string {
  const [yea, nay] = [YES, NO].map((side) => found.filter((word) => side.test(word)));
  if (isBinary && yea.length > 0 && nay.length > 0)
    return `If the other words mean no answer, use ${quoteOptions({ yea, nay })}.`;
  if (!isBinary)
    return `List the answers, lowest first, in the option "answers", and words for no answer in the option "missing".`;
  return test
    ? `List the wrong answer and then the right one in the option "answers".`
    : `Name the words of each side in the options "yea" and "nay".`;
}
