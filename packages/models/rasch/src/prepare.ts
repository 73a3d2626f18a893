import {
  countObserved,
  describeCell,
  quoteList,
  type Responses,
  type ResponsesInput,
  ThetakitError,
  toResponses,
} from "@thetakit/core";
import type { Journal } from "@thetakit/mcmc";
import { countScores, type RaschData, scoreAt } from "./design.js";
import { MOST_CATEGORIES, type RaschOptions } from "./options.js";
import { sumOf } from "./parameters.js";

/** A longer scale that is mostly unused is more likely a short one with a code such as 99 for "no answer". */
const LONGEST_PLAIN_SCALE = 11;

function badCell(responses: Responses, cell: number, advice: string): ThetakitError {
  return new ThetakitError(
    "invalid-data",
    `Found ${responses.values[cell]} in ${describeCell(responses, cell)}. ${advice}`,
  );
}

/** The distinct codes, ascending. They must be whole numbers, and there must be some. */
function findCodes(responses: Responses): number[] {
  const codes = new Set(responses.values);
  codes.delete(NaN);
  if (codes.size === 0) throw new ThetakitError("invalid-data", "Every cell is missing. Give at least one answer.");
  const fraction = responses.values.findIndex((code) => code % 1 !== 0 && !Number.isNaN(code));
  if (fraction >= 0) throw badCell(responses, fraction, "Answers must be whole numbers, or missing.");
  return [...codes].sort((first, second) => first - second);
}

/** Every answer must be one of the scale's codes. */
export function checkCodes({ responses, lowestCode, categories }: RaschData, cure: string): void {
  const highest = lowestCode + categories - 1;
  const cell = responses.values.findIndex((code) => code < lowestCode || code > highest || Math.abs(code % 1) > 0);
  if (cell >= 0)
    throw badCell(responses, cell, `The codes are the whole numbers from ${lowestCode} to ${highest}. ${cure}`);
}

function warnOfGaps(data: RaschData, journal: Journal): void {
  const { responses, lowestCode, categories } = data;
  const { byPerson, byItem } = countObserved(responses);
  const counts = countScores(data);
  const unused = Array.from({ length: categories }, (_, score) => score)
    .filter((score) => responses.items.every((_, item) => counts[item * categories + score] === 0))
    .map((score) => score + lowestCode);
  const constant = responses.items.filter(
    (_, item) => byItem[item] > 1 && counts.subarray(item * categories, (item + 1) * categories).includes(byItem[item]),
  );
  const warn = (code: string, found: readonly (string | number)[], opening: string, closing: string): void => {
    if (found.length > 0) journal.warn(code, `${opening} ${quoteList(found)}. ${closing}`);
  };
  const prior = "They are kept, and their estimates come from the prior.";
  warn("unused-category", unused, "Nobody gave the answer", "It keeps its place on the scale; check for a stray code.");
  warn(
    "empty-person",
    responses.people.filter((_, person) => byPerson[person] === 0),
    "There are no answers from",
    prior,
  );
  warn(
    "empty-item",
    responses.items.filter((_, item) => byItem[item] === 0),
    "There are no answers to",
    prior,
  );
  warn("constant-item", constant, "Everyone gave the same answer to", "The prior decides how extreme such an item is.");
}

/** Items whose scores fall as people's mean scores on the other items rise, by more than chance would allow. */
function findReversedItems(data: RaschData): string[] {
  const { people, items } = data.responses;
  const { byPerson } = countObserved(data.responses);
  const counts = countScores(data);
  const means = items.map((_, item) => {
    const own = counts.subarray(item * data.categories, (item + 1) * data.categories);
    return sumOf(own.map((count, score) => count * score)) / sumOf(own);
  });
  const [products, squares] = [new Float64Array(items.length), new Float64Array(items.length)];
  for (let person = 0; person < people.length; person++) {
    let total = 0;
    for (let item = 0; item < items.length; item++) total += scoreAt(data, person, item) - means[item] || 0;
    for (let item = 0; byPerson[person] > 1 && item < items.length; item++) {
      const own = scoreAt(data, person, item) - means[item] || 0;
      const product = (own * (total - own)) / (byPerson[person] - 1);
      products[item] += product;
      squares[item] += product * product;
    }
  }
  return items.filter((_, item) => products[item] < -2 * Math.sqrt(squares[item]));
}

function warnOfReversals(data: RaschData, { fixFirstDiscrimination }: RaschOptions, journal: Journal): void {
  const reversed = findReversedItems(data);
  if (reversed.length === 0) return;
  const setsScale = fixFirstDiscrimination && reversed[0] === data.responses.items[0];
  journal.warn(
    "reversed-item",
    `The answers to ${quoteList(reversed)} run against the other items, but discriminations are positive` +
      `${setsScale ? " and the first item sets the scale" : ""}. Reverse the coding of such items, or leave them out.`,
  );
}

export function prepareRatings(input: ResponsesInput, options: RaschOptions, journal: Journal): RaschData {
  const responses = toResponses(input);
  const codes = findCodes(responses);
  const highest = codes[codes.length - 1];
  const lowestCode = options.lowestCode ?? (codes[0] <= 0 ? 0 : 1);
  if (codes[0] < lowestCode) {
    const advice = `The lowest level is ${lowestCode}. Set "lowestCode" if the scale starts lower, or make the cell missing.`;
    throw badCell(responses, responses.values.indexOf(codes[0]), advice);
  }
  const { categories = highest - lowestCode + 1 } = options;
  if (options.categories === undefined) {
    if (categories < 2) {
      throw new ThetakitError(
        "invalid-data",
        `Every answer is ${highest}. A scale needs two levels; set "categories".`,
      );
    }
    if (categories > Math.min(MOST_CATEGORIES, Math.max(LONGEST_PLAIN_SCALE, 2 * codes.length))) {
      const advice =
        `That makes a scale of ${categories} levels, of which ${codes.length} are used. If it means "no answer", make ` +
        `it missing; if the scale is that long (at most ${MOST_CATEGORIES} levels), set "categories" and "lowestCode".`;
      throw badCell(responses, responses.values.indexOf(highest), advice);
    }
  }
  const data = { responses, lowestCode, categories };
  checkCodes(data, `Correct the cell, or set "categories" and "lowestCode".`);
  if (options.categories === undefined || options.lowestCode === undefined) {
    journal.note(
      `All items share a scale of ${categories} levels, coded ${lowestCode} to ${lowestCode + categories - 1}. ` +
        `Set "categories" and "lowestCode" if it is another.`,
    );
  }
  warnOfGaps(data, journal);
  warnOfReversals(data, options, journal);
  return data;
}

export function prepareBinary(input: ResponsesInput, options: RaschOptions, journal: Journal): RaschData {
  const responses = toResponses(input);
  const { people, items } = responses;
  if (people.length < 2 || items.length < 2) {
    throw new ThetakitError(
      "invalid-data",
      `The data have ${people.length} people and ${items.length} items. Give at least two of each.`,
    );
  }
  const isFromOne = findCodes(responses).join() === "1,2";
  if (isFromOne) journal.note("The answers are coded 1 and 2, so 2 is taken as correct.");
  const data = { responses, lowestCode: Number(isFromOne), categories: 2 };
  checkCodes(data, `Make the cell missing if it means "no answer", or fit "rsm" to more than two levels.`);
  warnOfGaps(data, journal);
  warnOfReversals(data, options, journal);
  return data;
}
