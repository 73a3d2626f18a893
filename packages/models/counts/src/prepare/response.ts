// Reads and checks the left side of a formula.
import { quoteList, type Table, ThetakitError } from "@thetakit/core";
import { logChoose } from "@thetakit/distributions";
import type { FormulaOptions, LeftSide, Scope } from "@thetakit/formula";
import type { Journal } from "@thetakit/mcmc";
import { isCategorical, isTwoPart, type Family } from "../likelihood/family.js";

export interface Response {
  /** Counts, shares of successes, or places in `levels`. */
  response: Float64Array;
  /** Frequencies times sampling weights, times the number of trials for a binomial. */
  weights: Float64Array;
  /** The names of a response's levels. */
  levels?: readonly string[];
  /** The sum of the log binomial coefficients, which no parameter affects. */
  logCoefficient: number;
}

const MOST_LEVELS = 100;

function checkCounts(scope: Scope, name: string, counts: Float64Array): void {
  const isCount = (value: number): boolean => Number.isSafeInteger(value) && value >= 0;
  scope.check(`the response ${name}`, counts, isCount, "Counts must be whole numbers from 0 up.");
}

function readCounts(left: LeftSide, scope: Scope, family: Family, weights: Float64Array): Response {
  const [name, response] = [left.name, left.numbers()];
  checkCounts(scope, name, response);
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

/** `weights` are the frequencies times any sampling weights. */
function readBinomial(
  left: LeftSide,
  scope: Scope,
  weights: Float64Array,
  frequencies: Float64Array,
  sampled?: Float64Array,
): Response {
  const [name, value] = [left.name, left.value()];
  if (value.kind === "bundle") {
    if (value.columns.length !== 2) throw left.error("write cbind(successes, failures).");
    const [successes, failures] = value.columns;
    for (const counts of [successes, failures]) checkCounts(scope, name, counts);
    const trials = successes.map((count, row) => count + failures[row]);
    const response = successes.map((count, row) => (count > 0 ? count / trials[row] : 0));
    const logCoefficient = sumLogCoefficients(response, trials, weights);
    return { response, weights: weights.map((weight, row) => weight * trials[row]), logCoefficient };
  }
  if (value.kind === "factor") {
    const { levels, values } = value;
    if (levels.length === 2) return { response: values, weights, levels, logCoefficient: 0 };
    throw new ThetakitError(
      "invalid-data",
      `A binomial response needs two levels, but ${name} has ${quoteList(levels)}. ` +
        'Compare it with one level, or set "dist" to "ordered" or "multinomial".',
    );
  }
  const response = value.values;
  const cure = "A binomial response must be 0 or 1, or a share with the number of trials as its weight.";
  scope.check(`the response ${name}`, response, (y) => y >= 0 && y <= 1, cure);
  return { response, weights, logCoefficient: sumLogCoefficients(response, frequencies, sampled) };
}

function readLevels(left: LeftSide, scope: Scope, weights: Float64Array): Response {
  const [name, { levels, values }] = [left.name, left.factor()];
  scope.check(`the response ${name}`, values, Number.isFinite, "Correct the row or leave it out.");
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

export function readResponse(
  left: LeftSide,
  scope: Scope,
  family: Family,
  frequencies: Float64Array,
  sampled?: Float64Array,
): Response {
  const weights = sampled?.map((weight, row) => weight * frequencies[row]) ?? frequencies;
  if (isCategorical(family)) return readLevels(left, scope, weights);
  return family.kind === "binomial"
    ? readBinomial(left, scope, weights, frequencies, sampled)
    : readCounts(left, scope, family, weights);
}

/** Words such as Low and High have an order, which their sorting is unlikely to be. */
export function warnOfSortedLevels(
  { columns }: Table,
  name: string,
  levels: readonly string[],
  { levels: given = {} }: FormulaOptions,
  journal: Pick<Journal, "warn">,
): void {
  const column = columns.find((own) => own.name === name);
  if (!column || column.levels || Object.hasOwn(given, name) || !levels.every((level) => /^\p{L}/u.test(level))) return;
  journal.warn(
    "sorted-levels",
    `The levels of ${name} were put in dictionary order, and unless that is their true order every estimate is wrong. ` +
      `Give them, lowest first, in the option "levels", written as ${JSON.stringify({ [name]: levels.slice(0, 12) })}.`,
  );
}
