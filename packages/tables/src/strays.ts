// Columns of a wide table that would be taken for what they are not, and so spoil a fit without any error.
import { quoteList } from "@thetakit/core";
import { isMissingNumber } from "./cells.js";
import { CHOICES_CURE } from "./choices.js";
import type { Field } from "./fields.js";
import type { Report } from "./report.js";

/** A column that was read as responses. */
export interface Candidate {
  name: string;
  values: Float64Array;
}

/** The most points that a rating scale commonly has. */
const SCALE_POINTS = 11;
/** Fewer columns or rows than these show no pattern. */
const FEWEST_COLUMNS = 3;
const FEWEST_ROWS = 10;
/** More distinct values than a survey has codes for missing answers. */
const FEWEST_STRAY_VALUES = 6;
const SAMPLED_ROWS = 200;

/** Refuses a table whose answers are in words, where a numeric covariate or two would pass for its items. */
export function checkWordColumns(details: readonly Field[], items: readonly Field[], report: Report): void {
  const scales = details
    .map(({ name, cells }) => ({ name, words: [...new Set(Array.from<string | number, string>(cells, String))] }))
    .map(({ name, words }) => ({ name, words: words.filter((word) => word !== "" && !isMissingNumber(word)) }))
    .filter(({ words }) => words.length > 1 && words.length <= SCALE_POINTS);
  const fullest = scales.reduce<string[]>((most, { words }) => (words.length > most.length ? words : most), []);
  const alike = scales.filter(({ words }) => 2 * words.filter((word) => fullest.includes(word)).length > words.length);
  if (alike.length < FEWEST_COLUMNS || alike.length <= items.length) return;
  const namesOf = (columns: readonly { name: string }[]): string =>
    quoteList(
      columns.map(({ name }) => name),
      3,
    );
  throw report.error(
    `${alike.length} columns hold the words ${quoteList(fullest, SCALE_POINTS)}. List these, lowest first, in the ` +
      `option "answers". If the only items are ${namesOf(items)}, name them in the option "columns". ${CHOICES_CURE}`,
  );
}

/** The place of a first or last column that is the sum of the others, or -1. A few rows may have been edited since. */
export function findTotal(columns: readonly Candidate[]): number {
  const rows = Math.min(SAMPLED_ROWS, columns[0].values.length);
  if (columns.length <= FEWEST_COLUMNS || rows < FEWEST_ROWS) return -1;
  const isTotal = (place: number): boolean => {
    let [sums, misses] = [0, 0];
    for (let row = 0; row < rows; row++) {
      const parts = columns.flatMap(({ values }, at) => (at !== place && values[row] ? values[row] : []));
      if (parts.reduce((sum, part) => sum + part, 0) !== columns[place].values[row]) misses++;
      else if (parts.length > 1) sums++;
    }
    return sums >= FEWEST_ROWS / 2 && sums >= 9 * misses;
  };
  return [columns.length - 1, 0].find(isTotal) ?? -1;
}

function sampleSorted({ values }: Candidate): Float64Array {
  const step = Math.ceil(values.length / SAMPLED_ROWS);
  const sample = Float64Array.from({ length: Math.ceil(values.length / step) }, (_, place) => values[place * step]);
  return sample.filter((value) => !Number.isNaN(value)).sort();
}

/** Refuses a column, such as age, that lies mostly above the short scale of whole numbers that most others share. */
export function checkScale(columns: readonly Candidate[], report: Report): void {
  const samples = columns.map(sampleSorted);
  // A high quantile, as a code such as 99 may be any column's largest value.
  const tops = samples
    .filter((sample) => sample.length > 0 && sample.every(Number.isInteger))
    .map((sample) => sample[Math.floor(0.85 * sample.length)])
    .filter((top) => top <= SCALE_POINTS);
  if (tops.length < FEWEST_COLUMNS || 2 * tops.length <= columns.length) return;
  const top = tops.reduce((most, value) => Math.max(most, value));
  const strays = [...columns.keys()].filter((place) => {
    const above = samples[place].filter((value) => value > 2 * top);
    return 2 * above.length > samples[place].length && new Set(above).size >= FEWEST_STRAY_VALUES;
  });
  if (strays.length === 0) return;
  const names = strays.map((place) => columns[place].name);
  throw report.error(
    `Most answers are at most ${top}, but ${quoteList(names)} ${names.length > 1 ? "go" : "goes"} far beyond, to ` +
      `${String(samples[strays[0]].at(-1))}. Name what is no item in the option "detailColumns" or "omit", ` +
      `or name all the items in the option "columns".`,
  );
}
