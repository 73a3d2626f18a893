import {
  type Cell,
  describeValue,
  isSparse,
  type Responses,
  type SparseResponses,
  ThetakitError,
} from "@thetakit/core";
import type { Draws, Shape } from "./draws.js";
import type { Fit, PreparedData } from "./fit.js";

/** A fit, or bare draws. */
export type DrawsSource<Parameter extends string = string> =
  Draws | Pick<Fit<PreparedData, object, object, Parameter>, "data" | "draws" | "estimates" | "~parameter">;

/** Either kind of source, as the parts of a fit. */
export function unpack(source: DrawsSource): Pick<Fit, "data" | "draws" | "estimates"> {
  const given: unknown = source;
  if (typeof given === "object" && given !== null) {
    if ("parameters" in source) return { data: {}, draws: source };
    if ("data" in source) return source;
  }
  const cure = given instanceof Promise ? "Await the fit first." : "Give a fit or its draws.";
  throw new ThetakitError("invalid-data", `Found ${describeValue(given)} in place of a fit. ${cure}`);
}

export function requireDraws(source: DrawsSource): Draws {
  const { draws } = unpack(source);
  if (draws) return draws;
  throw new ThetakitError(
    "unsupported",
    'The fit has point estimates only. Fit again with a method that makes draws, such as "mcmc".',
  );
}

/** The responses in the form that the model keeps; undefined where the data are not of people and items. */
export function responsesOf({ responses, observed }: PreparedData): Responses | SparseResponses | undefined {
  // A model may keep something else of its own under the name "observed".
  return responses ?? (isSparse(observed) ? observed : undefined);
}

/** Makes a function that gives the details of the person or item with a label, or nothing if there are none. */
export function detailsFinder(
  source: DrawsSource,
  unit: Shape["unit"],
): (label: string | null) => { details: Record<string, Cell> } | undefined {
  const responses = responsesOf(unpack(source).data);
  const table = unit === "person" ? responses?.personDetails : responses?.itemDetails;
  if (!unit || !responses || !table) return () => undefined;
  const labels = unit === "person" ? responses.people : responses.items;
  const rows = new Map<string | null, number>(labels.map((label, row) => [label, row]));
  return (label) => {
    const row = rows.get(label);
    if (row === undefined) return undefined;
    return { details: Object.fromEntries(table.columns.map(({ name, values }) => [name, values[row]])) };
  };
}
