import { quoteList, ThetakitError } from "@thetakit/core";

/** What a parameter's elements are called. Both lists have one entry per element, so ragged shapes need no case. */
export interface Shape {
  /** The person's or item's own label; null for a scalar. */
  labels: readonly (string | null)[];
  /** The dimension, threshold or cluster as it is printed (from 1), or the period; null where there is none. */
  indices: readonly (number | null)[];
  /** Whose labels these are, so that their details can be joined. */
  unit?: "person" | "item";
  /** Kept in the fit, but left out of summaries unless asked for by name. */
  auxiliary?: boolean;
}

export interface ParameterDraws extends Shape {
  /** Each element's draws lie together: `values[(element * chains + chain) * length + draw]`. */
  values: Float64Array;
}

/** The draws of every model. */
export interface Draws {
  chains: number;
  /** Draws per chain. */
  length: number;
  parameters: Record<string, ParameterDraws>;
}

/** One value of every parameter, each in the order of its shape. */
export type Values = Record<string, Float64Array>;

export function scalarShape(): Shape {
  return { labels: [null], indices: [null] };
}

/** One element per label or, given `width`, that many per label (one count, or one for each), indexed from 1. */
export function labelledShape(
  labels: readonly string[],
  unit?: Shape["unit"],
  width?: number | ArrayLike<number>,
): Shape {
  const owner = unit && { unit };
  if (width === undefined) return { labels: [...labels], indices: labels.map(() => null), ...owner };
  const count = (place: number): number => (typeof width === "number" ? width : width[place]);
  return {
    labels: labels.flatMap((label, place) => Array.from({ length: count(place) }, () => label)),
    indices: labels.flatMap((_, place) => Array.from({ length: count(place) }, (_unused, index) => index + 1)),
    ...owner,
  };
}

/** Unlabelled elements, indexed from 1. */
export function indexedShape(size: number): Shape {
  return {
    labels: Array.from({ length: size }, () => null),
    indices: Array.from({ length: size }, (_, index) => index + 1),
  };
}

/** `position[LABEL]`, `position[LABEL,INDEX]`, `threshold[INDEX]`, or the bare name of a scalar. */
export function elementName(name: string, shape: Shape, element: number): string {
  const parts = [shape.labels[element], shape.indices[element]].filter((part) => part !== null);
  return parts.length > 0 ? `${name}[${parts.join(",")}]` : name;
}

/** Zeroed draws of the given shapes. */
export function createDraws(shapes: Record<string, Shape>, chains: number, length: number): Draws {
  const entries = Object.entries(shapes).map(([name, shape]): [string, ParameterDraws] => [
    name,
    { ...shape, values: new Float64Array(shape.labels.length * chains * length) },
  ]);
  return { chains, length, parameters: Object.fromEntries(entries) };
}

/** A zeroed buffer for one draw. */
export function createValues(shapes: Record<string, Shape>): Values {
  return Object.fromEntries(
    Object.entries(shapes).map(([name, shape]) => [name, new Float64Array(shape.labels.length)]),
  );
}

export function getParameter(draws: Draws, name: string): ParameterDraws {
  if (Object.hasOwn(draws.parameters, name)) return draws.parameters[name];
  throw new ThetakitError(
    "invalid-option",
    `The fit has no draws of "${name}". It has ${quoteList(Object.keys(draws.parameters), Infinity)}; see the option "keep".`,
  );
}

/** Views of one element's draws, one per chain. */
export function elementChains(draws: Draws, name: string, element: number): Float64Array[] {
  const { values } = getParameter(draws, name);
  return Array.from({ length: draws.chains }, (_, chain) => {
    const start = (element * draws.chains + chain) * draws.length;
    return values.subarray(start, start + draws.length);
  });
}

/** Fills `values` with one draw of the parameters that it names. `draw` counts through the chains in turn. */
export function readDraw(draws: Draws, draw: number, values: Values = createValues(draws.parameters)): Values {
  const stride = draws.chains * draws.length;
  for (const name in values) {
    const source = getParameter(draws, name).values;
    const target = values[name];
    for (let element = 0; element < target.length; element++) target[element] = source[element * stride + draw];
  }
  return values;
}

/** The reverse of `readDraw`. */
export function writeDraw(draws: Draws, draw: number, values: Values): void {
  const stride = draws.chains * draws.length;
  for (const name in values) {
    const target = getParameter(draws, name).values;
    const source = values[name];
    for (let element = 0; element < source.length; element++) target[element * stride + draw] = source[element];
  }
}
