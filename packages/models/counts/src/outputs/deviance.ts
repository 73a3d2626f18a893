import type { Steps } from "@thetakit/core";
import { INTERCEPT, type Matrix } from "@thetakit/formula";
import { climb } from "../methods/climb.js";
import { DEFAULT_SETTINGS, estimate, toSample } from "../methods/estimate.js";
import { countStart, makePart } from "../methods/parts.js";
import { fixedPredictor } from "../methods/predictor.js";
import type { Estimate } from "../methods/solve.js";
import { Summation } from "../methods/sums.js";
import { familyLikelihood, isCategorical, isTwoPart, type Family } from "../likelihood/family.js";
import { Row } from "../likelihood/row.js";
import { predictorCount } from "../likelihood/two-part.js";
import type { RegressionData } from "../prepare.js";

export interface Deviances {
  /** For glm. The null deviance is that of the intercept and offsets alone, at the fitted theta. */
  deviance?: number;
  nullDeviance?: number;
}

/** The matrix of the null model: an intercept, and the same offset. */
export function interceptOnly({ offset }: Matrix, rows: number): Matrix {
  return { names: [INTERCEPT], columns: [new Float64Array(rows).fill(1)], intercept: true, offset };
}

/** log P(y) where the mean is y itself, for a count or a binomial share. */
export function saturated(family: Family, logTheta: number): (y: number) => number {
  if (family.kind !== "count") return (y) => (y > 0 && y < 1 ? y * Math.log(y) + (1 - y) * Math.log1p(-y) : 0);
  const [likelihood, row] = [familyLikelihood(family), new Row(predictorCount(family.dist))];
  row.eta.fill(logTheta);
  return (y) => {
    row.eta[0] = Math.log(y);
    return y > 0 ? likelihood(y, row) : 0;
  };
}

/** As in R, theta is held at its estimate, and a model without an intercept has none in its null model. */
function* nullLogLikelihood(data: RegressionData, matrix: Matrix, logTheta: number): Steps<number> {
  const [{ family }, sample, rows] = [data, toSample(data), data.response.length];
  const likelihood = familyLikelihood(family);
  const theta = family.kind === "count" && family.dist === "negbin" ? [fixedPredictor(logTheta, rows)] : [];
  if (!matrix.intercept) {
    const predictors = [{ ...fixedPredictor(0, rows), offset: matrix.offset }, ...theta];
    return new Summation({ ...sample, predictors, likelihood }).at(new Float64Array()).value + data.logCoefficient;
  }
  if (theta.length === 0) return (yield* estimate(data, [interceptOnly(matrix, rows)])).logLikelihood;
  const part = makePart(interceptOnly(matrix, rows), "", false, sample);
  const task = { ...sample, predictors: [...part.predictors, ...theta], likelihood };
  return (yield* climb(task, countStart(part, sample), DEFAULT_SETTINGS.controls)).value;
}

/** What R's `glm` reports beside the log-likelihood. Its degrees of freedom leave theta out. */
export function* deviances(
  data: RegressionData,
  matrix: Matrix,
  found: Estimate,
  observations: number,
): Steps<Deviances & { dfResidual?: number; dfNull?: number }> {
  if (isTwoPart(data.family)) return {};
  if (isCategorical(data.family)) return { deviance: -2 * found.logLikelihood };
  const logTheta = found.point.at(matrix.columns.length) ?? 0;
  const perfect = saturated(data.family, logTheta);
  const ceiling = data.response.reduce((sum, y, row) => sum + data.weights[row] * perfect(y), data.logCoefficient);
  return {
    deviance: 2 * (ceiling - found.logLikelihood),
    nullDeviance: 2 * (ceiling - (yield* nullLogLikelihood(data, matrix, logTheta))),
    dfResidual: observations - matrix.columns.length,
    dfNull: observations - Number(matrix.intercept),
  };
}
