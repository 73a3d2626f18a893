// The model matrix of the latent regression.
import { choleskyUntilDependent, dot, quoteList, type Table, ThetakitError } from "@thetakit/core";
import {
  buildMatrices,
  checkFinite,
  checkParts,
  fittedScope,
  type Frame,
  type Matrix,
  newScope,
  type Scope,
} from "@thetakit/formula";
import type { Covariates, Membership } from "./data.js";

/** The share of a column's variance that the earlier ones must leave. */
const INDEPENDENT = 1e-9;

const refuse = (message: string): ThetakitError => new ThetakitError("invalid-data", `covariates: ${message}`);

function termsOf(frame: Frame, scope: Scope): Pick<Matrix, "names" | "columns"> {
  const matrices = buildMatrices(frame, 1, scope);
  checkFinite(scope, matrices);
  const [{ names, columns, intercept, offset }] = matrices;
  if (offset) throw refuse("A regression of a trait takes no offset. Give its column as a plain term.");
  if (!intercept)
    throw refuse(
      `The items' locations stand for the intercept, so the formula cannot remove it. Drop its "0" or "- 1".`,
    );
  return { names: names.slice(1), columns: columns.slice(1) };
}

const meanOf = (column: Float64Array): number => column.reduce((sum, value) => sum + value, 0) / column.length;

function deviationsOf(column: Float64Array): Float64Array {
  const mean = meanOf(column);
  return column.map((value) => value - mean);
}

/** The first column that follows from the groups and the earlier columns, or -1. */
function findDependent(columns: readonly Float64Array[], groups: Membership | undefined): number {
  const { labels = [], ofPerson = [] } = groups ?? {};
  const indicators = labels
    .slice(1)
    .map((_, place) => Float64Array.from(ofPerson, (group) => Number(group === place + 1)));
  const all = [...indicators, ...columns].map(deviationsOf);
  const products = new Float64Array(all.length * all.length);
  all.forEach((one, row) => {
    for (let column = 0; column <= row; column++) products[row * all.length + column] = dot(one, all[column]);
  });
  return Math.max(-1, choleskyUntilDependent(products, all.length, INDEPENDENT) - indicators.length);
}

function checkRank({ names, columns }: Pick<Matrix, "names" | "columns">, groups: Membership | undefined): void {
  const constant = names.filter((_, term) => columns[term].every((value) => value === columns[term][0]));
  if (constant.length > 0)
    throw refuse(
      `${quoteList(constant)} is the same for everyone in the fit, so it can have no effect. Remove it from the formula.`,
    );
  const term = findDependent(columns, groups);
  if (term < 0) return;
  const earlier = [
    ...(groups ? [`the groups of "${groups.column}"`] : []),
    ...(term > 0 ? [quoteList(names.slice(0, term), 8)] : []),
  ];
  throw refuse(
    `"${names[term]}" follows from ${earlier.join(" and ")}, so its effect cannot be told from theirs. Remove its term from the formula.`,
  );
}

function byPerson(columns: readonly Float64Array[], centres: Float64Array): Float64Array {
  const values = new Float64Array(columns.length * (columns.at(0)?.length ?? 0));
  columns.forEach((column, term) => {
    column.forEach((value, person) => (values[person * columns.length + term] = value - centres[term]));
  });
  return values;
}

/**
 * Numbers are centred: a year of birth would otherwise put everyone far from 0, where the items' priors would pull
 * its effect back. Undefined if the formula has no terms.
 */
export function readCovariates(frame: Frame, groups: Membership | undefined): Covariates | undefined {
  checkParts(frame, 1, "The covariates are one list of terms.");
  const { names, columns } = termsOf(frame, fittedScope(frame));
  if (names.length === 0) return undefined;
  checkRank({ names, columns }, groups);
  const isIndicator = columns.map((column) => column.every((value) => value === 0 || value === 1));
  const centres = Float64Array.from(columns, (column, term) => (isIndicator[term] ? 0 : meanOf(column)));
  const spreads = Float64Array.from(columns, (column, term) =>
    isIndicator[term] ? 1 : Math.sqrt(meanOf(deviationsOf(column).map((deviation) => deviation * deviation))),
  );
  return { frame, names, centres, spreads, values: byPerson(columns, centres) };
}

/** The columns of some of the people, without those that new groups make redundant. They cannot serve new people. */
export function covariatesWithin(fitted: Covariates, people: readonly number[], groups: Membership): Covariates {
  const terms = [...fitted.names.keys()];
  const columns = terms.map((term) =>
    Float64Array.from(people, (person) => fitted.values[person * terms.length + term]),
  );
  for (let term = findDependent(columns, groups); term >= 0; term = findDependent(columns, groups)) {
    terms.splice(term, 1);
    columns.splice(term, 1);
  }
  const [centres, spreads] = [fitted.centres, fitted.spreads].map((own) =>
    Float64Array.from(terms, (term) => own[term]),
  );
  const values = byPerson(columns, new Float64Array(terms.length));
  return { ...fitted, names: terms.map((term) => fitted.names[term]), centres, spreads, values };
}

/** The same columns for new people. */
export function covariatesOfNew(fitted: Covariates, details: Table): Covariates {
  const { columns } = termsOf(fitted.frame, newScope(fitted.frame, details));
  return { ...fitted, values: byPerson(columns, fitted.centres) };
}
