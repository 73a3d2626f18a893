import { Evaluator } from "./evaluate.js";
import type { Frame } from "./frame.js";
import { parseFormula } from "./parse.js";
import type { Scope } from "./scope.js";
import { errorAt, expressionText } from "./syntax.js";
import { type Factor, toFactor, type Value } from "./vector.js";

/** What stands before the "~". The model decides how to read it; each reading has one value per row. */
export interface LeftSide {
  /** As R prints it. */
  name: string;
  /** As it is: numbers, truth values, a factor, or the columns of `cbind`. */
  value(): Value;
  /** Refuses a factor. */
  numbers(): Float64Array;
  /** Makes a level of each distinct value. */
  factor(): Factor;
  /** An error that points at the left side. */
  error(problem: string): Error;
}

/** Refuses a formula that has no left side. */
export function readLeftSide({ formula }: Frame, scope: Scope): LeftSide {
  const node = parseFormula(formula).response;
  if (!node) throw errorAt(formula, 0, 'there is no response. Name it before the "~".');
  const [name, evaluator] = [expressionText(node), new Evaluator(formula, scope)];
  const perRow = (values: Float64Array): Float64Array => evaluator.perRow(node, values);
  return {
    name,
    value() {
      const value = evaluator.value(node);
      if (value.kind === "bundle") return { ...value, columns: value.columns.map(perRow) };
      const vector = { ...value, values: perRow(value.values) };
      return vector.kind === "factor" ? toFactor(name, vector) : vector;
    },
    numbers: () => perRow(evaluator.numbers(node)),
    factor() {
      const vector = evaluator.vector(node);
      return toFactor(name, { ...vector, values: perRow(vector.values) });
    },
    error: (problem) => errorAt(formula, node.at, problem),
  };
}
