// Ordered answers: which codes a scale has, and what is amiss with them.
import { quoteOptions, ThetakitError } from "./errors.js";
import { option } from "./options.js";
import { describeCell, type Responses } from "./responses.js";
import { compress, densePlace, isSparse, type SparseResponses } from "./sparse.js";

type Either = Responses | SparseResponses;

/** The whole numbers from `lowestCode` over `categories` levels. */
export interface Scale {
  lowestCode: number;
  categories: number;
}

/** The options of every model of ordered answers, beside its own `categories`. */
export const scaleOptions = {
  lowestCode: /* @__PURE__ */ option.integer(
    "The code of the lowest category. Default: 0 if any answer is 0, the lowest of a scale such as -2 to 2, and else 1.",
  ),
  missingCode: /* @__PURE__ */ option.numberOrNumbers("Values that mean a missing cell, such as 99."),
};

/** A longer scale that is mostly unused is more likely a short one with a code such as 99 for "no answer". */
const LONGEST_PLAIN_SCALE = 11;
const CURE = `If it means "no answer", set "missingCode"; if the scale is another, set "lowestCode" and "categories".`;

/** Codes that span more than this are collected by the slower way, a set. */
const WIDEST_TALLY = 65_536;

const cellsOf = (responses: Either): Float64Array => (isSparse(responses) ? responses.answers : responses.values);

function badCell(responses: Either, cell: number, advice: string): ThetakitError {
  const place = describeCell(responses, isSparse(responses) ? densePlace(responses, cell) : cell);
  return new ThetakitError("invalid-data", `Found ${cellsOf(responses)[cell]} in ${place}. ${advice}`);
}

/** Refuses the first answer that is none of the scale's codes. Each of its two numbers may be one per item. */
export function checkCodes(
  responses: Responses | SparseResponses,
  { lowestCode, categories }: { lowestCode: number | ArrayLike<number>; categories: number | ArrayLike<number> },
  cure = CURE,
): void {
  const at = (given: number | ArrayLike<number>, item: number): number =>
    typeof given === "number" ? given : given[item];
  const lowest = Float64Array.from(responses.items, (_, item) => at(lowestCode, item));
  const highest = lowest.map((code, item) => code - 1 + at(categories, item));
  const cells = cellsOf(responses);
  const columns = isSparse(responses) ? responses.columns : undefined;
  for (let cell = 0; cell < cells.length; cell++) {
    const code = cells[cell];
    const item = columns ? columns[cell] : cell % lowest.length;
    if (code < lowest[item] || code > highest[item] || code > Math.floor(code)) {
      throw badCell(
        responses,
        cell,
        `The codes are the whole numbers from ${lowest[item]} to ${highest[item]}. ${cure}`,
      );
    }
  }
}

/** How often each item got each of the scale's codes, at `item * categories + code - lowestCode`. */
export function countCodes({ items, values }: Responses, { lowestCode, categories }: Scale): Float64Array {
  const counts = new Float64Array(items.length * categories);
  for (let cell = 0; cell < values.length; cell++) {
    if (!Number.isNaN(values[cell])) counts[(cell % items.length) * categories + values[cell] - lowestCode]++;
  }
  return counts;
}

/** Those of the scale's codes that some cell holds, or that none does. */
export function tallyCodes(cells: Float64Array, { lowestCode, categories }: Scale, which: "used" | "unused"): number[] {
  const used = new Uint8Array(categories);
  for (let cell = 0; cell < cells.length; cell++) {
    const level = cells[cell] - lowestCode;
    if (level >= 0 && level < categories && level === Math.floor(level)) used[level] = 1;
  }
  return [...used.keys()]
    .filter((level) => used[level] === Number(which === "used"))
    .map((level) => lowestCode + level);
}

