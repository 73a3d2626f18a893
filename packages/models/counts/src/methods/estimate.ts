import type { Steps } from "@thetakit/core";
import type { Matrix } from "@thetakit/formula";
import type { RegressionData } from "../prepare.js";
import { estimateBinomial, estimateCount, estimateMultinomial, estimateOrdered } from "./glm.js";
import { estimateHurdle } from "./hurdle.js";
import { weightedMean, type Sample, type Settings } from "./parts.js";
import type { Estimate } from "./solve.js";
import { estimateZeroinfl } from "./zeroinfl.js";

export const DEFAULT_SETTINGS: Settings = { controls: { maxIterations: 200, tolerance: 1e-6 }, start: {} };

/** The rows of positive weight, zeros first: whole blocks of positive counts then have no cross terms to sum. */
export function toSample({ response, weights }: Pick<RegressionData, "response" | "weights">): Sample {
  const rows = new Int32Array(response.length);
  let count = 0;
  for (let row = 0; row < response.length; row++) if (weights[row] > 0 && response[row] === 0) rows[count++] = row;
  for (let row = 0; row < response.length; row++) if (weights[row] > 0 && response[row] !== 0) rows[count++] = row;
  return { response, weights, rows: rows.subarray(0, count) };
}

function* dispatch(
  { family, levels = [] }: RegressionData,
  matrices: Matrix[],
  sample: Sample,
  settings: Settings,
): Steps<Estimate> {
  switch (family.kind) {
    case "zeroinfl":
      return yield* estimateZeroinfl(family, matrices, sample, settings);
    case "hurdle":
      return yield* estimateHurdle(family, matrices, sample, settings);
    case "count":
      return yield* estimateCount(family, matrices[0], sample, settings);
    case "binomial":
      return yield* estimateBinomial(family, matrices[0], sample, settings);
    case "ordered":
      return yield* estimateOrdered(family, matrices[0], levels, sample, settings);
    case "multinomial":
      return yield* estimateMultinomial(matrices[0], levels, sample, settings);
  }
}

/** The maximum likelihood estimate for these model matrices. */
export function* estimate(data: RegressionData, matrices: Matrix[], settings = DEFAULT_SETTINGS): Steps<Estimate> {
  const sample = toSample(data);
  // Tolerances assume that a row weighs at least about 1, so small weights are scaled up for the search.
  const unit = Math.min(
    1,
    weightedMean(sample, (row) => data.weights[row]),
  );
  const weights = unit < 1 ? data.weights.map((weight) => weight / unit) : data.weights;
  const found = yield* dispatch(data, matrices, { ...sample, weights }, settings);
  return {
    ...found,
    covariance: found.covariance.map((line) => line.map((entry) => entry / unit)),
    logLikelihood: found.logLikelihood * unit + data.logCoefficient,
    history: found.history.map((values) => values.map((value) => value * unit + data.logCoefficient)),
  };
}
