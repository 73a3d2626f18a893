import { findColumn, type GivenOptions, parseOptions } from "@thetakit/core";
import type { IdealFit } from "../data.js";
import { partiesOf } from "../identify/orientation.js";
import { predictIdeal, predictOptions } from "./predict.js";
import { average, groupPlaces } from "./results.js";

const { cutoff, atMeans, maxDraws, discard } = predictOptions;
export const accuracyOptions = { cutoff, atMeans, maxDraws, discard };
export type IdealAccuracyOptions = GivenOptions<typeof accuracyOptions>;

/** Percentages are of the votes cast, and NaN where there are none. */
export interface IdealAccuracy {
  people: { label: string; party: string | null; votes: number; percentCorrect: number }[];
  items: { label: string; votes: number; percentMinority: number; percentCorrect: number }[];
  /** The plain mean over each party's members. */
  parties: { party: string; percentCorrect: number }[];
  percentCorrect: { overall: number; yea: number; nay: number };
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

/** How often the predicted vote is right, by legislator, vote and party. */
export function idealAccuracy(fit: IdealFit, options?: IdealAccuracyOptions): IdealAccuracy {
  const table = predictIdeal(fit, parseOptions(accuracyOptions, options));
  const correct = findColumn(table, "correct")?.values as Float64Array;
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
