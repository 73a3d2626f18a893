// What each item's answers span, and how often each code was given.
import type { SparseResponses } from "../sparse.js";

/** The lowest answer is above the highest where there is none. */
export interface Range {
  lowest: number;
  highest: number;
}

export interface Tally extends Range {
  item: number;
  total: number;
  /** By code from the lowest. Empty unless the answers are whole numbers that could be categories. */
  counts: Int32Array;
}

const MOST_TALLIED = 128;

/** Each item's lowest and highest answer; infinite where it has none. */
export function rangesOf({ items, columns, answers }: SparseResponses): Record<"lowest" | "highest", Float64Array> {
  const lowest = new Float64Array(items.length).fill(Infinity);
  const highest = new Float64Array(items.length).fill(-Infinity);
  for (let cell = 0; cell < answers.length; cell++) {
    const item = columns[cell];
    if (answers[cell] < lowest[item]) lowest[item] = answers[cell];
    if (answers[cell] > highest[item]) highest[item] = answers[cell];
  }
  return { lowest, highest };
}

/** One for each item whose answers differ. */
export function tallyItems(responses: SparseResponses): Tally[] {
  const { items, columns, answers } = responses;
  const { lowest, highest } = rangesOf(responses);
  const [totals, hasFractions] = [new Int32Array(items.length), new Uint8Array(items.length)];
  const counts = items.map((_, item) => {
    const span = highest[item] - lowest[item];
    return new Int32Array(span >= 0 && span < MOST_TALLIED ? span + 1 : 0);
  });
  for (let cell = 0; cell < answers.length; cell++) {
    const item = columns[cell];
    totals[item]++;
    if (answers[cell] !== Math.floor(answers[cell])) hasFractions[item] = 1;
    else if (counts[item].length > 0) counts[item][(answers[cell] - lowest[item]) | 0]++;
  }
  return [...items.keys()]
    .filter((item) => lowest[item] < highest[item])
    .map((item) => ({
      item,
      lowest: lowest[item],
      highest: highest[item],
      total: totals[item],
      counts: hasFractions[item] ? new Int32Array(0) : counts[item],
    }));
}

export function countOf(tallies: readonly Tally[], code: number): number {
  let sum = 0;
  for (const { counts, lowest } of tallies) if (code >= lowest) sum += counts.at(code - lowest) ?? 0;
  return sum;
}

export function median(values: ArrayLike<number>): number {
  return Float64Array.from(values).sort()[(values.length - 1) >> 1];
}

export const usualRange = (tallies: readonly Range[]): Range => ({
  lowest: median(tallies.map(({ lowest }) => lowest)),
  highest: median(tallies.map(({ highest }) => highest)),
});

export const wholeRange = (tallies: readonly Range[]): Range => ({
  lowest: tallies.reduce((least, { lowest }) => Math.min(least, lowest), Infinity),
  highest: tallies.reduce((most, { highest }) => Math.max(most, highest), -Infinity),
});

export const describeRange = ({ lowest, highest }: Range): string => `${lowest} to ${highest}`;

/** A code is off a cliff if the trend of its neighbours promises this many times as many answers. */
const CLIFF = 10;

/** Whether a code at the end of a scale is far rarer than a bell through the three codes `inward` of it allows. */
export function isOffCliff(tallies: readonly Tally[], code: number, inward: 1 | -1): boolean {
  const [own, first, second, third] = [0, 1, 2, 3].map((step) => countOf(tallies, code + inward * step));
  const fall = Math.min(1, first / second);
  // With no third level to show the bend, a middle level that towers over one end may tower over both.
  const bend = Math.min(1, third > 0 ? (first * third) / (second * second) : second / first);
  return first * fall * bend > CLIFF * own;
}

/** How many answers an item would have just past an end, if its own trend went on and bent as that of `others` does. */
export function countMissed(tally: Tally, others: (code: number) => number): number {
  const ends = [
    [tally.highest, 1],
    [tally.lowest, -1],
  ];
  const missed = ends.map(([end, outward]) => {
    const [last, before] = [countOf([tally], end), countOf([tally], end - outward)];
    const [beyond, atEnd, inside] = [1, 0, -1].map((step) => others(end + step * outward));
    const trend = inside > 0 && before > 0 ? Math.min(1, (last / before) * (inside / atEnd)) : 1;
    return last * trend * (beyond / (atEnd + 1));
  });
  return Math.max(...missed);
}

/** `countOf`, remembered. */
export function pooledCounts(tallies: readonly Tally[]): (code: number) => number {
  const known = new Map<number, number>();
  return (code) => {
    const count = known.get(code) ?? countOf(tallies, code);
    known.set(code, count);
    return count;
  };
}
