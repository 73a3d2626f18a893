// A fitted model on a set of rows: probabilities, means and variances.
import { ThetakitError } from "@thetakit/core";
import { buildMatrices, fittedScope, type Scope } from "@thetakit/formula";
import { checkFit as checkModel } from "@thetakit/posterior";
import { linearPredictor } from "../methods/predictor.js";
import { CountTerms, type CountDistribution } from "../likelihood/counts.js";
import { familyLikelihood, isTwoPart, type Family } from "../likelihood/family.js";
import { Row } from "../likelihood/row.js";
import { binomialLikelihood, crossingLikelihood, predictorCount } from "../likelihood/two-part.js";
import { PACKAGE } from "../package.js";
import { partCount } from "../prepare.js";
import type { RegressionFit } from "../methods/results.js";

export function checkFit(fit: RegressionFit): void {
  const model = (fit as Partial<RegressionFit> | null)?.model;
  if (model === "zeroinfl" || model === "hurdle" || model === "glm") {
    checkModel(fit, [model], PACKAGE);
    return;
  }
  const found = typeof model === "string" ? `a fit of "${model}"` : "no fit (was it awaited?)";
  throw new ThetakitError("invalid-option", `Found ${found}. Give a fit of zeroinfl, hurdle or glm.`);
}

/** The linear predictors in every row, in the order that the family's likelihood takes them. */
function predictorsOf({ data, estimates = {} }: RegressionFit, scope: Scope): Float64Array[] {
  const [{ family }, { rows }] = [data, scope];
  const matrices = buildMatrices(data, partCount(family), scope);
  const values = (name: string): number[] => (name in estimates ? Array.from(estimates[name].estimate) : []);
  const constants = (list: number[]): Float64Array[] => list.map((value) => new Float64Array(rows).fill(value));
  const logThetas = constants(values("theta").map(Math.log));
  if (isTwoPart(family)) {
    const [count, zero] = ["count", "zero"].map((name, part) => linearPredictor(matrices[part], values(name), rows));
    const countThetas = predictorCount(family.dist) - 1;
    return [count, ...logThetas.slice(0, countThetas), zero, ...logThetas.slice(countThetas)];
  }
  const [matrix, coefficients] = [matrices[0], values("coefficient")];
  if (family.kind === "ordered")
    return [linearPredictor(matrix, [0, ...coefficients], rows), ...constants(values("cutpoint"))];
  const width = matrix.columns.length;
  const regressions = Array.from({ length: coefficients.length / width }, (_, place) =>
    linearPredictor(matrix, coefficients.slice(place * width), rows),
  );
  return [...regressions, ...logThetas];
}

/** `zero` is the chance of an extra zero, or for a hurdle the ratio q / (1 - f(0)). */
export interface Moments {
  count: Float64Array;
  zero: Float64Array;
  mean: Float64Array;
  variance: Float64Array;
}

export class Fitted {
  readonly etas: Float64Array[];
  private readonly family: Family;

  constructor(
    fit: RegressionFit,
    readonly scope = fittedScope(fit.data),
  ) {
    this.etas = predictorsOf(fit, scope);
    this.family = fit.data.family;
  }

  /** log P(y) in every row, for one y or for each row's own. */
  logProbabilities(y: number | Float64Array): Float64Array {
    const likelihood = familyLikelihood(this.family);
    return this.map((row, at) => likelihood(typeof y === "number" ? y : y[at], row));
  }

  probabilities(y: number): Float64Array {
    return this.logProbabilities(y).map(Math.exp);
  }

  /** The place of each row's likeliest level; the first of equals. */
  likeliest(levels: number): Float64Array {
    const each = Array.from({ length: levels }, (_, level) => this.logProbabilities(level));
    return each[0].map((first, at) =>
      Number.isNaN(first) ? NaN : each.reduce((best, values, level) => (values[at] > each[best][at] ? level : best), 0),
    );
  }

  /** For counts and binomial shares. */
  moments(): Moments {
    const { family, etas } = this;
    if (!("dist" in family)) {
      const [mean, zero] = [this.probabilities(1), this.probabilities(0)];
      return { count: mean, zero, mean, variance: mean.map((chance, at) => chance * zero[at]) };
    }
    const count = etas[0].map(Math.exp);
    const excess = family.dist === "negbin" ? Math.exp(-etas[1][0]) : Number(family.dist === "geometric");
    const zero = this.zeroPart(family.dist);
    const share = family.kind === "hurdle" ? zero : zero.map((chance) => 1 - chance);
    const mean = count.map((mu, at) => share[at] * mu);
    return { count, zero, mean, variance: mean.map((value, at) => value * (1 + (1 - share[at] + excess) * count[at])) };
  }

  private zeroPart(dist: CountDistribution): Float64Array {
    const [{ family }, zeroAt] = [this, predictorCount(dist)];
    if (family.kind === "zeroinfl") {
      const extra = binomialLikelihood(family.link, zeroAt);
      return this.map((row) => Math.exp(extra(1, row)));
    }
    if (family.kind !== "hurdle") return new Float64Array(this.scope.rows);
    const [crossing, count] = [crossingLikelihood(family.zeroDist, family.link, zeroAt), new CountTerms(dist)];
    return this.map((row) => {
      count.setPositive(row.eta[0], dist === "negbin" ? row.eta[1] : 0);
      return Math.exp(crossing(1, row) - count.value);
    });
  }

  private map(value: (row: Row, at: number) => number): Float64Array {
    const { etas } = this;
    const [row, result] = [new Row(etas.length), new Float64Array(this.scope.rows)];
    for (let at = 0; at < result.length; at++) {
      for (let place = 0; place < etas.length; place++) row.eta[place] = etas[place][at];
      result[at] = value(row, at);
    }
    return result;
  }
}
