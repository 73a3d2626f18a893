import { quoteList, ThetakitError, type TableInput, toTable } from "@thetakit/core";
import type { Journal } from "@thetakit/mcmc";
import { Evaluator } from "./formula/evaluate.js";
import { formulaLimits } from "./formula/limits.js";
import type { Matrix } from "./formula/matrix.js";
import { parseFormula, type Formula } from "./formula/parse.js";
import type { Scope } from "./formula/scope.js";
import { errorAt, expressionText, type Expression } from "./formula/syntax.js";
import { warnOfSortedLevels } from "./factors.js";
import { buildFrame, buildMatrices, evaluateNumbers, fittedScope, type Frame } from "./frame.js";
import { isTwoPart, type Family } from "./likelihood/family.js";
import type { DataOptions } from "./options.js";
import { checkRows, readResponse, type Response } from "./response.js";

export interface RegressionData extends Frame, Response {
  family: Family;
  /** The columns of each part's model matrix. */
  terms: string[][];
}

export const partCount = (family: Family): number => (isTwoPart(family) ? 2 : 1);

/** The matrices that were built to check the data, kept until the search takes them. They are no part of a fit. */
const prepared = new WeakMap<RegressionData, Matrix[]>();

export function takeMatrices(data: RegressionData): Matrix[] {
  const matrices = prepared.get(data) ?? buildMatrices(data, partCount(data.family));
  prepared.delete(data);
  return matrices;
}

function responseOf({ source, response, parts }: Formula, family: Family): Expression {
  if (!response) throw errorAt(source, 0, 'there is no response. Name it before the "~".');
  const extra = parts.at(partCount(family));
  if (extra) {
    const problem = isTwoPart(family)
      ? 'the model has two parts, so one "|" at most.'
      : 'only zeroinfl and hurdle take a "|".';
    throw errorAt(source, source.lastIndexOf("|", extra.at), `${problem} Remove it.`);
  }
  return response;
}

function readWeights(frame: Frame, scope: Scope): Float64Array {
  if (frame.weightsExpression === undefined) return new Float64Array(scope.rows).fill(1);
  const weights = evaluateNumbers(frame.weightsExpression, scope);
  checkRows(
    scope,
    "the weight",
    weights,
    (weight) => weight >= 0 && weight < Infinity,
    "Weights must be finite and at least 0.",
  );
  if (weights.some((weight) => weight > 0)) return weights;
  throw new ThetakitError("invalid-data", "Every weight is 0, so no rows are left. Give some row a positive weight.");
}

/** Several times quicker than `checkRows`, which calls a function for each cell. */
function isFiniteThroughout(values: Float64Array): boolean {
  for (let row = 0; row < values.length; row++) if (!Number.isFinite(values[row])) return false;
  return true;
}

export function checkFinite(scope: Scope, matrices: readonly Matrix[]): void {
  const checked = new Set<Float64Array>();
  const check = (what: string, values: Float64Array | undefined): void => {
    if (!values || checked.has(values)) return;
    checked.add(values);
    if (isFiniteThroughout(values)) return;
    checkRows(
      scope,
      what,
      values,
      Number.isFinite,
      'It must be finite: change the term or leave the row out with "subset".',
    );
  };
  for (const { names, columns, offset } of matrices) {
    for (const [place, name] of names.entries()) check(name, columns[place]);
    check("the offset", offset);
  }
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
  options: DataOptions,
  journal: Journal,
): RegressionData {
  const frame = buildFrame(input, options, journal);
  const scope = fittedScope(frame);
  const left = responseOf(parseFormula(frame.formula), family);
  const response = readResponse(new Evaluator(frame.formula, scope), left, family, readWeights(frame, scope));
  const matrices = buildMatrices(frame, partCount(family), scope);
  checkFinite(scope, matrices);
  const data = { ...frame, ...response, family, terms: matrices.map(({ names }) => names) };
  checkIdentified(data, matrices, expressionText(left));
  if (response.levels) {
    const role = family.kind === "ordered" ? "from lowest to highest" : "the baseline first";
    journal.note(`The levels of ${expressionText(left)} are, ${role}: ${quoteList(response.levels, 12)}.`);
    if (family.kind === "ordered")
      warnOfSortedLevels(toTable(input), expressionText(left), response.levels, options, journal);
  }
  prepared.set(data, matrices);
  return data;
}
