// What a model may ask of a formula beyond its syntax.
import type { Frame } from "./frame.js";
import type { Matrix } from "./matrix.js";
import { parseFormula } from "./parse.js";
import type { Scope } from "./scope.js";
import { errorAt } from "./syntax.js";

/** Refuses more than `most` parts, with a message that points at the bar and states the model's `rule`. */
export function checkParts({ formula }: Frame, most: number, rule: string): void {
  const extra = parseFormula(formula).parts.at(most);
  if (extra) throw errorAt(formula, formula.lastIndexOf("|", extra.at), `${rule} Remove it.`);
}

/** Several times quicker than `Scope.check`, which calls a function for each cell. */
function isFiniteThroughout(values: Float64Array): boolean {
  for (let row = 0; row < values.length; row++) if (!Number.isFinite(values[row])) return false;
  return true;
}

/** Refuses a term or an offset that is undefined or infinite in some row, as `log(0)` is. */
export function checkFinite(scope: Scope, matrices: readonly Matrix[]): void {
  const checked = new Set<Float64Array>();
  const check = (what: string, values: Float64Array | undefined): void => {
    if (!values || checked.has(values)) return;
    checked.add(values);
    if (isFiniteThroughout(values)) return;
    scope.check(
      what,
      values,
      Number.isFinite,
      'It must be finite: change the term or leave the row out with "subset".',
    );
  };
  for (const { names, columns, offset } of matrices) {
    for (const [place, name] of names.entries()) check(name, columns[place]);
    check("the offset", offset);
  }
}
