// Answers that are letters or words in no order, as in a multiple-choice test.
import { describeValue, quoteList } from "@thetakit/core";
import { isLetter, isMissingNumber, isPersonName, NO, PLAIN_NUMBER, YES } from "./cells.js";
import type { Field } from "./fields.js";
import type { ResponseSettings } from "./options.js";
import { plural, type Report } from "./report.js";

/** More distinct words than these are names or free text. */
const MOST_CHOICES = 26;
/** In fewer rows, a choice need not come twice. */
const FEWEST_ROWS = 8;

/** The other cure for words, where they have no order. */
export const CHOICES_CURE = `Multiple-choice answers need a model with the option "key" (in code, read them as "unordered").`;

const fold = (word: string): string => word.toLowerCase();
const isShort = (word: string): boolean => isLetter(word) || PLAIN_NUMBER.test(word);

/** The words that a fit knows of an item; undefined where it has no such item. */
export function knownWords({ knownItems }: ResponseSettings, item: string): readonly string[] | undefined {
  return knownItems && Object.hasOwn(knownItems, item) ? knownItems[item] : undefined;
}

/** Whether answers that all have a value, such as F or 12, are known to be some of an item's words. */
export function areKnownAsWords(texts: readonly string[], known: readonly string[] = []): boolean {
  const isNumber = (word: string): boolean => PLAIN_NUMBER.test(word);
  if (texts.some(isNumber)) return known.some(isNumber);
  return known.some((word) => !YES.test(word) && !NO.test(word) && !/^[tf]$/i.test(word));
}

/** One spelling of each word, in an order that does not depend on the rows, and the code of every spelling. */
export function codeWords(spellings: readonly string[]): { words: string[]; codes: Map<string, number> } {
  const byFold = new Map(
    spellings
      .toSorted()
      .toReversed()
      .map((word) => [fold(word), word]),
  );
  const folded = [...byFold.keys()].sort(new Intl.Collator("en", { numeric: true }).compare);
  const places = new Map(folded.map((word, place) => [word, place + 1]));
  return {
    words: folded.map((word) => byFold.get(word) ?? word),
    codes: new Map(spellings.map((word) => [word, places.get(fold(word)) ?? NaN])),
  };
}

/**
 * Those of a wide table's columns of words that hold choices. Where most share their words, as letters do, a column
 * with words of its own, such as a sex or a school, describes the people.
 */
export function findChoiceColumns(fields: readonly Field[], settings: ResponseSettings): Set<Field> {
  const known = fields.filter(({ name }) => knownWords(settings, name));
  if (known.length > 0) return new Set(known);
  const columns = fields.flatMap((field) => {
    if (field.cells instanceof Float64Array || isPersonName(field.name)) return [];
    const words = new Set([...new Set(field.cells)].filter((text) => !isMissingNumber(text)).map(fold));
    return [{ field, words: [...words], filled: field.cells.filter((cell) => cell !== "").length }];
  });
  const uses = new Map<string, number>();
  for (const word of columns.flatMap(({ words }) => words)) uses.set(word, (uses.get(word) ?? 0) + 1);
  const repeating = columns.filter(
    ({ words, filled }) => words.length <= MOST_CHOICES && (filled < FEWEST_ROWS || words.length < filled),
  );
  const sharing = repeating.filter(
    ({ field, words }) =>
      2 * words.filter((word) => uses.get(word) !== 1).length > words.length ||
      (field.cells.length < FEWEST_ROWS && words.every(isLetter)) ||
      mostlyShared(field, uses),
  );
  if (2 * sharing.length > repeating.length) return new Set(sharing.map(({ field }) => field));
  const isLabels = ({ field, words }: (typeof columns)[number]): boolean =>
    field === fields[0] && words.length === field.cells.length;
  return new Set(repeating.filter((column) => !isLabels(column)).map(({ field }) => field));
}

/** A few slips do not set a column apart. */
function mostlyShared({ cells }: Field, uses: ReadonlyMap<string, number>): boolean {
  return 5 * (cells as string[]).filter((cell) => uses.get(fold(cell)) === 1).length < cells.length;
}

/** A word of an item, with how often and where it was first given. */
export interface Sighting {
  word: string;
  item: string;
  line: number;
  count: number;
}

/** Says which words were read, and points out rare ones among letters or numbers, such as a double mark. */
export function reportChoices(sightings: readonly Sighting[], report: Report): void {
  if (sightings.length === 0) return;
  const items = [...new Set(sightings.map(({ item }) => item))];
  const spellings = [...new Set(sightings.map(({ word }) => word))];
  const { words } = codeWords(spellings);
  report.note(
    `Read ${quoteList(words, 12)} as choices${words.length < spellings.length ? ", in any case," : ""} in ` +
      `${plural(items.length, "item")}: ${quoteList(items)}.`,
  );
  const kindOf = (word: string): string => (isLetter(word) ? "letters" : isShort(word) ? "numbers" : "words");
  const counts = new Map<string, number>();
  for (const { word, item, count } of sightings) {
    for (const key of [`${kindOf(word)} ${item}`, `all ${item}`]) counts.set(key, (counts.get(key) ?? 0) + count);
  }
  const strays = sightings.filter(({ word, item }) =>
    ["letters", "numbers"].some(
      (kind) => kind !== kindOf(word) && (counts.get(`${kind} ${item}`) ?? 0) >= 0.8 * (counts.get(`all ${item}`) ?? 0),
    ),
  );
  if (strays.length === 0) return;
  const examples = [...new Map(strays.toReversed().map((stray) => [stray.word, stray])).values()]
    .slice(-5)
    .toReversed()
    .map(({ word, item, line }) => `${describeValue(word)} (line ${line}, "${item}")`);
  report.warn(
    "stray-answer",
    `These are unlike their items' other answers, but count as answers: ${examples.join(", ")}. Correct them, or ` +
      `name those that mean no answer in the option "missing".`,
  );
}
