import { ThetakitError } from "@thetakit/core";
import { labelledShape, scalarShape, type Shape, type Values } from "@thetakit/posterior";
import type { LsirmData, Sizes } from "./data.js";
import type { Settings } from "./options.js";

const NAMES = [
  "ability",
  "easiness",
  "discrimination",
  "gamma",
  "abilitySd",
  "noiseSd",
  "personPosition",
  "itemPosition",
] as const;

/** One value of everything in the predictor and its priors. What a variant lacks is 1. Positions go unit by unit. */
export type Point = Record<(typeof NAMES)[number], Float64Array>;

export function createPoint({ people, items, dims, thresholds }: Sizes): Point {
  return {
    ability: new Float64Array(people),
    easiness: new Float64Array(items * thresholds),
    discrimination: new Float64Array(items).fill(1),
    gamma: Float64Array.of(1),
    abilitySd: Float64Array.of(1),
    noiseSd: Float64Array.of(1),
    personPosition: new Float64Array(people * dims),
    itemPosition: new Float64Array(items * dims),
  };
}

/** Copies the parameters that both sides have. */
export function copyPoint(from: Partial<Values>, to: Partial<Values>): void {
  for (const name of NAMES) {
    const source = from[name];
    if (source) to[name]?.set(source);
  }
}

/** Refuses values that the model cannot take. `what` names the option that gave them. */
export function checkPoint(point: Point, { thresholds }: Sizes, what: string): void {
  for (const name of ["discrimination", "gamma", "abilitySd", "noiseSd"] as const) {
    // Data can be simulated without a latent space, but no chain can start there.
    const mayBeZero = name === "gamma" && what === "parameters";
    const stray = point[name].find((value) => value < 0 || (value === 0 && !mayBeZero));
    if (stray === undefined) continue;
    throw new ThetakitError("invalid-option", `Option "${what}" has ${stray} as "${name}". Give a positive number.`);
  }
  const { easiness } = point;
  const rising = easiness.findIndex((value, place) => place % thresholds > 0 && value >= easiness[place - 1]);
  if (rising < 0) return;
  throw new ThetakitError(
    "invalid-option",
    `Option "${what}" has an "easiness" of item ${Math.floor(rising / thresholds) + 1} that does not fall from one threshold to the next. Sort each item's values downwards.`,
  );
}

/** A missing cell is labelled by its person and indexed by its item's column. */
function imputedShape({ responses: { people, items, values } }: LsirmData): Shape {
  const cells = [...values.keys()].filter((cell) => Number.isNaN(values[cell]));
  return {
    labels: cells.map((cell) => people[Math.floor(cell / items.length)]),
    indices: cells.map((cell) => (cell % items.length) + 1),
    unit: "person",
    auxiliary: true,
  };
}

export function parameterShapes(data: LsirmData, options: Settings): Record<string, Shape> {
  const { people, items } = data.responses;
  return {
    ability: labelledShape(people, "person"),
    easiness: labelledShape(items, "item", data.response === "ordinal" ? data.categories - 1 : undefined),
    ...(options.slopes === "2pl" && { discrimination: labelledShape(items, "item") }),
    gamma: scalarShape(),
    abilitySd: scalarShape(),
    ...(data.response === "continuous" && { noiseSd: scalarShape() }),
    ...(options.gamma === "spike-slab" && { slab: scalarShape(), slabWeight: scalarShape() }),
    personPosition: labelledShape(people, "person", options.dims),
    itemPosition: labelledShape(items, "item", options.dims),
    ...(options.keepUnmatched && {
      unmatchedPersonPosition: { ...labelledShape(people, "person", options.dims), auxiliary: true },
      unmatchedItemPosition: { ...labelledShape(items, "item", options.dims), auxiliary: true },
    }),
    ...(options.impute && { imputed: imputedShape(data) }),
  };
}
