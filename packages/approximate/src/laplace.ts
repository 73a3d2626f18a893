import { type Steps, ThetakitError } from "@thetakit/core";
import { hessianSteps, maximizeSteps, type Maximum, type Objective } from "@thetakit/optimize";
import { type Gaussian, rootFromPrecision } from "./gaussian.js";

/** The mode, and the Gaussian there whose precision is the negative Hessian. */
export function* fitLaplace(
  objective: Objective,
  start: ArrayLike<number>,
  options: { maxIterations?: number; signal?: AbortSignal },
): Steps<{ maximum: Maximum; gaussian: Gaussian }> {
  const maximum = yield* maximizeSteps(objective, start, options);
  const precision = (yield* hessianSteps(objective, maximum.point)).map((entry) => -entry);
  const size = start.length;
  let root = rootFromPrecision(precision, size);
  // Short of the mode the curvature may have either sign. The result is flagged, and only has to be usable.
  for (let ridge = 1e-3; !root && !maximum.converged && ridge < 1e12; ridge *= 10) {
    for (let index = 0; index < size; index++) precision[index * (size + 1)] += ridge;
    root = rootFromPrecision(precision, size);
  }
  if (root) return { maximum, gaussian: { mean: maximum.point, root } };
  throw new ThetakitError(
    "numerical-failure",
    "The log density does not curve down in every direction at the best point found, so no Gaussian fits there. " +
      "Give every parameter a proper prior, try another start, or use MCMC.",
  );
}
