import {
  describeValue,
  type Responses,
  type Rollcall,
  type Table,
  ThetakitError,
  toResponses,
  type VoteCodes,
} from "@thetakit/core";
import { CATALOG, type DatasetInfo } from "./catalog.js";

/** A matrix as it is stored: one text per person and one digit per cell, with "." for a blank. */
interface StoredMatrix extends Omit<Responses, "values"> {
  rows: string[];
  codes?: VoteCodes;
}

const LOADERS = { rollcall: "loadRollcall", responses: "loadResponses", table: "loadTable" };

/** Every data set, with its credit and terms. Loads none of them. */
export function listDatasets(): DatasetInfo[] {
  return CATALOG.map(({ name, kind, description, credit, source, terms }) => ({
    name,
    kind,
    description,
    credit,
    source,
    terms,
  }));
}

async function load(name: string, kinds: readonly string[]): Promise<Rollcall | Responses | Table> {
  const entry = CATALOG.find((candidate) => candidate.name === name);
  if (!entry) {
    const names = CATALOG.filter(({ kind }) => kinds.includes(kind)).map((candidate) => candidate.name);
    throw new ThetakitError(
      "unknown-label",
      `There is no data set ${describeValue(name)}. Choose one of: ${names.join(", ")}.`,
    );
  }
  if (!kinds.includes(entry.kind)) {
    throw new ThetakitError(
      "invalid-option",
      `Data set "${name}" is of the kind "${entry.kind}". Load it with ${LOADERS[entry.kind]}.`,
    );
  }
  // A module is cached, so each caller gets a copy that it may change.
  const stored = structuredClone((await entry.load()).default);
  if (entry.kind === "table") return stored as Table;
  const { rows, codes, ...frame } = stored as StoredMatrix;
  const responses = { ...frame, values: Float64Array.from(rows.join(""), Number) };
  if (!codes) return responses;
  // The size, after the colon, would no longer hold once a filter has run.
  const [description] = entry.description.split(":");
  return { ...responses, codes, description, source: `${entry.credit}; ${entry.source}` };
}

/** A data set of any kind. A table has `columns`; a roll call has `codes`. */
export function loadDataset(name: string): Promise<Rollcall | Responses | Table> {
  return load(name, Object.keys(LOADERS));
}

/** A roll call with its raw codes. */
export async function loadRollcall(name: string): Promise<Rollcall> {
  return (await load(name, ["rollcall"])) as Rollcall;
}

/** People by items. A roll call comes as 1 for yea, 0 for nay and missing otherwise. */
export async function loadResponses(name: string): Promise<Responses> {
  return toResponses((await load(name, ["responses", "rollcall"])) as Responses);
}

/** A table with one row per case. Factors keep R's order of levels, and dates are ISO text. */
export async function loadTable(name: string): Promise<Table> {
  return (await load(name, ["table"])) as Table;
}
