// Robust, clustered and survey errors (White 1982; Liang and Zeger 1986; Binder 1983).
import { dot, type Steps, ThetakitError } from "@thetakit/core";
import type { Matrix } from "@thetakit/formula";
import { covarianceOfSum } from "@thetakit/optimize";
import { type Family, familyLikelihood } from "../likelihood/family.js";
import { Row, type RowLikelihood } from "../likelihood/row.js";
import { expectedBinomialLikelihood, expectedCountLikelihood } from "../likelihood/two-part.js";
import type { RegressionData } from "../prepare.js";
import { isPseudoLikelihood, type Sampling } from "../prepare/sampling.js";
import { addGradient, designOf, evaluateDesign, varianceOf } from "./design.js";
import type { Estimate } from "./solve.js";

/** The cases of positive weight. */
function countCases(weights: Float64Array, { copies }: Sampling): number {
  return weights.reduce((count, weight, row) => count + (weight > 0 ? (copies?.[row] ?? 1) : 0), 0);
}

/** The same scores, with the curvature from which a glm's leverages come. */
function workingLikelihood(family: Family): RowLikelihood {
  if (family.kind === "binomial") return expectedBinomialLikelihood(family.link);
  return family.kind === "count" && family.dist !== "poisson"
    ? expectedCountLikelihood(family.dist)
    : familyLikelihood(family);
}

/** HC1's allowance for the coefficients, beside the G / (G - 1) that clusters and sampling weights always get. */
function degreesFactor(weights: Float64Array, sampling: Sampling, coefficients: number): number {
  const cases = countCases(weights, sampling);
  if (cases <= coefficients) {
    throw new ThetakitError(
      "invalid-data",
      `Sandwich errors need more cases than coefficients, and there are ${cases} for ${coefficients}. If each row counts many cases, name that column in the option "frequencies", or set "weightType" to frequency.`,
    );
  }
  if (sampling.correction !== "hc1") return 1;
  return (cases - Number(isPseudoLikelihood({ sampling }))) / (cases - coefficients);
}

/**
 * The covariance of all parameters, log theta among them. It sums each unit's influence on the estimates, which loses
 * fewer digits to correlated columns than a product of three matrices. `coefficients` counts all but the thetas.
 */
export function* sandwich(
  data: RegressionData & { sampling: Sampling },
  matrices: readonly Matrix[],
  { point, covariance: bread }: Estimate,
  coefficients: number,
): Steps<Float64Array[]> {
  const { response, weights, sampling, family } = data;
  const factor = degreesFactor(weights, sampling, coefficients);
  const design = designOf(data, matrices, response.length);
  const etas = evaluateDesign(design, point, response.length);
  const likelihood = sampling.correction === "hc3" ? workingLikelihood(family) : familyLikelihood(family);
  const [row, influence] = [new Row(design.length), new Float64Array(point.length)];
  const leverageOf = (at: number): number => {
    const regressors = Float64Array.from(design[0].columns, (column) => column[at]);
    return (-row.curvature[0] * varianceOf(regressors, bread) * weights[at]) / (sampling.copies?.[at] ?? 1);
  };
  const addScore = (at: number, total: Float64Array): void => {
    for (let place = 0; place < etas.length; place++) row.eta[place] = etas[place][at];
    likelihood(response[at], row);
    addGradient(design, at, row.score, weights[at] / (sampling.correction === "hc3" ? 1 - leverageOf(at) : 1), total);
  };
  const toInfluence = (score: Float64Array): Float64Array => {
    for (let slot = 0; slot < score.length; slot++) influence[slot] = dot(bread[slot], score);
    return influence;
  };
  const lines = yield* covarianceOfSum(
    { ...sampling, weights, isSample: isPseudoLikelihood(data) },
    point.length,
    addScore,
    toInfluence,
  );
  return lines.map((line) => line.map((entry) => entry * factor));
}
