import { findLabel, type Reference, type Responses, ThetakitError } from "@thetakit/core";
import type { SignReference } from "./options.js";
import { findPosition, type Paths } from "./spans.js";

export interface Constraints {
  positive?: Reference;
  negative?: Reference;
  signs?: readonly SignReference[];
  /** People whose whole path is one known number. */
  fixed?: readonly { person: Reference; value: number }[];
}

/** The limits of each position. They are equal where it is fixed. */
export interface Bounds {
  lower: Float64Array;
  upper: Float64Array;
}

export function openBounds(size: number): Bounds {
  return { lower: new Float64Array(size).fill(-Infinity), upper: new Float64Array(size).fill(Infinity) };
}

function findPerson({ people, dropped = [] }: Responses, person: Reference, name: string): number {
  const gone = dropped.flatMap(({ unit, labels }) => (unit === "person" ? labels : []));
  return findLabel(people, person, `Option "${name}"`, gone);
}

function placesOf(paths: Paths, person: number, label: string, periods: readonly number[] | undefined): number[] {
  const [from, to] = [paths.starts[person], paths.starts[person + 1]];
  if (!periods) return Array.from({ length: to - from }, (_, step) => from + step);
  return periods.map((period) => {
    const place = findPosition(paths, person, period - paths.origin);
    if (place >= 0) return place;
    const first = paths.origin + paths.positionPeriods[from];
    throw new ThetakitError(
      "invalid-option",
      `Option "signs" names period ${period} for "${label}", whose span is ${first} to ${first + to - from - 1}. Give periods within it.`,
    );
  });
}

/** Turns references into limits, and describes each for the fit's notes. */
export function resolveBounds(
  responses: Responses,
  paths: Paths,
  { positive, negative, signs = [], fixed = [] }: Constraints,
): { bounds: Bounds; rules: string[] } {
  const bounds = openBounds(paths.positionPeriods.length);
  const rules: string[] = [];
  const limit = (name: string, who: Reference, low: number, high: number, periods?: readonly number[]): void => {
    const person = findPerson(responses, who, name);
    const label = responses.people[person];
    const rule = low === high ? `fixed at ${low}` : low === 0 ? "above zero" : "below zero";
    for (const place of placesOf(paths, person, label, periods)) {
      bounds.lower[place] = Math.max(bounds.lower[place], low);
      bounds.upper[place] = Math.min(bounds.upper[place], high);
      if (bounds.lower[place] < bounds.upper[place] || (low === high && bounds.lower[place] === bounds.upper[place])) {
        continue;
      }
      throw new ThetakitError(
        "invalid-option",
        `Option "${name}" wants "${label}" ${rule}, which contradicts another reference to the same person. Keep one of them.`,
      );
    }
    rules.push(`"${label}" is ${rule}${periods ? ` in ${periods.length} of their periods` : ""}`);
  };
  if (positive !== undefined) limit("positive", positive, 0, Infinity);
  if (negative !== undefined) limit("negative", negative, -Infinity, 0);
  for (const { person, sign, periods } of signs) {
    limit("signs", person, sign === "+" ? 0 : -Infinity, sign === "+" ? Infinity : 0, periods);
  }
  for (const { person, value } of fixed) limit("fixed", person, value, value);
  return { bounds, rules };
}

/** The side of zero that each position's limits ask for: 1, −1 or 0. */
export function sidesOf({ lower, upper }: Bounds): Float64Array {
  return lower.map((low, place) =>
    low === -Infinity && upper[place] === Infinity ? 0 : Math.sign(low + upper[place]),
  );
}

export function isWithin({ lower, upper }: Bounds, values: Float64Array, from = 0, to = values.length): boolean {
  for (let place = from; place < to; place++) {
    if (!(values[place] >= lower[place] && values[place] <= upper[place])) return false;
  }
  return true;
}