/** The distinct codes, rising. They must be whole numbers, and there must be some. */
function findCodes(responses: Either): number[] {
  const cells = cellsOf(responses);
  let least = Infinity;
  let most = -Infinity;
  for (let cell = 0; cell < cells.length; cell++) {
    const code = cells[cell];
    if (code > Math.floor(code))
      throw badCell(
        responses,
        cell,
        `Give a whole number, or leave the cell empty. If the column is no item, name those that are in the option "columns".`,
      );
    if (code < least) least = code;
    if (code > most) most = code;
  }
  if (least > most) throw new ThetakitError("invalid-data", "Every cell is missing. Give at least one answer.");
  if (most - least < WIDEST_TALLY)
    return tallyCodes(cells, { lowestCode: least, categories: most - least + 1 }, "used");
  return [...new Set(cells)].filter((code) => !Number.isNaN(code)).sort((first, second) => first - second);
}

/** A negative code more often means "no answer" than a category, unless the scale lies evenly around 0. */
function guessLowestCode(codes: readonly number[], categories: number | undefined): number {
  const [least, most] = [codes[0], codes[codes.length - 1]];
  if (least < 0 && least === -most && codes.length === 2 * most + 1 && categories !== 2) return least;
  return codes.includes(0) || (categories === 2 && most <= 1) ? 0 : 1;
}

/** A scale with more levels than this is a measurement. 0 to 20 is the longest that questionnaires print. */
export const FEWEST_FINE_LEVELS = 21;

/** Says what ratings with these rising codes are, and what fits them. */
export function describeFineRatings(codes: readonly number[]): string {
  const [least, most] = [codes[0], codes[codes.length - 1]];
  const [from, to] = least >= 0 && most > 50 && most <= 100 ? [0, 100] : [least, most];
  const options = quoteOptions({ response: "continuous", easinessMean: (from + to) / 2, easinessSd: (to - from) / 2 });
  return `These are ${from} to ${to} ratings with ${codes.length} different values, as from sliders: too many levels for a model of categories. Fit a model of continuous answers with ${options}, or group them into a few levels first.`;
}

/** One long column, such as an age, or one far code does not make ratings fine: most items must have many values. */
function areFineRatings(responses: Either): boolean {
  const { items, columns, answers } = compress(responses);
  const values = items.map(() => new Set<number>());
  answers.forEach((answer, cell) => {
    if (values[columns[cell]].size <= LONGEST_PLAIN_SCALE) values[columns[cell]].add(answer);
  });
  return 2 * values.filter(({ size }) => size > LONGEST_PLAIN_SCALE).length > items.length;
}

function guessCategories(responses: Either, codes: readonly number[], lowestCode: number, most: number): number {
  const highest = codes[codes.length - 1];
  const categories = highest - lowestCode + 1;
  const isFitted = categories <= Math.min(most, Math.max(LONGEST_PLAIN_SCALE, 2 * codes.length));
  if ((!isFitted || codes[0] < lowestCode) && codes.length > FEWEST_FINE_LEVELS && areFineRatings(responses))
    throw new ThetakitError("invalid-data", describeFineRatings(codes));
  if (codes[0] < lowestCode) {
    throw badCell(responses, cellsOf(responses).indexOf(codes[0]), `The lowest level is ${lowestCode}. ${CURE}`);
  }
  if (categories < 2) {
    throw new ThetakitError("invalid-data", `Every answer is ${highest}. A scale needs two levels; set "categories".`);
  }
  if (isFitted) return categories;
  const found = `That makes a scale of ${categories} levels (at most ${most} can be fitted), of which ${codes.length} are used.`;
  throw badCell(
    responses,
    cellsOf(responses).indexOf(highest),
    `${found} ${CURE} If the column is no item, leave it out.`,
  );
}

/**
 * Works out what `given` leaves open of a scale of at most `mostCategories` levels, and checks every answer against
 * it. `note` says what was assumed, unless that is plain 0 and 1.
 */
export function readScale(
  responses: Responses | SparseResponses,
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
