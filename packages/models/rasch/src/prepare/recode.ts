// Marking and reversing of the fitted answers.
import {
  type AnswerKey,
  compressResponses,
  findLabels,
  markAnswers,
  quoteList,
  refuseWords,
  type Responses,
  reverseItems,
  toResponses,
} from "@thetakit/core";
import type { Journal } from "@thetakit/mcmc";
import type { RaschData } from "../data.js";
import type { RaschOptions } from "../options.js";

/** Without a key, the responses as they are, which must be numbers. */
export function mark(responses: Responses, given: AnswerKey | undefined): Pick<RaschData, "responses" | "key"> {
  const marked = given === undefined ? undefined : markAnswers(compressResponses(responses), given);
  refuseWords(marked?.responses ?? responses);
  return marked ? { responses: toResponses(marked.responses), key: marked.key } : { responses };
}

export function reverseAsAsked(data: RaschData, { reverse = [] }: RaschOptions, journal: Journal): RaschData {
  const { responses, lowestCode, categories } = data;
  const labels = findLabels(responses.items, reverse, "reverse").map((item) => responses.items[item]);
  if (labels.length === 0) return data;
  const highestCode = lowestCode + categories - 1;
  journal.note(`Reversed ${quoteList(labels, 10)}, so that ${lowestCode} and ${highestCode} change places.`);
  const reversal = Object.fromEntries(labels.map((label) => [label, lowestCode + highestCode]));
  return { ...data, reversal, responses: toResponses(reverseItems(compressResponses(responses), reversal)) };
}
