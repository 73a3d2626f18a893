// Ordered answers: which codes a scale has, and what is amiss with them.
import { quoteList, ThetakitError, type Warning } from "./errors.js";
import { option } from "./options.js";
import { countObserved, describeCell, type Responses } from "./responses.js";

/** The whole numbers from `lowestCode` over `categories` levels. */
export interface Scale {
  lowestCode: number;
  categories: number;
}

/** The options of every model of ordered answers, beside its own `categories`. */
export const scaleOptions = {
  lowestCode: option.integer(
    "The code of the lowest category. Default: 0 if any answer is 0, the lowest of a scale such as -2 to 2, and else 1.",
  ),
  missingCode: option.numberOrNumbers("Values that mean a missing cell, such as 99."),
};

/** A longer scale that is mostly unused is more likely a short one with a code such as 99 for "no answer". */
const LONGEST_PLAIN_SCALE = 11;
const CURE = `If it means "no answer", set "missingCode"; if the scale is another, set "lowestCode" and "categories".`;

function badCell(responses: Responses, cell: number, advice: string): ThetakitError {
  return new ThetakitError(
    "invalid-data",
    `Found ${responses.values[cell]} in ${describeCell(responses, cell)}. ${advice}`,
  );
}

/** Refuses the first answer that is none of the scale's codes. `categories` is one count, or one per item. */
export function checkCodes(
  responses: Responses,
  { lowestCode, categories }: { lowestCode: number; categories: number | ArrayLike<number> },
  cure = CURE,
): void {
  const highestAt = (cell: number): number =>
    lowestCode - 1 + (typeof categories === "number" ? categories : categories[cell % responses.items.length]);
  const cell = responses.values.findIndex(
    (code, at) => code < lowestCode || code > highestAt(at) || Math.abs(code % 1) > 0,
  );
  if (cell >= 0)
    throw badCell(responses, cell, `The codes are the whole numbers from ${lowestCode} to ${highestAt(cell)}. ${cure}`);
}

/** The distinct codes, rising. They must be whole numbers, and there must be some. */
function findCodes(responses: Responses): number[] {
  const codes = new Set(responses.values);
  codes.delete(NaN);
  if (codes.size === 0) throw new ThetakitError("invalid-data", "Every cell is missing. Give at least one answer.");
  const fraction = responses.values.findIndex((code) => Math.abs(code % 1) > 0);
  if (fraction >= 0) throw badCell(responses, fraction, "Give a whole number, or leave the cell empty.");
  return [...codes].sort((first, second) => first - second);
}

/** A negative code more often means "no answer" than a category, unless the scale lies evenly around 0. */
function guessLowestCode(codes: readonly number[], categories: number | undefined): number {
  const [least, most] = [codes[0], codes[codes.length - 1]];
  if (least < 0 && least === -most && codes.length === 2 * most + 1 && categories !== 2) return least;
  return codes.includes(0) || (categories === 2 && most <= 1) ? 0 : 1;
}

function guessCategories(responses: Responses, codes: readonly number[], lowestCode: number, most: number): number {
  const highest = codes[codes.length - 1];
  const categories = highest - lowestCode + 1;
  if (codes[0] < lowestCode) {
    throw badCell(responses, responses.values.indexOf(codes[0]), `The lowest level is ${lowestCode}. ${CURE}`);
  }
  if (categories < 2) {
    throw new ThetakitError("invalid-data", `Every answer is ${highest}. A scale needs two levels; set "categories".`);
  }
  if (categories <= Math.min(most, Math.max(LONGEST_PLAIN_SCALE, 2 * codes.length))) return categories;
  const found = `That makes a scale of ${categories} levels (at most ${most} can be fitted), of which ${codes.length} are used.`;
  throw badCell(responses, responses.values.indexOf(highest), `${found} ${CURE}`);
}

/**
 * Works out what `given` leaves open of a scale of at most `mostCategories` levels, and checks every answer against
 * it. `note` says what was assumed, unless that is plain 0 and 1.
 */
export function readScale(
  responses: Responses,
  given: Partial<Scale>,
  mostCategories: number,
): { scale: Scale; note?: string } {
  const codes = findCodes(responses);
  const lowestCode = given.lowestCode ?? guessLowestCode(codes, given.categories);
  const categories = given.categories ?? guessCategories(responses, codes, lowestCode, mostCategories);
  const scale = { lowestCode, categories };
  checkCodes(
    responses,
    scale,
    given.categories === 2
      ? `If it means "no answer", set "missingCode"; more levels need a model of ordered answers.`
      : CURE,
  );
  const isGiven = given.lowestCode !== undefined && given.categories !== undefined;
  if (isGiven || (lowestCode === 0 && categories === 2)) return { scale };
  const highest = lowestCode + categories - 1;
  const note =
    given.categories === 2
      ? `The answers are coded ${lowestCode} and ${highest}, so ${highest} is taken as correct, or as a yes.`
      : `The answers were taken to be coded ${lowestCode} to ${highest}. Set "lowestCode" and "categories" if the scale is another.`;
  return { scale, note };
}

function constantItems({ items, values }: Responses, answers: Int32Array): string[] {
  const first = new Float64Array(items.length).fill(NaN);
  const varies = new Uint8Array(items.length);
  for (let cell = 0; cell < values.length; cell++) {
    const item = cell % items.length;
    if (Number.isNaN(first[item])) first[item] = values[cell];
    else if (!Number.isNaN(values[cell]) && values[cell] !== first[item]) varies[item] = 1;
  }
  return items.filter((_, item) => answers[item] > 1 && !varies[item]);
}

function unusedCodes({ values }: Responses, { lowestCode, categories }: Scale): number[] {
  const used = new Set(values);
  return Array.from({ length: categories }, (_, level) => lowestCode + level).filter((code) => !used.has(code));
}

/** Warnings of people and items without answers, of constant items and, given a scale, of levels that nobody chose. */
export function findGaps(responses: Responses, scale?: Scale): Warning[] {
  const { byPerson, byItem } = countObserved(responses);
  const prior = "They are kept, and their estimates come from the prior.";
  const gaps: [code: string, opening: string, found: (string | number)[], closing: string][] = [
    [
      "unused-category",
      "Nobody gave the answer",
      scale ? unusedCodes(responses, scale) : [],
      "It keeps its place on the scale; check for a stray code.",
    ],
    [
      "empty-person",
      "There are no answers from",
      responses.people.filter((_, person) => byPerson[person] === 0),
      prior,
    ],
    ["empty-item", "There are no answers to", responses.items.filter((_, item) => byItem[item] === 0), prior],
    [
      "constant-item",
      "Everyone gave the same answer to",
      constantItems(responses, byItem),
      "The prior decides how extreme such an item is.",
    ],
  ];
  return gaps.flatMap(([code, opening, found, closing]) =>
    found.length > 0 ? { code, message: `${opening} ${quoteList(found)}. ${closing}` } : [],
  );
}
