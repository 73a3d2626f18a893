import { levelOption, option, parseOptions, quoteList, rowCount, ThetakitError, toTable } from "@thetakit/core";
import type { Column, GivenOptions, Table, TableInput } from "@thetakit/core";
import { fittedScope, formulaLimits, newScope, type Scope } from "@thetakit/formula";
import { saturated } from "./deviance.js";
import { checkFit, Fitted } from "./fitted.js";
import { confidenceInterval, fullCovariance, type Limits, linkInterval, predictionInterval } from "./intervals.js";
import { probabilityOf, quantityOf } from "../likelihood/quantities.js";
import { isCategorical, isTwoPart, type Family } from "../likelihood/family.js";
import type { RegressionFit } from "../methods/results.js";

export const predictOptions = {
  /**
   * `response`: the mean, or the likeliest level. `count`: the mean of the count part. `zero`: the chance of an extra
   * zero, or for a hurdle the ratio q / (1 - f(0)). `prob`: P(y), a column for each y. `link`: a glm's linear predictor.
   */
  type: option.choice("What to predict", ["response", "count", "zero", "prob", "link"], { default: "response" }),
  /** For `prob` with counts. Default: 0 up to the largest count fitted. */
  at: option.numberOrNumbers("The counts whose probabilities are wanted", { min: 0 }),
  /** `confidence` adds `standardError`, `lower` and `upper`. `prediction` adds the limits of a new count. */
  interval: option.choice("Add an interval for what is predicted, or for a new count", ["confidence", "prediction"]),
  level: levelOption,
};

export const residualOptions = {
  /** All carry the root of the row's weight. `deviance` is for glm. */
  type: option.choice("The kind of residual", ["pearson", "response", "deviance"], { default: "pearson" }),
};

export type RegressionPredictOptions = GivenOptions<typeof predictOptions> & {
  /** Default: the rows that were fitted. */
  newData?: TableInput;
};
export type RegressionResidualOptions = GivenOptions<typeof residualOptions>;

const MOST_COUNTS = 100_000;

export function withRowNumbers(scope: Scope, columns: Column[]): Table {
  const values = Float64Array.from({ length: scope.rows }, (_, row) => scope.rowNumber(row));
  return { columns: [{ name: "row", values }, ...columns] };
}

/** The new rows or, without any, those that were fitted. */
export function chooseScope({ data }: RegressionFit, newData: TableInput | undefined): Scope {
  if (!newData) return fittedScope(data);
  const table = toTable(newData);
  if (rowCount(table) > 0) return newScope(data, table);
  throw new ThetakitError("invalid-data", "The new data have no rows. Give at least one.");
}

function checkType(type: string, allowed: string[], what: string): void {
  if (allowed.includes(type)) return;
  const cure =
    allowed.length > 0
      ? `Choose ${quoteList(allowed)}.`
      : "Compare predicted and actual levels with regressionHitMiss.";
  throw new ThetakitError("invalid-option", `This model has no ${what} of type "${type}". ${cure}`);
}

function predictionTypes(family: Family): string[] {
  if (isTwoPart(family)) return ["response", "count", "zero", "prob"];
  return family.kind === "multinomial" ? ["response", "prob"] : ["response", "link", "prob"];
}

function chooseCounts(response: Float64Array, at: RegressionPredictOptions["at"], rows: number): readonly number[] {
  const given = typeof at === "number" ? [at] : at;
  if (given?.some((count) => !Number.isSafeInteger(count))) {
    throw new ThetakitError("invalid-option", `Option "at" is ${quoteList(given)}. It must hold whole numbers.`);
  }
  const length = given?.length ?? response.reduce((most, y) => Math.max(most, y)) + 1;
  if (length > MOST_COUNTS || length * rows > formulaLimits.cells) {
    throw new ThetakitError(
      "limit-exceeded",
      `Probabilities of ${length} counts in ${rows} rows pass the limit of ${MOST_COUNTS} counts or ` +
        `${formulaLimits.cells} cells. Name fewer counts with "at".`,
    );
  }
  return given ?? Array.from({ length }, (_, count) => count);
}

/** The responses whose probabilities are wanted, with their names. */
export function chooseOutcomes(
  { data }: RegressionFit,
  at: RegressionPredictOptions["at"],
  rows: number,
): { name: string; y: number }[] {
  if (!("dist" in data.family)) return (data.levels ?? ["0", "1"]).map((name, y) => ({ name, y }));
  return chooseCounts(data.response, at, rows).map((y) => ({ name: String(y), y }));
}

