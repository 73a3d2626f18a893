import {
  adviseReversal,
  checkCodes,
  compressResponses,
  findReversedItems,
  quoteList,
  readScale,
  type Responses,
  type ResponsesInput,
  type Scale,
  toResponses,
} from "@thetakit/core";
import type { Journal } from "@thetakit/mcmc";
import { marginalMaximum } from "@thetakit/traits";
import type { RaschData } from "./data.js";
import { MOST_CATEGORIES, type RaschOptions } from "./options.js";
import { mark, reverseAsAsked } from "./prepare/recode.js";

const UNKEYED = `The item has no key. Add it to the option "key", or name it in the option "omit".`;

function warnOfReversals(data: RaschData, { fixFirstDiscrimination }: RaschOptions, journal: Journal): void {
  const reversed = findReversedItems(compressResponses(data.responses));
  if (reversed.length === 0) return;
  const setsScale = fixFirstDiscrimination && reversed[0] === data.responses.items[0];
  const cure = data.key ? "Check the key of such items" : adviseReversal(data.responses.items, reversed, data.reversal);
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
  warnOfReversals(data, options, journal);
  return data;
}

export function prepareRatings(
  input: ResponsesInput,
  options: RaschOptions,
  journal: Journal,
  method: string,
): RaschData {
  marginalMaximum.checkOptions(options, method, journal);
  if (!options.estimateAbilitySd && (options.abilityVarianceShape ?? options.abilityVarianceScale) !== undefined) {
    journal.warn("unused-option", `The SD of abilities is held, so its prior had no effect. Set "estimateAbilitySd".`);
  }
  return prepareScale(toResponses(input, { missingCode: options.missingCode }), options, options, journal);
}

export function prepareBinary(
  input: ResponsesInput,
  options: RaschOptions,
  journal: Journal,
  method: string,
): RaschData {
  marginalMaximum.checkOptions(options, method, journal);
  const responses = toResponses(input, { missingCode: options.missingCode, fewest: 2 });
  return prepareScale(responses, { categories: 2 }, options, journal);
}
