import { choleskyUntilDependent, describeValue, solveFromCholesky, ThetakitError } from "@thetakit/core";
import type { RowLikelihood } from "../likelihood/row.js";
import type { Predictor } from "./predictor.js";
import { Summation, type Problem } from "./sums.js";

/** The share of a scaled column's sum of squares below which what the earlier columns leave of it is rounding. */
const DEPENDENT = 1e-11;

const squaredDistanceFromOne: RowLikelihood = (_, { score, curvature }) => {
  score[0] = curvature[0] = 1;
  return 0;
};

/**
 * Checks that a predictor's columns are independent in the given rows, and returns the coefficients that bring it
 * nearest to 1 there. A multiple of them is a flat start, with or without an intercept.
 */
export function projectOne(
  predictor: Predictor,
  sample: Omit<Problem, "predictors" | "likelihood">,
  where = "",
): Float64Array {
  const size = predictor.columns.length;
  const summation = new Summation({ ...sample, predictors: [predictor], likelihood: squaredDistanceFromOne });
  const { gradient, hessian } = summation.at(new Float64Array(size));
  const dependent = choleskyUntilDependent(hessian, size, DEPENDENT);
  if (dependent >= 0) {
    throw new ThetakitError(
      "invalid-data",
      `The column ${describeValue(predictor.prefix + predictor.names[dependent])} is constant or a linear combination of ` +
        `the columns before it${where}, so its coefficient cannot be estimated. Remove the term or merge levels.`,
    );
  }
  solveFromCholesky(hessian, size, gradient);
  return gradient;
}
