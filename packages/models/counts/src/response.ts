// Reads and checks the left side of a formula.
import { quoteList, ThetakitError } from "@thetakit/core";
import { logChoose } from "@thetakit/distributions";
import type { Evaluator } from "./formula/evaluate.js";
import type { Scope } from "./formula/scope.js";
import { errorAt, expressionText, type Expression } from "./formula/syntax.js";
import { toFactor } from "./formula/vector.js";
import { isCategorical, isTwoPart, type Family } from "./likelihood/family.js";

export interface Response {
  /** Counts, shares of successes, or places in `levels`. */
  response: Float64Array;
  /** Case weights, times the number of trials for a binomial. */
  weights: Float64Array;
  /** The names of a response's levels. */
  levels?: readonly string[];
  /** The sum of the log binomial coefficients, which no parameter affects. */
  logCoefficient: number;
}

const MOST_LEVELS = 100;

export function checkRows(
  scope: Scope,
  what: string,
  values: Float64Array,
  accepts: (value: number) => boolean,
  cure: string,
): void {
  for (let row = 0; row < values.length; row++) {
    if (accepts(values[row])) continue;
    throw new ThetakitError("invalid-data", `In row ${scope.rowNumber(row)}, ${what} is ${values[row]}. ${cure}`);
  }
}

function checkCounts(scope: Scope, name: string, counts: Float64Array): void {
  const isCount = (value: number): boolean => Number.isSafeInteger(value) && value >= 0;
  checkRows(scope, `the response ${name}`, counts, isCount, "Counts must be whole numbers from 0 up.");
}

function readCounts(evaluator: Evaluator, node: Expression, family: Family, weights: Float64Array): Response {
  const [name, response] = [expressionText(node), evaluator.perRow(node, evaluator.numbers(node))];
  checkCounts(evaluator.scope, name, response);
  if (!response.some((y, row) => y > 0 && weights[row] > 0)) {
    throw new ThetakitError(
      "invalid-data",
      `The response ${name} has no positive counts. Check the column and the subset.`,
    );
  }
  if (isTwoPart(family) && !response.some((y, row) => y === 0 && weights[row] > 0)) {
    throw new ThetakitError(
      "invalid-data",
      `The response ${name} has no zeros, so there is no zero part to fit. Use glm.`,
    );
  }
  return { response, weights, logCoefficient: 0 };
}

function sumLogCoefficients(shares: Float64Array, trials: Float64Array, repeats?: Float64Array): number {
  return shares.reduce((sum, share, row) => {
    if (share === 0 || share === 1) return sum;
    return sum + (repeats?.[row] ?? 1) * logChoose(Math.round(trials[row]), Math.round(share * trials[row]));
  }, 0);
}

function readBinomial(evaluator: Evaluator, node: Expression, weights: Float64Array): Response {
  const [name, value] = [expressionText(node), evaluator.value(node)];
  if (value.kind === "bundle") {
    if (value.columns.length !== 2) throw errorAt(evaluator.source, node.at, "write cbind(successes, failures).");
    const [successes, failures] = value.columns.map((column) => evaluator.perRow(node, column));
    for (const counts of [successes, failures]) checkCounts(evaluator.scope, name, counts);
    const trials = successes.map((count, row) => count + failures[row]);
    const response = successes.map((count, row) => (count > 0 ? count / trials[row] : 0));
    const logCoefficient = sumLogCoefficients(response, trials, weights);
    return { response, weights: weights.map((weight, row) => weight * trials[row]), logCoefficient };
  }
  if (value.kind === "factor") {
    const { levels, values } = toFactor(name, value);
    if (levels.length === 2) return { response: values, weights, levels, logCoefficient: 0 };
    throw new ThetakitError(
      "invalid-data",
      `A binomial response needs two levels, but ${name} has ${quoteList(levels)}. ` +
        'Compare it with one level, or set "dist" to "ordered" or "multinomial".',
    );
  }
  const response = evaluator.perRow(node, value.values);
  const cure = "A binomial response must be 0 or 1, or a share with the number of trials as its weight.";
  checkRows(evaluator.scope, `the response ${name}`, response, (y) => y >= 0 && y <= 1, cure);
  return { response, weights, logCoefficient: sumLogCoefficients(response, weights) };
}

function readLevels(evaluator: Evaluator, node: Expression, weights: Float64Array): Response {
  const [name, vector] = [expressionText(node), evaluator.vector(node)];
  const { levels, values } = toFactor(name, { ...vector, values: evaluator.perRow(node, vector.values) });
  checkRows(evaluator.scope, `the response ${name}`, values, Number.isFinite, "Correct the row or leave it out.");
  if (levels.length < 2 || levels.length > MOST_LEVELS) {
    const problem = `The response ${name} has ${levels.length} levels, and must have 2 to ${MOST_LEVELS}.`;
    throw new ThetakitError("invalid-data", `${problem} Check the column.`);
  }
  const weighed = new Set(values.filter((_, row) => weights[row] > 0));
  const empty = levels.filter((_, level) => !weighed.has(level));
  if (empty.length > 0) {
    const problem = `Every row where ${name} is ${quoteList(empty)} has weight 0.`;
    throw new ThetakitError("invalid-data", `${problem} Leave those rows out with "subset".`);
  }
  return { response: values, weights, levels, logCoefficient: 0 };
}

export function readResponse(evaluator: Evaluator, node: Expression, family: Family, weights: Float64Array): Response {
  if (isCategorical(family)) return readLevels(evaluator, node, weights);
  return family.kind === "binomial"
    ? readBinomial(evaluator, node, weights)
    : readCounts(evaluator, node, family, weights);
}
