// Whether a wide table's items are its columns of words, its columns of numbers, or both.
import { quoteList, quoteOptions } from "@thetakit/core";
import { isPersonName, isValue } from "../cells.js";
import { CHOICES_CURE } from "../choices.js";
import { type Field, type Frame, isEmpty } from "../fields.js";
import type { ResponseSettings } from "../options.js";
import type { Report } from "../report.js";
import { plainWord, type Vocabulary } from "../vocabulary.js";
import { allWords, findVocabulary, groupByWords, namedVotes, wordsBeside, wordsCure, wordsIn } from "../words.js";
import { countAlike, FEWEST_COLUMNS, findSharedScale, profileOf } from "./profile.js";

export interface Wording {
  vocabulary: Vocabulary;
  /** Columns of numbers, or of yes and no, that are outnumbered by items in words. */
  outnumbered: Field[];
}

const namesOf = (fields: readonly Field[], most = 3): string =>
  quoteList(
    fields.map(({ name }) => name),
    most,
  );

/** The most columns that could be items without any option: those of yes and no, or of numbers on one scale. */
function countPlainItems(plain: readonly Field[]): number {
  const profiles = plain.flatMap((field) => (field.cells instanceof Float64Array ? profileOf(field, field.cells) : []));
  const members = findSharedScale(profiles)?.members;
  // Items on one scale need not all reach its ends, and sliders or counts have none in common.
  const numbered = members ? Math.max(countAlike(members), members.length / 2) : profiles.length / 2;
  return Math.max(plain.length - profiles.length, numbered);
}

/** Numbers beside named words are items too, if all could be the codes of those words. */
function couldBeCodes(
  { cells }: Field,
  { answers }: Vocabulary,
  { yea, nay, missing = [] }: ResponseSettings,
): boolean {
  const codes = [answers?.map((_, place) => place + 1) ?? [], yea ?? [], nay ?? [], missing.map(Number), NaN].flat();
  return cells instanceof Float64Array && cells.every((cell) => codes.includes(cell));
}

/** Items of five steps among those of seven would have gaps where they have no such answer. */
function warnOfTwoScales(
  fields: readonly Field[],
  { answers = [] }: Vocabulary,
  settings: ResponseSettings,
  report: Report,
): void {
  const hasGaps = (field: Field): boolean => {
    const words = (wordsIn(field, settings) ?? []).map(plainWord);
    const steps = answers.map((answer) => words.includes(plainWord(answer)));
    return steps.slice(steps.indexOf(true), steps.lastIndexOf(true)).filter((isUsed) => !isUsed).length >= 2;
  };
  const shorter = fields[0].cells.length >= 30 ? fields.filter(hasGaps) : [];
  if (shorter.length < 2 || shorter.length === fields.length) return;
  report.warn(
    "two-scales",
    `${namesOf(shorter)} use fewer of the ${answers.length} words than the other items, and so have gaps in their codes. If they ` +
      `have a shorter scale, fit them apart with ${quoteOptions({ columns: rangeOf(shorter) })}.`,
  );
}

/** Finds what the words among `fields` mean. Words that are answers never leave a covariate or two as the items. */
export function findWording(
  { sheet: { report } }: Frame,
  fields: readonly Field[],
  settings: ResponseSettings,
): Wording {
  const { answers, columns, fitted, transpose, unordered } = settings;
  const named = answers ?? namedVotes(settings);
  if (unordered || fitted || columns) {
    const known = new Set(fitted?.items);
    const items = fitted && !transpose ? fields.filter(({ name }) => known.has(name)) : fields;
    return {
      vocabulary: findVocabulary(allWords(items.length > 0 ? items : fields, settings), settings, report),
      outnumbered: [],
    };
  }
  const isId = ({ name }: Field): boolean => isPersonName(name) || name === "Column 1";
  const plain = fields.filter(
    (field) => !isId(field) && !isEmpty(field.cells) && wordsIn(field, settings)?.every(isValue),
  );
  if (named.length > 0) {
    const vocabulary = findVocabulary(wordsBeside(fields, named, settings), settings, report);
    const isNamed = (word: string): boolean => named.some((other) => plainWord(other) === plainWord(word));
    const worded = fields.filter((field) => wordsIn(field, settings)?.some(isNamed));
    const others = plain.filter((field) => !worded.includes(field));
    const areCodes = others.every(
      (field) => !(field.cells instanceof Float64Array) || couldBeCodes(field, vocabulary, settings),
    );
    const leads = !areCodes && worded.length >= countPlainItems(others);
    return { vocabulary, outnumbered: leads ? others : [] };
  }
  const groups = groupByWords(fields, settings);
  const group = groups.at(0);
  if (!group || (group.fields.length < FEWEST_COLUMNS && plain.length > 0)) return { vocabulary: {}, outnumbered: [] };
  const finding = `${group.fields.length} columns hold the words ${quoteList(group.words, 11)}`;
  const vocabulary = findVocabulary(group.words, settings, report);
  const isKnown = Boolean(vocabulary.answers ?? vocabulary.yeaWords?.length);
  // A quiz may give each answer and then its mark, and then the marks can be fitted as they are.
  if (group.fields.length < countPlainItems(plain) + Number(!isKnown)) {
    report.warn(
      "worded-columns",
      `${finding}, and were not fitted. If they are the items, use ${quoteOptions({ columns: rangeOf(group.fields) })}.`,
    );
    return { vocabulary: {}, outnumbered: [] };
  }
  if (isKnown) {
    const others = groups.slice(1).filter((other) => other.fields.length >= FEWEST_COLUMNS);
    for (const { fields: own, words } of others.slice(0, 3)) {
      report.warn(
        "worded-columns",
        `${own.length} more columns hold other words, such as ${quoteList(words, 3)}, and were not fitted. To fit them, use ${quoteOptions({ columns: rangeOf(own) })}.`,
      );
    }
    warnOfTwoScales(group.fields, vocabulary, settings, report);
    // A vote in which all said yes is written as the others are.
    return {
      vocabulary,
      outnumbered: plain.filter((field) => vocabulary.answers ?? field.cells instanceof Float64Array),
    };
  }
  if (plain.length === 0 && group.fields.length < 2) return { vocabulary: {}, outnumbered: [] };
  const numbers =
    plain.length > 0 ? ` If the only items are ${namesOf(plain)}, name them in the option "columns".` : "";
  throw report.error(`${finding}. ${wordsCure(settings, group.words)}${numbers} ${CHOICES_CURE}`);
}

/** The names of columns, as a range where they stand side by side. */
function rangeOf(fields: readonly Field[]): string[] {
  const [first, last] = [fields[0], fields[fields.length - 1]];
  const isRun = last.place - first.place === fields.length - 1 && !`${first.name}${last.name}`.includes(":");
  return isRun ? [`${first.name}:${last.name}`] : fields.map(({ name }) => name);
}
