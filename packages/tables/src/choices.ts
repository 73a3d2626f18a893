// Answers that are letters or words in no order, as in a multiple-choice test.
import { describeValue, foldWord, quoteList } from "@thetakit/core";
import { isLetter, isMissingNumber, isPersonName, isValue, NO, PLAIN_NUMBER, YES } from "./cells.js";
import type { Field } from "./fields.js";
import type { ResponseSettings } from "./options.js";
import { plural, type Report } from "./report.js";

/** More distinct words than these are names or free text. */
const MOST_CHOICES = 26;
/** In fewer rows, a choice need not come twice. */
const FEWEST_ROWS = 8;

/** The other cure for words, where they have no order. */
export const CHOICES_CURE = `Multiple-choice answers need a model with the option "key" (in code, read them as "unordered").`;

const SPREADSHEET_ERROR = /^#(div\/0!|name\?|num!|ref!|value!|spill!)$/i;

const isNumber = (word: string): boolean => PLAIN_NUMBER.test(word);
const kindOf = (word: string): string => (isLetter(foldWord(word)) ? "letters" : isNumber(word) ? "numbers" : "words");

/** The words that a fit knows of an item; undefined where it has no such item. */
export function knownWords({ knownItems }: ResponseSettings, item: string): readonly string[] | undefined {
  return knownItems && Object.hasOwn(knownItems, item) ? knownItems[item] : undefined;
}

/** Whether answers that all have a value, such as F or 12, are known to be some of an item's words. */
export function areKnownAsWords(texts: readonly string[], known: readonly string[] = []): boolean {
  if (texts.some(isNumber)) return known.some(isNumber);
  return known.some((word) => !YES.test(word) && !NO.test(word) && !/^[tf]$/i.test(word));
}

/** One spelling of each word, in an order that does not depend on the rows, and the code of every spelling. */
export function codeWords(spellings: readonly string[]): { words: string[]; codes: Map<string, number> } {
  const byFold = new Map(
    spellings
      .toSorted()
      .toReversed()
      .map((word) => [foldWord(word), word]),
  );
  const folded = [...byFold.keys()].sort(new Intl.Collator("en", { numeric: true }).compare);
  const places = new Map(folded.map((word, place) => [word, place + 1]));
  return {
    words: folded.map((word) => byFold.get(word) ?? word),
    codes: new Map(spellings.map((word) => [word, places.get(foldWord(word)) ?? NaN])),
  };
}

/** A column that has words without a value, with how often each comes, however it is typed. */
interface WordColumn {
  field: Field;
  counts: Map<string, number>;
}

function countWords(field: Field): WordColumn[] {
  if (field.cells instanceof Float64Array || isPersonName(field.name)) return [];
  const [spelled, counts] = [new Map<string, number>(), new Map<string, number>()];
  for (const cell of field.cells) spelled.set(cell, (spelled.get(cell) ?? 0) + 1);
  for (const [cell, count] of spelled) {
    if (!isMissingNumber(cell)) counts.set(foldWord(cell), (counts.get(foldWord(cell)) ?? 0) + count);
  }
  const words = [...counts.keys()];
  return words.every(isValue) || words.every((word) => /^[tf]$/.test(word)) ? [] : [{ field, counts }];
}

function countCells({ counts }: WordColumn, test: (word: string) => boolean = () => true): number {
  return [...counts].reduce((sum, [word, count]) => sum + (test(word) ? count : 0), 0);
}

/**
 * Those of a wide table's columns of words that hold choices. Where most share their words, as letters do, a column
 * with words of its own, such as a sex or a school, describes the people. So does any but one of letters from A on,
 * where most columns are numbers.
 */
export function findChoiceColumns(fields: readonly Field[], settings: ResponseSettings): Set<Field> {
  const known = fields.filter(({ name }) => knownWords(settings, name));
  if (known.length > 0) return new Set(known);
  const columns = fields.flatMap(countWords);
  const uses = new Map<string, number>();
  for (const { counts } of columns) for (const word of counts.keys()) uses.set(word, (uses.get(word) ?? 0) + 1);
  const repeating = columns.filter(
    (column) =>
      column.counts.size <= MOST_CHOICES &&
      (countCells(column) < FEWEST_ROWS || column.counts.size < countCells(column)),
  );
  // A few slips do not set a column apart.
  const isMostly = (column: WordColumn, test: (word: string) => boolean): boolean =>
    5 * countCells(column, test) >= 4 * countCells(column);
  const isLettered = (column: WordColumn): boolean =>
    isMostly(column, isLetter) &&
    (column.field.cells.length < FEWEST_ROWS || ["a", "b", "c"].some((letter) => column.counts.has(letter)));
  const sharing = repeating.filter(
    (column) =>
      isLettered(column) ||
      2 * [...column.counts.keys()].filter((word) => uses.get(word) !== 1).length > column.counts.size,
  );
  const isLabels = ({ field, counts }: WordColumn): boolean =>
    field === fields[0] && counts.size === field.cells.length;
  const numbered = fields.filter((field) => !isPersonName(field.name)).length - columns.length;
  const isRemark = (column: WordColumn): boolean => column.counts.size === 1 && countCells(column) >= FEWEST_ROWS;
  let chosen = repeating.filter((column) => !isLabels(column) && !isRemark(column));
  if (numbered > repeating.length) chosen = repeating.filter(isLettered);
  else if (2 * sharing.length > repeating.length) chosen = sharing;
  return new Set(chosen.map(({ field }) => field));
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
  const broken = sightings.find(({ word }) => SPREADSHEET_ERROR.test(word));
  if (broken) {
    throw report.error(
      `Line ${broken.line} has the spreadsheet error ${broken.word} for "${broken.item}". Correct it, or name it in the option "missing".`,
    );
  }
  const items = [...new Set(sightings.map(({ item }) => item))];
  const spellings = [...new Set(sightings.map(({ word }) => word))];
  const { words } = codeWords(spellings);
  report.note(
    `Read ${quoteList(words, 12)} as choices${words.length < spellings.length ? ", however typed," : ""} in ` +
      `${plural(items.length, "item")}: ${quoteList(items)}.`,
  );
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
