// Columns of numbers that are no items, as their values show.
import { nameParts } from "../cells.js";
import { describeRange, FEWEST_ROWS, isMissingCode, type Profile, SCALE_POINTS, type SharedScale } from "./profile.js";

/** More distinct values than a survey has codes for missing answers. */
const FEWEST_STRAY_VALUES = 6;

const shapeOf = (name: string): string => name.replace(/\d+\p{L}?/gu, "0");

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
  const hasOwnCodes = (): boolean =>
    codes.length > 1 &&
    codes.length <= SCALE_POINTS &&
    members.filter(({ field }) => shapeOf(field.name) === shapeOf(profile.field.name)).length >= 3;
  return ((isMostly(isFar) || isAllFar) && !hasOwnCodes()) || isConstant ? describeRange(profile) : undefined;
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
