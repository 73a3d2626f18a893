// What a column of numbers holds, and the scale that most columns share.
import type { Field } from "../fields.js";

/** The most points that a rating scale commonly has. */
export const SCALE_POINTS = 11;
/** Fewer columns or rows than these show no pattern. */
export const FEWEST_COLUMNS = 3;
export const FEWEST_ROWS = 10;
const SAMPLED_ROWS = 200;

export interface Profile {
  field: Field;
  values: Float64Array;
  /** Up to 200 of the values, evenly spread and then sorted. Empty only if the column is. */
  sample: Float64Array;
  /** The sample's distinct values. */
  codes: number[];
  isWhole: boolean;
}

/** Evenly spread rows. */
export function sampleRows(rows: number, most = SAMPLED_ROWS): number[] {
  const step = Math.ceil(rows / most);
  return Array.from({ length: Math.ceil(rows / step) }, (_, place) => place * step);
}

export function profileOf(field: Field, values: Float64Array): Profile {
  const take = (source: Float64Array): Float64Array => {
    const step = Math.ceil(source.length / SAMPLED_ROWS);
    const taken = new Float64Array(step > 0 ? Math.ceil(source.length / step) : 0);
    let kept = 0;
    for (let row = 0; row < source.length; row += step) if (!Number.isNaN(source[row])) taken[kept++] = source[row];
    return taken.subarray(0, kept);
  };
  let sample = take(values);
  if (sample.length < FEWEST_ROWS && values.length > SAMPLED_ROWS)
    sample = take(values.filter((value) => !Number.isNaN(value)));
  sample.sort();
  const codes: number[] = [];
  for (const value of sample) if (value !== codes[codes.length - 1]) codes.push(value);
  return { field, values, sample, codes, isWhole: codes.every(Number.isInteger) };
}

/** The answers' range without their ends, as a code such as -9 or 99 may be any column's least or largest value. */
function isShort({ sample, isWhole }: Profile): boolean {
  if (sample.length === 0 || !isWhole) return false;
  const usual = sample.filter((value) => !isMissingCode(value));
  return usual.length === 0 || (usual[0] >= -SCALE_POINTS && usual[Math.floor(0.85 * usual.length)] <= SCALE_POINTS);
}

/** The long codes that surveys use for no answer. */
export const isMissingCode = (value: number): boolean => /^-?(9+[6-9]|7{2,}|8{2,})$/.test(String(value));

export interface SharedScale {
  /** The columns of whole numbers on a short scale. */
  members: Profile[];
  /** The codes that at least a fifth of them hold, rising. */
  codes: number[];
  /** No member's usual answers go beyond this. */
  top: number;
}

/** The most columns that run between the same two codes. */
export function countAlike(profiles: readonly Profile[]): number {
  const counts = new Map<string, number>();
  for (const { codes } of profiles) {
    const ends = `${codes[0]} ${String(codes.at(-1))}`;
    counts.set(ends, (counts.get(ends) ?? 0) + 1);
  }
  return Math.max(0, ...counts.values());
}

/** Undefined for sliders, counts and other answers that have no short scale in common. */
export function findSharedScale(profiles: readonly Profile[]): SharedScale | undefined {
  const filled = profiles.filter(({ sample }) => sample.length > 0);
  const members = filled.filter(isShort);
  // Each item may come with its time and its place in the order, which outnumber the items.
  const areLeading =
    2 * members.length > filled.length ||
    countAlike(members) >= Math.min(filled.length / 2, Math.max(5, filled.length / 4));
  if (members.length < FEWEST_COLUMNS || !areLeading) return undefined;
  const holders = new Map<number, number>();
  for (const { codes } of members) for (const code of codes) holders.set(code, (holders.get(code) ?? 0) + 1);
  const codes = [...holders.keys()].filter((code) => (holders.get(code) ?? 0) >= Math.max(2, members.length / 5));
  const tops = members
    .map(({ sample }) => sample[Math.floor(0.85 * sample.length)])
    .filter((top) => top <= SCALE_POINTS);
  const top = tops.reduce((most, own) => Math.max(most, own), 1);
  return { members, codes: codes.sort((one, other) => one - other), top };
}

/** The lowest and the highest code of the middling member. */
export function usualEnds({ members }: SharedScale): number[] {
  return [0, -1].map(
    (end) => members.map(({ codes }) => codes.at(end) ?? NaN).sort((one, other) => one - other)[members.length >> 1],
  );
}

export function describeRange({ values }: Profile): string {
  let [least, most] = [Infinity, -Infinity];
  for (const value of values) {
    if (value < least) least = value;
    if (value > most) most = value;
  }
  return least === most ? `is always ${least}` : `runs from ${least} to ${most}`;
}
