import { ThetakitError } from "@thetakit/core";
import { type RocCurve, rocCurve } from "@thetakit/posterior";
import type { LsirmData, LsirmFit } from "../data.js";
import { affinityOf } from "../likelihood.js";
import type { Point } from "../parameters.js";
import { estimatedPoint, sampled } from "./points.js";

export function rocAt({ responses: { items, values }, lowestCode }: LsirmData, point: Point): RocCurve {
  const predictors = values.map((_, cell) => {
    const item = cell % items.length;
    return point.easiness[item] + affinityOf(point, (cell - item) / items.length, item);
  });
  return rocCurve(
    predictors,
    values.map((value) => value - lowestCode),
  );
}

/** For binary responses: the ROC curve and its area, of the predictor at the posterior means against the observed cells. */
export function lsirmRoc(fit: LsirmFit): RocCurve {
  const { data } = sampled(fit);
  if (data.response === "binary") return rocAt(data, estimatedPoint(sampled(fit)));
  throw new ThetakitError(
    "unsupported",
    `An ROC curve needs binary responses, and these are ${data.response}. Check the item fit instead.`,
  );
}
