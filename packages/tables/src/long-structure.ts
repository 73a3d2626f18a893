// Knows a long table by its structure: two columns that repeat, though no pair of their cells does.
import { ABSENT, isMissingNumber, isValue } from "./cells.js";
import { SCALE_POINTS } from "./columns/profile.js";
import { readTexts } from "./fields.js";
import { type Factor, factorOf } from "./pivot.js";
import type { Sheet } from "./sheet.js";

export interface KeyedColumn extends Factor {
  place: number;
}

/** Two columns that together name each row. */
export interface Crossing {
  /** For each of the two, the columns that part the rows alike, such as a country and its code. */
  sides: [KeyedColumn[], KeyedColumn[]];
  /** The columns of few values that vary within both, again with those that say the same together. */
  responses: KeyedColumn[][];
}

const MOST_COLUMNS = 80;
const MOST_KEYS = 16;
/** The chance that some two columns of a wide table pass for crossed is kept below this. */
const FALSE_CROSSING = 0.002;

/** The number of different pairs of cells in two columns. */
export function countPairs(one: Factor, other: Factor): number {
  const pairs = new Float64Array(one.indices.length).map(
    (_, row) => one.indices[row] * other.labels.length + other.indices[row],
  );
  return pairs.sort().reduce((count, pair, row) => count + Number(pair !== pairs[row - 1]), 0);
}

/** Whether a column is the same in all rows of each label of another. */
export function isFixedBy({ indices, firstRows }: Factor, cells: ArrayLike<unknown>): boolean {
  return indices.every((index, row) => Object.is(cells[row], cells[firstRows[index]]));
}

/** The chance that two rows have the same cell. */
function coincidence({ labels, indices }: Factor): number {
  const counts = new Float64Array(labels.length);
  for (const index of indices) counts[index]++;
  return counts.reduce((sum, count) => sum + count * (count - 1), 0) / (indices.length * (indices.length - 1));
}

/** Whether far fewer pairs repeat than would if the columns were independent, by Chernoff's bound on a Poisson count. */
function areCrossed(one: Factor, other: Factor, tries: number): boolean {
  const rows = one.indices.length;
  if (one.labels.length * other.labels.length < 0.9 * rows) return false;
  const expected = ((rows * (rows - 1)) / 2) * coincidence(one) * coincidence(other);
  const needed = Math.log(tries / FALSE_CROSSING);
  if (expected < needed) return false;
  const repeats = rows - countPairs(one, other);
  const surprise = expected - repeats - (repeats > 0 ? repeats * Math.log(expected / repeats) : 0);
  return repeats <= 0.1 * rows && repeats <= expected / 5 && surprise >= needed;
}

/** Most columns of a wide table are answers that change from row to row, which its first rows show. */
function isPlainlyWide({ sample }: Sheet, places: readonly number[]): boolean {
  const answers = places.filter((place) => {
    const cells = new Set(sample.map((row) => row.at(place) ?? ""));
    return (
      cells.size > 1 && cells.size <= SCALE_POINTS + 2 && [...cells].every((cell) => isValue(cell) || ABSENT.test(cell))
    );
  });
  return places.length > MOST_COLUMNS || (answers.length >= 6 && 3 * answers.length > 2 * places.length);
}

/** A label that is lost here and there is for the reader of the long table to point out. */
function isFilled({ labels, indices }: Factor): boolean {
  const blank = labels.indexOf("");
  return blank < 0 || 20 * indices.filter((index) => index === blank).length <= indices.length;
}

function groupAlike(columns: readonly KeyedColumn[]): KeyedColumn[][] {
  const groups: KeyedColumn[][] = [];
  for (const column of columns) {
    const group = groups.find(([{ indices }]) => indices.every((index, row) => index === column.indices[row]));
    if (group) group.push(column);
    else groups.push([column]);
  }
  return groups;
}

export function findCrossing(sheet: Sheet, places: readonly number[]): Crossing | undefined {
  if (places.length < 3 || isPlainlyWide(sheet, places)) return undefined;
  const columns = readTexts(sheet, places).map((cells, order) => ({ ...factorOf(cells), place: places[order] }));
  const rows = columns[0].indices.length;
  const groups = groupAlike(columns.filter(({ labels }) => labels.length > 1 && labels.length <= 0.75 * rows));
  const sizeOf = ([{ labels }]: KeyedColumn[]): number => labels.length;
  const keys = groups
    .filter(([column]) => isFilled(column))
    .sort((one, other) => sizeOf(other) - sizeOf(one))
    .slice(0, MOST_KEYS);
  const pairs = keys.flatMap((one, place) => keys.slice(place + 1).map((other): Crossing["sides"] => [one, other]));
  // A time of answering may cross the people too, but with more cells unused than the items leave.
  pairs.sort(([first, second], [third, fourth]) => sizeOf(first) * sizeOf(second) - sizeOf(third) * sizeOf(fourth));
  const crossed = pairs.filter(([[one], [other]]) => areCrossed(one, other, pairs.length));
  const sides = crossed.find(([[one], [other]]) => countPairs(one, other) === rows) ?? crossed.at(0);
  if (!sides) return undefined;
  const responses = groups.filter(
    ([{ labels, indices }]) =>
      labels.filter((label) => !isMissingNumber(label)).length <= SCALE_POINTS + 2 &&
      sides.every(([side]) => !isFixedBy(side, indices)),
  );
  return { sides: sides.sort(([one], [other]) => one.place - other.place), responses };
}
