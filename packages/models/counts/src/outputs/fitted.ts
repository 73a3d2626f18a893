// A fitted model on a set of rows: probabilities, means and variances.
import { ThetakitError } from "@thetakit/core";
import { buildMatrices, fittedScope, type Matrix } from "@thetakit/formula";
import { checkFit as checkModel } from "@thetakit/posterior";
import { designOf, evaluateDesign } from "../methods/design.js";
import { CountTerms, type CountDistribution } from "../likelihood/counts.js";
import { familyLikelihood, type Family } from "../likelihood/family.js";
import { Row } from "../likelihood/row.js";
import { binomialLikelihood, crossingLikelihood, predictorCount } from "../likelihood/two-part.js";
import { PACKAGE } from "../package.js";
import { partCount } from "../prepare.js";
import { type RegressionFit, slotsOf } from "../methods/results.js";

export function checkFit(fit: RegressionFit): void {
  const model = (fit as Partial<RegressionFit> | null)?.model;
  if (model === "zeroinfl" || model === "hurdle" || model === "glm") {
    checkModel(fit, [model], PACKAGE);
    return;
  }
  const found = typeof model === "string" ? `a fit of "${model}"` : "no fit (was it awaited?)";
  throw new ThetakitError("invalid-option", `Found ${found}. Give a fit of zeroinfl, hurdle or glm.`);
}

/** The estimates or their errors in the order of the slots, with theta on its own scale. */
export function bySlot({ data, estimates = {} }: RegressionFit, field: "estimate" | "standardError"): Float64Array {
  const seen = new Map<string, number>();
  return Float64Array.from(slotsOf(data), ({ parameter }) => {
    const place = seen.get(parameter) ?? 0;
    seen.set(parameter, place + 1);
    return estimates[parameter][field][place];
  });
}

/** All parameters as they were searched over, with theta as its logarithm. */
export function pointOf(fit: RegressionFit): Float64Array {
  const slots = slotsOf(fit.data);
  return bySlot(fit, "estimate").map((value, slot) => (slots[slot].parameter === "theta" ? Math.log(value) : value));
}

/** `zero` is the chance of an extra zero, or for a hurdle the ratio q / (1 - f(0)). */
export interface Moments {
  count: Float64Array;
  zero: Float64Array;
  mean: Float64Array;
  variance: Float64Array;
}

export class Fitted {
  readonly design: Matrix[];
  /** The linear predictors in every row, in the order that the family's likelihood takes them. */
  readonly etas: Float64Array[];
  private readonly family: Family;

  constructor(
    fit: RegressionFit,
    readonly scope = fittedScope(fit.data),
  ) {
    this.design = designOf(fit.data, buildMatrices(fit.data, partCount(fit.data.family), scope), scope.rows);
    this.etas = evaluateDesign(this.design, pointOf(fit), scope.rows);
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

  /** A value for every row, from its predictors. */
  map(value: (row: Row, at: number) => number): Float64Array {
    const { etas } = this;
    const [row, result] = [new Row(etas.length), new Float64Array(this.scope.rows)];
    for (let at = 0; at < result.length; at++) {
      for (let place = 0; place < etas.length; place++) row.eta[place] = etas[place][at];
      result[at] = value(row, at);
    }
    return result;
  }
}