export function checkPrediction(family: Family, type: string, at: RegressionPredictOptions["at"]): void {
  checkType(type, predictionTypes(family), "prediction");
  if (at !== undefined && (type !== "prob" || !("dist" in family))) {
    throw new ThetakitError(
      "invalid-option",
      'Option "at" is for probabilities of counts. Set "type" to "prob" or omit it.',
    );
  }
}

function checkInterval(family: Family, type: string, interval: RegressionPredictOptions["interval"]): void {
  const refuse = (message: string): Error => new ThetakitError("invalid-option", message);
  if (interval === "prediction" && (type !== "response" || !("dist" in family)))
    throw refuse('A prediction interval is for the response of a model of counts. Set "interval" to "confidence".');
  if (interval && type === "response" && isCategorical(family))
    throw refuse('The likeliest level has no interval. Set "type" to "prob".');
}

const toColumns = (limits: Limits, suffix = ""): Column[] =>
  Object.entries(limits).map(([name, values]) => ({ name: name + suffix, values }));

/** A table of `row`, the row's number from 1, and the predictions. A blank regressor gives a blank. */
export function predictRegression(fit: RegressionFit, { newData, ...options }: RegressionPredictOptions = {}): Table {
  checkFit(fit);
  const { type, at, interval, level } = parseOptions(predictOptions, options);
  const { family, levels = [] } = fit.data;
  checkPrediction(family, type, at);
  checkInterval(family, type, interval);
  const fitted = new Fitted(fit, chooseScope(fit, newData));
  const covariance = interval && fullCovariance(fit);
  if (type === "prob") {
    const columns = chooseOutcomes(fit, at, fitted.scope.rows * (interval ? 4 : 1)).flatMap(({ name, y }) => [
      { name: `prob[${name}]`, values: fitted.probabilities(y) },
      ...(covariance
        ? toColumns(confidenceInterval(fitted, probabilityOf(family, y), covariance, level), `[${name}]`)
        : []),
    ]);
    return withRowNumbers(fitted.scope, columns);
  }
  let values: Column["values"];
  if (type === "link") values = fitted.etas[0];
  else if (!isCategorical(family)) values = fitted.moments()[type === "response" ? "mean" : type];
  else values = Array.from(fitted.likeliest(levels.length), (place) => (place >= 0 ? levels[place] : null));
  if (!covariance) return withRowNumbers(fitted.scope, [{ name: type, values }]);

  let limits: Limits;
  if (type === "link") limits = linkInterval(fitted, covariance, level);
  else if (interval === "prediction" && "dist" in family)
    limits = predictionInterval(fitted, family, covariance, level);
  else limits = confidenceInterval(fitted, quantityOf(family, type), covariance, level);
  return withRowNumbers(fitted.scope, [{ name: type, values }, ...toColumns(limits)]);
}

export function residualValues(
  fit: RegressionFit,
  type: "pearson" | "response" | "deviance",
  fitted = new Fitted(fit),
): Float64Array {
  const { response, weights, family } = fit.data;
  const { mean, variance } = fitted.moments();
  const raw = response.map((y, row) => Math.sqrt(weights[row]) * (y - mean[row]));
  if (type === "response") return raw;
  if (type === "pearson") return raw.map((residual, row) => residual && residual / Math.sqrt(variance[row]));
  const perfect = saturated(family, fitted.etas.at(1)?.[0] ?? 0);
  return fitted
    .logProbabilities(response)
    .map(
      (value, row) => Math.sign(raw[row]) * Math.sqrt(2 * weights[row] * Math.max(0, perfect(response[row]) - value)),
    );
}

/** A table of `row`, `observed`, `fitted` and `residual` for the rows that were fitted. */
export function regressionResiduals(fit: RegressionFit, options: RegressionResidualOptions = {}): Table {
  checkFit(fit);
  const { type } = parseOptions(residualOptions, options);
  const { family, response } = fit.data;
  const allowed = ["pearson", "response", ...(isTwoPart(family) ? [] : ["deviance"])];
  checkType(type, isCategorical(family) ? [] : allowed, "residual");
  const fitted = new Fitted(fit);
  return withRowNumbers(fitted.scope, [
    { name: "observed", values: response.slice() },
    { name: "fitted", values: fitted.moments().mean },
    { name: "residual", values: residualValues(fit, type, fitted) },
  ]);
}
