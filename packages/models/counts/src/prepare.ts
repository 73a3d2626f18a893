import { quoteList, ThetakitError, type TableInput, toTable } from "@thetakit/core";
import { buildFrame, buildMatrices, checkFinite, checkParts, fittedScope, formulaLimits } from "@thetakit/formula";
import { type FormulaOptions, type Frame, type Matrix, readLeftSide } from "@thetakit/formula";
import type { Journal } from "@thetakit/mcmc";
import { isTwoPart, type Family } from "./likelihood/family.js";
import type { SamplingOptions } from "./prepare/sampling-options.js";
import { type Response, warnOfSortedLevels } from "./prepare/response.js";
import { readSample, type Sampling } from "./prepare/sampling.js";

export interface RegressionData extends Frame, Response {
  family: Family;
  /** The columns of each part's model matrix. */
  terms: string[][];
  /** Present where the standard errors are a sandwich's. */
  sampling?: Sampling;
}

export const partCount = (family: Family): number => (isTwoPart(family) ? 2 : 1);

/** The matrices that were built to check the data, kept until the search takes them. They are no part of a fit. */
const prepared = new WeakMap<RegressionData, Matrix[]>();

export function takeMatrices(data: RegressionData): Matrix[] {
  const matrices = prepared.get(data) ?? buildMatrices(data, partCount(data.family));
  prepared.delete(data);
  return matrices;
}

function checkIdentified({ family, levels = [] }: RegressionData, matrices: Matrix[], responseName: string): void {
  const refuse = (message: string): Error => new ThetakitError("invalid-formula", message);
  if (matrices.some(({ columns }) => columns.length === 0)) {
    throw refuse('A part of the formula has no terms and no intercept. Write "1" for a constant.');
  }
  if (matrices.some(({ names }) => names.includes(responseName))) {
    throw refuse(`The response ${responseName} is also a term. Remove it from the right side.`);
  }
  if (family.kind === "ordered" && !matrices[0].intercept) {
    throw refuse('In an ordered model the cut points stand for the intercept. Remove the "0 +" or "- 1".');
  }
  if (
    family.kind === "hurdle" &&
    family.zeroDist === "negbin" &&
    matrices[1].intercept &&
    matrices[1].columns.length === 1
  ) {
    throw refuse('A negbin zero part with only an intercept is not identified. Add a regressor or change "zeroDist".');
  }
  if (family.kind !== "multinomial") return;
  if (matrices[0].offset) throw refuse("A multinomial model has a predictor per level and takes no offset. Remove it.");
  const size = (levels.length - 1) * matrices[0].columns.length;
  if (size > 2 * formulaLimits.columns) {
    const problem = `The model has ${size} coefficients, and the limit is ${2 * formulaLimits.columns}.`;
    throw new ThetakitError("limit-exceeded", `${problem} Merge levels or use fewer terms.`);
  }
}

export function prepareRegression(
  input: TableInput,
  family: Family,
  options: FormulaOptions & SamplingOptions,
  journal: Journal,
): RegressionData {
  const frame = buildFrame(input, options, journal);
  const scope = fittedScope(frame);
  const left = readLeftSide(frame, scope);
  const rule = isTwoPart(family)
    ? 'the model has two parts, so one "|" at most.'
    : 'only zeroinfl and hurdle take a "|".';
  checkParts(frame, partCount(family), rule);
  const response = readSample({ frame, scope, left }, family, options, journal);
  const matrices = buildMatrices(frame, partCount(family), scope);
  checkFinite(scope, matrices);
  const data = { ...frame, ...response, family, terms: matrices.map(({ names }) => names) };
  checkIdentified(data, matrices, left.name);
  if (response.levels) {
    const role = family.kind === "ordered" ? "from lowest to highest" : "the baseline first";
    journal.note(`The levels of ${left.name} are, ${role}: ${quoteList(response.levels, 12)}.`);
    if (family.kind === "ordered") warnOfSortedLevels(toTable(input), left.name, response.levels, options, journal);
  }
  prepared.set(data, matrices);
  return data;
}
