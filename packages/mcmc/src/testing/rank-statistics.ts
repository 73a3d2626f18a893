import { normalQuantile } from "@thetakit/distributions";
import { midRank, orLowest } from "./mid-rank.js";

/** One quantity in one replication: a row of elements for the truth, then one for each draw. */
export type Rows = readonly (readonly number[])[];

/** A number for the truth, then one for each draw that it is ranked among. */
export interface Statistic {
  /** Absent where the statistic covers the whole quantity. */
  element?: number;
  feature: "location" | "spread" | "distance";
  values: number[];
}

/**
 * Makes a map of a quantity to a standard normal, from a sample of all its elements. For a normal or log-normal prior,
 * the sums of the mapped values and of their squares are then the score statistics of its mean and its SD.
 */
export function normalScorer(sample: readonly number[]): (value: number) => number {
  const sorted = Float64Array.from(sample, orLowest).sort();
  const halves = 2 * sorted.length;
  const scores = Float64Array.from({ length: halves + 1 }, (_, half) => normalQuantile((half + 1) / (halves + 2)));
  return (value) => scores[2 * midRank(sorted, value)];
}

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

/**
 * Squared distances from the mean of the first third of the draws, of the truth and the last third. They show a
 * posterior of the wrong width, or a chain that sticks. The middle third is left out so that the other two are
 * independent even where neighbouring draws are not.
 */
function distances([truth, ...draws]: Rows): Rows {
  const third = Math.max(1, Math.floor(draws.length / 3));
  const early = draws.slice(0, third);
  const centre = truth.map((_, element) => sum(early.map((row) => row[element])) / third);
  const late = draws.length > 1 ? draws.slice(-third) : [];
  return [truth, ...late].map((row) => row.map((score, element) => (score - centre[element]) ** 2));
}

/** What is ranked of one quantity: three features of each element, and their sums, which show an error that all share. */
export function statisticsOf(rows: Rows, scoreOf: (value: number) => number): Statistic[] {
  const scores = rows.map((row) => row.map(scoreOf));
  const features: [Statistic["feature"], Rows][] = [
    // Scores can tie where values differ, so a lone value is ranked as it is.
    ["location", rows[0].length === 1 ? rows : scores],
    ["spread", scores.map((row) => row.map((score) => score * score))],
    ["distance", distances(scores)],
  ];
  return features.flatMap(([feature, table]) => [
    { feature, values: table.map(sum) },
    ...(table[0].length > 1
      ? table[0].map((_, element) => ({ element, feature, values: table.map((row) => row[element]) }))
      : []),
  ]);
}
