import {
  cellColumns,
  cellsOption,
  type GivenOptions,
  listCells,
  option,
  type ParsedOptions,
  parseOptions,
  type Responses,
  type Table,
} from "@thetakit/core";
import { normalCdf } from "@thetakit/distributions";
import type { IdealFit } from "./data.js";
import { predictor } from "./likelihood.js";
import { partiesOf } from "./orientation.js";
import {
  average,
  discarding,
  discardOption,
  groupPlaces,
  pointValues,
  requireDraws,
  requireParameters,
  spacedDraws,
} from "./results.js";

const probabilityOptions = {
  average: option.boolean("Average the probabilities over the draws, instead of taking them at the means.", {
    default: false,
  }),
  discard: discardOption,
};

export const accuracyOptions = {
  cutoff: option.number("The least probability at which a yea is predicted.", { min: 0, max: 1, default: 0.5 }),
  ...probabilityOptions,
};

export const predictOptions = { cells: cellsOption, ...accuracyOptions };

export type IdealProbabilityOptions = GivenOptions<typeof probabilityOptions>;
export type IdealAccuracyOptions = GivenOptions<typeof accuracyOptions>;
export type IdealPredictOptions = GivenOptions<typeof predictOptions>;

/** Percentages are of the votes cast, and NaN where there are none. */
export interface IdealAccuracy {
  people: { label: string; party: string | null; votes: number; percentCorrect: number }[];
  items: { label: string; votes: number; percentMinority: number; percentCorrect: number }[];
  /** The plain mean over each party's members. */
  parties: { party: string; percentCorrect: number }[];
  percentCorrect: { overall: number; yea: number; nay: number };
}

/** The probability of a yea for every legislator on every vote. */
export function idealProbabilities(source: IdealFit, options?: IdealProbabilityOptions): Responses {
  const settings = parseOptions(probabilityOptions, options);
  const fit = discarding(source, settings.discard);
  requireParameters(fit);
  const { people, items } = fit.data.responses;
  const sums = new Float64Array(people.length * items.length);
  let count = 0;
  for (const values of settings.average ? spacedDraws(requireDraws(fit, "Averaging")) : [pointValues(fit)]) {
    for (let person = 0, cell = 0; person < people.length; person++) {
      for (let item = 0; item < items.length; item++)
        sums[cell++] += normalCdf(predictor(values, fit.data.dims, person, item));
    }
    count++;
  }
  return { people: [...people], items: [...items], values: sums.map((sum) => sum / count) };
}

/** How many of some cells are observed, and the percentage of those that are 1. */
function tally(values: Float64Array, first: number, stride: number, length: number): [count: number, percent: number] {
  let [count, ones] = [0, 0];
  for (let place = 0; place < length; place++) {
    const value = values[first + place * stride];
    if (!Number.isNaN(value)) count++;
    if (value === 1) ones++;
  }
  return [count, (100 * ones) / count];
}

/** In every cell: the probability of a yea, 1 where one is predicted, and 1 where that is right (NaN without a vote). */
function classify(
  fit: IdealFit,
  { cutoff, ...settings }: ParsedOptions<typeof accuracyOptions>,
): Record<"probability" | "predicted" | "correct", Float64Array> {
  const probability = idealProbabilities(fit, settings).values;
  const predicted = probability.map((chance) => Number(chance >= cutoff));
  const correct = fit.data.responses.values.map((vote, cell) => 1 - Math.abs(vote - predicted[cell]));
  return { probability, predicted, correct };
}

/** One row per cell: `person`, `item`, `observed`, the `probability` of a yea, the `predicted` vote and `correct`. */
export function predictIdeal(fit: IdealFit, options?: IdealPredictOptions): Table {
  const { cells: which, ...settings } = parseOptions(predictOptions, options);
  const results = Object.entries(classify(fit, settings));
  const cells = listCells(fit.data.responses, which);
  return {
    columns: [
      ...cellColumns(fit.data.responses, cells),
      ...results.map(([name, all]) => ({ name, values: Float64Array.from(cells, (cell) => all[cell]) })),
    ],
  };
}

/** How often the predicted vote is right, by legislator, vote and party. */
export function idealAccuracy(fit: IdealFit, options?: IdealAccuracyOptions): IdealAccuracy {
  const { correct } = classify(fit, parseOptions(accuracyOptions, options));
  const { responses } = fit.data;
  const [height, width, votes] = [responses.people.length, responses.items.length, responses.values];
  const partyOf = partiesOf(responses);
  const people = responses.people.map((label, person) => {
    const [count, percentCorrect] = tally(correct, person * width, 1, width);
    return { label, party: partyOf?.[person] ?? null, votes: count, percentCorrect };
  });
  const items = responses.items.map((label, item) => {
    const [count, yeas] = tally(votes, item, width, height);
    return {
      label,
      votes: count,
      percentMinority: Math.min(yeas, 100 - yeas),
      percentCorrect: tally(correct, item, width, height)[1],
    };
  });
  const parties = groupPlaces(partyOf).map(([party, members]) => ({
    party,
    percentCorrect: average(members.map((person) => people[person].percentCorrect).filter(Number.isFinite)),
  }));
  const among = (wanted?: number): number => {
    const cells = correct.filter((_, cell) => wanted === undefined || votes[cell] === wanted);
    return tally(cells, 0, 1, cells.length)[1];
  };
  const percentCorrect = { overall: among(), yea: among(1), nay: among(0) };
  return { people, items, parties, percentCorrect };
}
