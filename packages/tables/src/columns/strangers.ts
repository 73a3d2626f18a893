// Columns of numbers that are no items: by their values, their names and how they go with the others.
import { nameParts } from "../cells.js";
import {
  describeRange,
  FEWEST_ROWS,
  isMissingCode,
  type Profile,
  sampleRows,
  SCALE_POINTS,
  type SharedScale,
  usualEnds,
} from "./profile.js";

/** More distinct values than a survey has codes for missing answers. */
const FEWEST_STRAY_VALUES = 6;
const CORRELATED_ROWS = 2000;
const COMPARED_ITEMS = 30;

const shapeOf = (name: string): string => name.replace(/\d+/g, "0");

/** The evidence that a column cannot be on the shared scale, if there is any. */
export function beyondScale(profile: Profile, { codes: shared, top, members }: SharedScale): string | undefined {
  const { sample, codes } = profile;
  if (sample.length === 0 || shared.length === 0) return undefined;
  const isMostly = (test: (value: number) => boolean): boolean =>
    2 * sample.filter(test).length > sample.length && codes.filter(test).length >= FEWEST_STRAY_VALUES;
  if (isMostly((value) => !Number.isInteger(value))) return "holds fractions";
  const [lowest, highest] = [shared[0], shared[shared.length - 1]];
  const isFar = (value: number): boolean => Math.abs(value) > 2 * top && (value < lowest || value > highest);
  const isOutside = (value: number): boolean => value < lowest || value > highest;
  const isConstant =
    codes.length === 1 &&
    (shared.length > 2 || Math.abs(codes[0]) > 1) &&
    sample.length >= FEWEST_ROWS &&
    isOutside(codes[0]);
  const isAllFar = codes.every((code) => isFar(code) && Math.abs(code) > SCALE_POINTS) && !codes.every(isMissingCode);
  // An item may have a few long codes of its own, as a written answer has for each kind of error.
  const isNamedAlike = (): boolean =>
    members.filter(({ field }) => shapeOf(field.name) === shapeOf(profile.field.name)).length >= 3;
  return isMostly(isFar) || (isAllFar && (codes.length === 1 || !isNamedAlike())) || isConstant
    ? describeRange(profile)
    : undefined;
}

/** Makes the test of whether a name lacks the number, or the opening words, that most items' names have. */
export function namesApartFrom(items: readonly Profile[]): (name: string) => boolean {
  const openingOf = (name: string): string => nameParts(name).slice(0, 2).join(" ").slice(0, 8);
  const stemOf = (name: string): string => nameParts(name).at(0) ?? "";
  const counts = new Map<string, number>();
  for (const { field } of items) {
    for (const key of new Set([openingOf(field.name), stemOf(field.name)])) counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  const isKin = (name: string): boolean =>
    /\d/.test(name) || [openingOf(name), stemOf(name)].some((key) => (counts.get(key) ?? 0) >= 3);
  const hasFamilies = items.filter(({ field }) => isKin(field.name)).length >= Math.max(3, 0.6 * items.length);
  return (name) => hasFamilies && !isKin(name);
}

/** Votes, and right and wrong answers, have few codes, so a column of others stands out even where they are small. */
export function beyondCodes(
  profile: Profile,
  { codes: shared }: SharedScale,
  isNamedApart: boolean,
): string | undefined {
  const { sample, codes } = profile;
  const isKnown = (code: number): boolean =>
    shared.includes(code) ||
    isMissingCode(code) ||
    code === 9 ||
    code === -1 ||
    (shared.includes(6) && code >= 0 && code < 9);
  const others = codes.filter((code) => !isKnown(code));
  if (sample.length < FEWEST_ROWS || 5 * sample.filter((code) => !isKnown(code)).length < sample.length)
    return undefined;
  return isNamedApart || others.length >= 4 ? describeRange(profile) : undefined;
}

function correlation(one: Float64Array, other: Float64Array, rows: readonly number[]): number {
  let [count, sumOne, sumOther, squareOne, squareOther, product] = [0, 0, 0, 0, 0, 0];
  for (const row of rows) {
    const [first, second] = [one[row], other[row]];
    if (!(Math.abs(first) <= SCALE_POINTS && Math.abs(second) <= SCALE_POINTS)) continue;
    count++;
    sumOne += first;
    sumOther += second;
    squareOne += first * first;
    squareOther += second * second;
    product += first * second;
  }
  const spread = Math.sqrt((count * squareOne - sumOne * sumOne) * (count * squareOther - sumOther * sumOther));
  return count < FEWEST_ROWS || !(spread > 0) ? 0 : (count * product - sumOne * sumOther) / spread;
}

/** Makes the test of whether a column is tied to its closest items far less than they are to one another. */
export function loosenessFrom(items: readonly Profile[]): (profile: Profile) => boolean {
  const rows = sampleRows(items[0].values.length, CORRELATED_ROWS);
  const compared = sampleRows(items.length, COMPARED_ITEMS).map((place) => items[place]);
  // Two items, as an item of a short subscale has few relatives, and one alone may be close by chance.
  const closeness = (profile: Profile): number => {
    const ties = compared.flatMap((item) =>
      item === profile ? [] : Math.abs(correlation(profile.values, item.values, rows)),
    );
    const [first = 0, second = 0] = ties.sort((one, other) => other - one);
    return (first + second) / 2;
  };
  const usual = compared.map(closeness).sort((one, other) => one - other)[compared.length >> 1];
  return (profile) => closeness(profile) < 0.6 * usual;
}

/** Whether a column lacks an end of the shared scale, or goes past one, in more rows than chance would explain. */
export function hasOtherEnds({ codes, sample }: Profile, scale: SharedScale): boolean {
  const [lowest, highest] = usualEnds(scale);
  return sample.length >= 3 * FEWEST_ROWS && (codes[0] !== lowest || codes.at(-1) !== highest);
}
