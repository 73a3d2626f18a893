import {
  crossProduct,
  describeValue,
  findLabel,
  invertMatrix,
  quoteList,
  type Responses,
  ThetakitError,
} from "@thetakit/core";
import { ANCHOR_PRECISION, createPoint, type Point, type Problem, readValues, type Side, SIDES } from "./data.js";
import type { Anchors, PriorValues, Settings } from "./options.js";

/** Options give SDs, and samplers work with precisions. */
export const toPrecision = (sd: number): number => 1 / (sd * sd);

/** One value per element, from any of the forms that a prior option takes. */
function spread(name: string, given: PriorValues, rows: number, columns: number, unit: string): Float64Array {
  const flat = [given].flat(2);
  const isNested = typeof given !== "number" && given.some((row) => typeof row !== "number");
  const fits = isNested
    ? given.length === rows && given.every((row) => typeof row !== "number" && row.length === columns)
    : flat.length === 1 || flat.length === columns || (columns === 1 && flat.length === rows);
  if (fits) return Float64Array.from({ length: rows * columns }, (_, element) => flat[element % flat.length]);
  throw new ThetakitError(
    "invalid-option",
    `Option "${name}" is ${describeValue(given)}. Give one number, or ${rows} by ${columns}: ` +
      `a row for each of the ${rows} ${unit} left after the drop.`,
  );
}

/** The labels that a filter took out of one side. */
export function droppedLabels({ dropped = [] }: Pick<Responses, "dropped">, side: Side): string[] {
  return dropped.flatMap(({ unit, labels }) => (unit === (side === "people" ? "person" : "item") ? labels : []));
}

export interface ResolvedAnchors {
  units: number[];
  /** Rows of (target, -1). */
  rows: Float64Array;
}

export function resolveAnchors(
  name: string,
  anchors: Anchors,
  responses: Responses,
  side: Side,
  dims: number,
): ResolvedAnchors {
  type Pair = readonly [string | number, number | readonly number[]];
  const pairs = (Array.isArray(anchors) ? anchors : Object.entries(anchors)) as readonly Pair[];
  const units = pairs.map(([reference]) => findLabel(responses[side], reference, name, droppedLabels(responses, side)));
  const rows = pairs.flatMap(([, target], place) => {
    const label = quoteList([responses[side][units[place]]]);
    if (units.indexOf(units[place]) !== place) {
      throw new ThetakitError("invalid-option", `Option "${name}" names ${label} twice. Name each once.`);
    }
    if ([target].flat().length === dims) return [target, -1].flat();
    throw new ThetakitError(
      "invalid-option",
      `Option "${name}" gives ${label} the target ${describeValue(target)}. Give one number per dimension, ${dims} in all.`,
    );
  });
  return { units, rows: Float64Array.from(rows) };
}

export function checkSpanning({ units, rows }: ResolvedAnchors, dims: number): void {
  if (units.length <= dims) {
    throw new ThetakitError(
      "invalid-option",
      `Option "anchors" names ${units.length} of the ${dims + 1} legislators needed with dims = ${dims}. Add more.`,
    );
  }
  if (invertMatrix(crossProduct(rows, rows, dims + 1, dims + 1), dims + 1)) return;
  throw new ThetakitError(
    "invalid-option",
    `The targets in "anchors" are affinely dependent: they share a point, line or plane. Spread them over all dimensions.`,
  );
}

/** The votes with their priors, and with any anchors written into those. */
export function poseProblem(responses: Responses, options: Settings): Problem {
  const { dims, anchors, itemAnchors } = options;
  const [people, items] = [responses.people.length, responses.items.length];
  const itemSd = (anchors ?? itemAnchors) ? 10 : 5;
  const read = (kind: "Mean" | "Sd", personDefault: number, itemDefault: number): Point => {
    const entry = (name: "position" | "discrimination" | "difficulty"): [string, Float64Array] => {
      const given = options[`${name}${kind}`] ?? (name === "position" ? personDefault : itemDefault);
      const [rows, unit] = name === "position" ? [people, "legislators"] : [items, "votes"];
      const values = spread(name + kind, given, rows, name === "difficulty" ? 1 : dims, unit);
      return [name, kind === "Sd" ? values.map(toPrecision) : values];
    };
    const values = Object.fromEntries([entry("position"), entry("discrimination"), entry("difficulty")]);
    return readValues(values, dims, createPoint(people, items, dims));
  };
  const [priorMean, priorPrecision] = [read("Mean", 0, 0), read("Sd", anchors ? 10 : 1, itemSd)];
  for (const side of SIDES) {
    const name = side === "people" ? "anchors" : "itemAnchors";
    if (!options[name]) continue;
    const resolved = resolveAnchors(name, options[name], responses, side, dims);
    if (side === "people") checkSpanning(resolved, dims);
    resolved.units.forEach((unit, place) => {
      priorMean[side].set(resolved.rows.subarray(place * (dims + 1)).subarray(0, dims), unit * (dims + 1));
      priorPrecision[side].fill(ANCHOR_PRECISION, unit * (dims + 1), unit * (dims + 1) + dims);
    });
  }
  return { responses, dims, priorMean, priorPrecision };
}

function everySlope(
  { dims, priorMean }: Problem,
  holds: (side: Side, entry: number, first: number) => boolean,
): boolean {
  const width = dims + 1;
  return SIDES.every((side) =>
    priorMean[side].every((_, entry) => entry % width === dims || holds(side, entry, entry - (entry % width))),
  );
}

/** Whether reflecting any axis leaves the priors as they are. */
export function hasFreeSign(problem: Problem): boolean {
  return everySlope(problem, (side, entry) => problem.priorMean[side][entry] === 0);
}

/** Whether rotations do too. */
export function hasFreeRotation(problem: Problem): boolean {
  const { priorPrecision } = problem;
  return (
    hasFreeSign(problem) &&
    everySlope(problem, (side, entry, first) => priorPrecision[side][entry] === priorPrecision[side][first])
  );
}
