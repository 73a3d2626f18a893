import type { Responses } from "@thetakit/core";
import type { Fit, Values } from "@thetakit/posterior";
import type { Settings } from "./options.js";

/**
 * One number per parameter, in rows of `dims + 1`. A person's row is (position, -1) and an item's is
 * (discrimination, difficulty), so that a cell's predictor is the dot product of two rows.
 */
export interface Point {
  people: Float64Array;
  items: Float64Array;
}

export type Side = keyof Point;

/** Votes with independent normal priors. */
export interface Problem {
  responses: Responses;
  dims: number;
  priorMean: Point;
  priorPrecision: Point;
}

export interface IdealData extends Problem {
  /** A point near the posterior's centre, decided by the data alone. It starts chains and sets their orientation. */
  guide: Point;
  /** The people, by index, who do not inform the items. */
  bystanders: number[];
  normalize: "draws" | "means" | "none";
  /** What the priors leave free, and so what is matched to the guide in each draw. */
  symmetry: "rotation" | "sign" | "none";
  /** The guide's positions, whitened, in rows like a point's. */
  target: Float64Array;
  /** The person who must end above zero. */
  positive?: number;
}

/** What `method: "map"` adds to a fit. */
export interface IdealDetails {
  logPosterior?: number;
  logLikelihood?: number;
  iterations?: number;
}

export type IdealFit = Fit<IdealData, Settings, IdealDetails>;

export const SIDES = ["people", "items"] as const;
export const OTHER_SIDE = { people: "items", items: "people" } as const;

/** The precision that an anchor is given. */
export const ANCHOR_PRECISION = 1e12;
/** From this precision on, a parameter is a constant. */
export const FIXED_PRECISION = 1e10;
/** From this precision on, a parameter is held: it does not follow the others when they shift or stretch together. */
export const HELD_PRECISION = 1e4;

/** How many entries of a row are parameters. */
export function sizeOf(side: Side, dims: number): number {
  return side === "people" ? dims : dims + 1;
}

export function createPoint(people: number, items: number, dims: number): Point {
  const point = { people: new Float64Array(people * (dims + 1)), items: new Float64Array(items * (dims + 1)) };
  for (let person = 0; person < people; person++) point.people[person * (dims + 1) + dims] = -1;
  return point;
}

export function copyPoint({ people, items }: Point): Point {
  return { people: people.slice(), items: items.slice() };
}

/** Whether any parameter of a person or item is held. */
export function isHeld(problem: Problem, side: Side, unit: number): boolean {
  const width = problem.dims + 1;
  return problem.priorPrecision[side]
    .subarray(unit * width, (unit + 1) * width)
    .some((entry) => entry >= HELD_PRECISION);
}

export function hasAnchors({ priorPrecision }: Problem): boolean {
  return SIDES.some((side) => priorPrecision[side].some((precision) => precision >= HELD_PRECISION));
}

/** Sets the constants to their values. */
export function writeFixed({ priorMean, priorPrecision }: Problem, point: Point): void {
  for (const side of SIDES) {
    priorPrecision[side].forEach((precision, entry) => {
      if (precision >= FIXED_PRECISION) point[side][entry] = priorMean[side][entry];
    });
  }
}

/** Where each named parameter lies in a point's rows. */
function placesOf(dims: number): [name: string, side: Side, first: number, count: number][] {
  return [
    ["position", "people", 0, dims],
    ["discrimination", "items", 0, dims],
    ["difficulty", "items", dims, 1],
  ];
}

/** Copies the parameters that `values` has into a point. */
export function readValues(values: Partial<Values>, dims: number, point: Point): Point {
  for (const [name, side, first, count] of placesOf(dims)) {
    const source = values[name];
    const rows = point[side];
    if (!source) continue;
    for (let column = 0; column < count; column++) {
      let entry = first + column;
      for (let element = column; element < source.length; element += count, entry += dims + 1)
        rows[entry] = source[element];
    }
  }
  return point;
}

/** Copies a point into the parameters that `values` has. */
export function writeValues(point: Point, dims: number, values: Partial<Values>): void {
  for (const [name, side, first, count] of placesOf(dims)) {
    const target = values[name];
    const rows = point[side];
    if (!target) continue;
    for (let column = 0; column < count; column++) {
      let entry = first + column;
      for (let element = column; element < target.length; element += count, entry += dims + 1)
        target[element] = rows[entry];
    }
  }
}

export function toValues(point: Point, dims: number): Values {
  const values = Object.fromEntries(
    placesOf(dims).map(([name, side, , count]) => [name, new Float64Array((count * point[side].length) / (dims + 1))]),
  );
  writeValues(point, dims, values);
  return values;
}
