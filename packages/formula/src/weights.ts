import { ThetakitError } from "@thetakit/core";
import { evaluateNumbers, type Frame } from "./frame.js";
import type { Scope } from "./scope.js";

/** The checked case weights, which are 1 where none were given. */
export function readWeights(frame: Frame, scope: Scope): Float64Array {
  if (frame.weightsExpression === undefined) return new Float64Array(scope.rows).fill(1);
  const weights = evaluateNumbers(frame.weightsExpression, scope);
  scope.check(
    "the weight",
    weights,
    (weight) => weight >= 0 && weight < Infinity,
    "Weights must be finite and at least 0.",
  );
  if (weights.some((weight) => weight > 0)) return weights;
  throw new ThetakitError("invalid-data", "Every weight is 0, so no rows are left. Give some row a positive weight.");
}
