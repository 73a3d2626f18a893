import { ThetakitError } from "@thetakit/core";
import { Evaluator } from "./evaluate.js";
import { evaluateNumbers, type Frame } from "./frame.js";
import { parseExpression } from "./parse.js";
import type { Scope } from "./scope.js";

/** The checked case weights, which are 1 where none were given. */
export function readWeights(frame: Frame, scope: Scope): Float64Array {
  if (frame.weightsExpression === undefined) return new Float64Array(scope.rows).fill(1);
  const weights = evaluateNumbers(frame.weightsExpression, scope);
  scope.check(
    "the weight",
    weights,
    (weight) => weight >= 0 && weight < Infinity,
    `Weights must be finite and at least 0. Correct the row, or leave it out with "subset".`,
  );
  if (weights.some((weight) => weight > 0)) return weights;
  throw new ThetakitError("invalid-data", "Every weight is 0, so no rows are left. Give some row a positive weight.");
}

/** How many cases each row stands for, and each row's cluster as a code, where the frame was given those options. */
export function readDesign(frame: Frame, scope: Scope): { frequencies?: Float64Array; clusters?: Float64Array } {
  const { frequenciesExpression: counted, clustersExpression: clustered } = frame;
  const design: ReturnType<typeof readDesign> = {};
  if (counted !== undefined) {
    design.frequencies = evaluateNumbers(counted, scope);
    const cure = `Frequencies must be whole numbers from 0. Give sampling weights in the option "weights".`;
    scope.check("the frequency", design.frequencies, (count) => Number.isInteger(count) && count >= 0, cure);
  }
  if (clustered !== undefined) {
    const [evaluator, expression] = [new Evaluator(clustered, scope), parseExpression(clustered)];
    design.clusters = evaluator.perRow(expression, evaluator.vector(expression).values);
    scope.check("the cluster", design.clusters, Number.isFinite, "Correct the row or leave it out.");
  }
  return design;
}
