// Checked, flat copies of the arrays that callers give. Messages count places from 1.
import { describeValue, ThetakitError } from "@thetakit/core";
import type { Rows } from "./types.js";

export type Labels = Uint8Array | Int32Array;

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || ArrayBuffer.isView(value);
}

export function invalidData(message: string): ThetakitError {
  return new ThetakitError("invalid-data", message);
}

/** The length of a list, which must not be empty. */
export function lengthOf(list: unknown, what: string): number {
  if (isList(list) && list.length > 0) return list.length;
  throw invalidData(`Found ${describeValue(list)} as ${what}. Give a list that is not empty.`);
}

export function expectLength(list: unknown, length: number, what: string, unit: string): void {
  const found = lengthOf(list, what);
  if (found !== length) {
    throw invalidData(`Found ${found} ${unit} in ${what}, but ${length} elsewhere. Make the sizes agree.`);
  }
}

// The loops over cells are small functions of their own, which the engine compiles early and once.

/** Copies rows up to the first that is not `width` finite numbers, and returns how many it copied. */
function copySoundRows(rows: Rows, width: number, target: Float64Array, offset: number): number {
  for (let place = 0; place < rows.length; place++) {
    const row = rows[place];
    if (!isList(row) || row.length !== width) return place;
    for (let column = 0; column < width; column++) {
      const value = row[column];
      if (!Number.isFinite(value)) return place;
      target[offset++] = value;
    }
  }
  return rows.length;
}

/** Copies a matrix of finite numbers into `target`, row by row. */
export function copyMatrix(rows: Rows, width: number, what: string, target: Float64Array, offset = 0): Float64Array {
  const place = copySoundRows(rows, width, target, offset);
  if (place === rows.length) return target;
  expectLength(rows[place], width, `row ${place + 1} of ${what}`, "values");
  const column = Array.from(rows[place]).findIndex((value) => !Number.isFinite(value));
  throw invalidData(
    `Found ${describeValue(rows[place][column])} in row ${place + 1}, column ${column + 1} of ${what}. Give finite numbers.`,
  );
}

/** Returns the place of the first entry that is no label, or -1 once all are copied. */
function copySoundLabels(row: ArrayLike<number>, components: number, target: Labels, offset: number): number {
  for (let place = 0; place < row.length; place++) {
    const label = row[place];
    if ((label | 0) !== label || label < 0 || label >= components) return place;
    target[offset + place] = label;
  }
  return -1;
}

export function copyLabels(rows: Rows, observations: number, components: number, what: string): Labels {
  const labels = new (components <= 256 ? Uint8Array : Int32Array)(rows.length * observations);
  for (let draw = 0; draw < rows.length; draw++) {
    expectLength(rows[draw], observations, `draw ${draw + 1} of ${what}`, "observations");
    const stray = copySoundLabels(rows[draw], components, labels, draw * observations);
    if (stray < 0) continue;
    throw invalidData(
      `Found ${describeValue(rows[draw][stray])} in draw ${draw + 1}, observation ${stray + 1} of ${what}. ` +
        `Labels must be whole numbers from 0 to ${components - 1}; subtract 1 from labels that start at 1.`,
    );
  }
  return labels;
}

export function copyPermutations(rows: Rows, draws: number, components: number, what: string): Int32Array {
  expectLength(rows, draws, what, "draws");
  const permutations = new Int32Array(draws * components);
  const lastSeen = new Int32Array(components).fill(-1);
  rows.forEach((row, draw) => {
    expectLength(row, components, `row ${draw + 1} of ${what}`, "components");
    for (let place = 0; place < components; place++) {
      const label = row[place];
      if (!Number.isInteger(label) || label < 0 || label >= components || lastSeen[label] === draw) {
        throw invalidData(
          `Row ${draw + 1} of ${what} is ${describeValue(row)}. It must hold each of 0 to ${components - 1} once.`,
        );
      }
      lastSeen[label] = draw;
      permutations[draw * components + place] = label;
    }
  });
  return permutations;
}

export function copyTruth(truth: ArrayLike<number>, observations: number, what: string): number[] {
  expectLength(truth, observations, what, "observations");
  return Array.from(truth, (label, place) => {
    if (Number.isInteger(label)) return label;
    throw invalidData(`Found ${describeValue(label)} at place ${place + 1} of ${what}. Give whole numbers.`);
  });
}

/** Wide enough for probabilities that were printed with two or three digits. */
const SUM_TOLERANCE = 0.05;

export function checkProbabilities(values: Float64Array, components: number, draw: number): void {
  for (let start = 0; start < values.length; start += components) {
    let sum = 0;
    for (let cell = start; cell < start + components; cell++) sum += values[cell] >= 0 ? values[cell] : NaN;
    if (Math.abs(sum - 1) <= SUM_TOLERANCE) continue;
    throw invalidData(
      `The probabilities of draw ${draw + 1}, observation ${start / components + 1} are ` +
        `${describeValue(values.subarray(start, start + components))}. They must be at least 0 and sum to 1.`,
    );
  }
}

/** The reverse of `copyMatrix`. */
export function splitRows(values: Float64Array | Int32Array, width: number): number[][] {
  const rows: number[][] = [];
  for (let start = 0; start < values.length; start += width) {
    const row: number[] = [];
    for (let column = 0; column < width; column++) row.push(values[start + column]);
    rows.push(row);
  }
  return rows;
}
