import { describeCell, type Responses, type ResponsesInput, ThetakitError, toResponses } from "@thetakit/core";
import type { Journal } from "@thetakit/mcmc";
import { priorOf, type Settings } from "./options.js";

export interface MixtureData {
  responses: Responses;
  /** Known labels, from 0. */
  truth?: number[];
  /** Set on simulated data, whose parameters include the raw allocations and probabilities. */
  simulated?: true;
}

export function toBinaryResponses(input: ResponsesInput): Responses {
  const responses = toResponses(input);
  const stray = responses.values.findIndex((value) => value !== 0 && value !== 1 && !Number.isNaN(value));
  if (stray < 0) return responses;
  throw new ThetakitError(
    "invalid-data",
    `Found ${responses.values[stray]} in ${describeCell(responses, stray)}. A mixture takes 0, 1 or a missing cell; recode the data.`,
  );
}

function readTruth(truth: readonly number[], people: number, journal: Journal): number[] {
  if (truth.length !== people) {
    throw new ThetakitError(
      "invalid-option",
      `Option "truth" has ${truth.length} labels for ${people} people. Give one for each.`,
    );
  }
  const stray = truth.findIndex((label) => !Number.isInteger(label));
  if (stray >= 0) {
    throw new ThetakitError(
      "invalid-option",
      `Option "truth" has ${truth[stray]} at place ${stray + 1}. Give whole numbers.`,
    );
  }
  if (!truth.includes(0)) return truth.map((label) => label - 1);
  journal.note('The labels of "truth" include 0, so label 0 is cluster 1, label 1 is cluster 2, and so on.');
  return [...truth];
}

export function prepare(input: ResponsesInput, options: Settings, journal: Journal): MixtureData {
  priorOf(options);
  const responses = toBinaryResponses(input);
  return { responses, ...(options.truth && { truth: readTruth(options.truth, responses.people.length, journal) }) };
}
