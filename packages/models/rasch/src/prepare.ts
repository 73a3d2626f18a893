import {
  checkCodes,
  countObserved,
  findGaps,
  quoteList,
  readScale,
  type Responses,
  type ResponsesInput,
  type Scale,
  toResponses,
} from "@thetakit/core";
import type { Journal } from "@thetakit/mcmc";
import { countScores, type RaschData, scoreAt } from "./design.js";
import { MOST_CATEGORIES, type RaschOptions } from "./options.js";
import { sumOf } from "./parameters.js";
import { mark, reverseAsAsked } from "./recode.js";

const UNKEYED = `The item has no key. Add it to the option "key", or name it in the option "omit".`;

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
  const cure = data.key
    ? "Check the key of such items"
    : `${data.reversal ? "Check such items against" : "Name such items in"} the option "reverse"`;
  journal.warn(
    "reversed-item",
    `The answers to ${quoteList(reversed)} run against the other items, but discriminations are positive` +
      `${setsScale ? " and the first item sets the scale" : ""}. ${cure}, or leave them out.`,
  );
}

function prepareScale(responses: Responses, given: Partial<Scale>, options: RaschOptions, journal: Journal): RaschData {
  const marked = mark(responses, options.key);
  if (marked.key) checkCodes(marked.responses, { lowestCode: 0, categories: 2 }, UNKEYED);
  const { scale, note } = readScale(marked.responses, given, MOST_CATEGORIES);
  if (note) journal.note(note);
  const data = reverseAsAsked({ ...marked, ...scale }, options, journal);
  for (const { code, message } of findGaps(data.responses, scale)) journal.warn(code, message);
  warnOfReversals(data, options, journal);
  return data;
}

export function prepareRatings(input: ResponsesInput, options: RaschOptions, journal: Journal): RaschData {
  return prepareScale(toResponses(input, { missingCode: options.missingCode }), options, options, journal);
}

export function prepareBinary(input: ResponsesInput, options: RaschOptions, journal: Journal): RaschData {
  const responses = toResponses(input, { missingCode: options.missingCode, fewest: 2 });
  return prepareScale(responses, { categories: 2 }, options, journal);
}
