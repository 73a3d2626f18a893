// From terms to numbered columns, with R's contrasts and names.
import { ThetakitError } from "@thetakit/core";
import type { Evaluator } from "./evaluate.js";
import { formulaLimits } from "./limits.js";
import { evaluatePolynomials, learnPolynomials } from "./polynomial.js";
import { recall } from "./scope.js";
import { errorAt, expressionText, type Expression } from "./syntax.js";
import type { Terms } from "./terms.js";
import { toFactor, type Bundle, type Factor } from "./vector.js";

export const INTERCEPT = "(Intercept)";

export interface Columns {
  names: string[];
  columns: Float64Array[];
}

export interface Matrix extends Columns {
  /** Whether the first column is all ones. */
  intercept: boolean;
  offset?: Float64Array;
}

type Variable = { name: string; node: Expression } & (Factor | Bundle);

function readVariable(evaluator: Evaluator, node: Expression): Variable {
  const name = expressionText(node);
  const value = evaluator.value(node);
  // In new rows a factor that is blank throughout looks like numbers.
  const wasFactor = evaluator.scope.memory.levels.some(({ of }) => of === `~${name}`);
  if (value.kind === "bundle" || (value.kind === "number" && !wasFactor)) {
    const columns = value.kind === "bundle" ? value.columns : [value.values];
    return { name, node, kind: "bundle", columns: columns.map((column) => evaluator.perRow(node, column)) };
  }
  const vector = { ...value, values: evaluator.perRow(node, value.values) };
  const levels = recall(evaluator.scope.memory.levels, `~${name}`, () =>
    value.kind === "logical" ? ["FALSE", "TRUE"] : toFactor(name, vector).levels,
  );
  if (levels.length < 2) {
    const problem = `${name} has fewer than two levels in the rows used. Remove it from the formula.`;
    throw errorAt(evaluator.source, node.at, problem, "invalid-data");
  }
  return { name, node, ...toFactor(name, vector, levels) };
}

function lookUp(codes: Float64Array, byLevel: Float64Array): Float64Array {
  const column = new Float64Array(codes.length);
  for (let row = 0; row < codes.length; row++) column[row] = codes[row] >= 0 ? byLevel[codes[row]] : NaN;
  return column;
}

function codeVariable(variable: Variable, allLevels: boolean): Columns {
  const { name } = variable;
  if (variable.kind === "bundle") {
    const { columns } = variable;
    return { columns, names: columns.length === 1 ? [name] : columns.map((_, place) => `${name}${place + 1}`) };
  }
  const { levels, values } = variable;
  const scores = Float64Array.from(levels, (_, code) => code);
  if (variable.ordered && !allLevels) {
    if (levels.length > formulaLimits.degree + 1) {
      throw new ThetakitError(
        "limit-exceeded",
        `The ordered factor ${name} has ${levels.length} levels, and the limit is ${formulaLimits.degree + 1}. ` +
          "Use it as a number or as a plain factor.",
      );
    }
    const contrasts = evaluatePolynomials(scores, learnPolynomials(scores, levels.length - 1));
    return {
      names: contrasts.map((_, place) => name + ([".L", ".Q", ".C"].at(place) ?? `^${place + 1}`)),
      columns: contrasts.map((contrast) => lookUp(values, contrast)),
    };
  }
  const codes = Array.from(scores).slice(allLevels ? 0 : 1);
  const indicator = (code: number): Float64Array => scores.map((score) => Number(score === code));
  return {
    names: codes.map((code) => name + levels[code]),
    columns: codes.map((code) => lookUp(values, indicator(code))),
  };
}

/** Every product of a column of each, those of the first varying fastest. */
function multiply(first: Columns, second: Columns): Columns {
  return {
    names: second.names.flatMap((right) => first.names.map((left) => `${left}:${right}`)),
    columns: second.columns.flatMap((right) => first.columns.map((left) => left.map((x, row) => x * right[row]))),
  };
}

/**
 * For each variable of each term, whether a factor there needs all its levels: it does unless an earlier term
 * covers the rest of this one (Chambers and Hastie 1992, section 2.4.1).
 */
function chooseCodings({ terms, intercept }: Terms, isFactor: (variable: number) => boolean): boolean[][] {
  const sets = terms.map((term) => new Set(term));
  let lacksConstant = !intercept;
  return terms.map((term, place) =>
    term.map((variable) => {
      if (!isFactor(variable)) return false;
      if (lacksConstant) {
        lacksConstant = false;
        return true;
      }
      const rest = term.filter((other) => other !== variable);
      return rest.length > 0 && !sets.slice(0, place).some((earlier) => rest.every((other) => earlier.has(other)));
    }),
  );
}

function checkSize(evaluator: Evaluator, node: Expression, columns: number): void {
  const { rows } = evaluator.scope;
  if (columns <= formulaLimits.columns && columns * rows <= formulaLimits.cells) return;
  const problem =
    `with this term the model matrix has ${columns} columns of ${rows} rows; the limits are ` +
    `${formulaLimits.columns} columns and ${formulaLimits.cells} cells. Leave out labels and factors with many levels.`;
  throw errorAt(evaluator.source, node.at, problem, "limit-exceeded");
}

/** The model matrix of one part. Blanks in the rows come through as NaN. */
export function buildMatrix(evaluator: Evaluator, part: Terms): Matrix {
  const known: (Variable | undefined)[] = [];
  const variable = (place: number): Variable => (known[place] ??= readVariable(evaluator, part.variables[place]));
  const codings = chooseCodings(part, (place) => variable(place).kind === "factor");
  const matrix: Matrix = { names: [], columns: [], intercept: part.intercept };
  if (part.intercept) {
    matrix.names.push(INTERCEPT);
    matrix.columns.push(new Float64Array(evaluator.scope.rows).fill(1));
  }
  part.terms.forEach((term, place) => {
    const members = term.map(variable);
    const widths = members.map((member, at) =>
      member.kind === "bundle" ? member.columns.length : member.levels.length - Number(!codings[place][at]),
    );
    checkSize(evaluator, members[0].node, matrix.columns.length + widths.reduce((a, b) => a * b));
    const { names, columns } = members.map((member, at) => codeVariable(member, codings[place][at])).reduce(multiply);
    matrix.names.push(...names);
    matrix.columns.push(...columns);
  });
  for (const node of part.offsets) addOffset(matrix, evaluator.perRow(node, evaluator.numbers(node)));
  return matrix;
}

export function addOffset(matrix: Matrix, values: Float64Array): void {
  matrix.offset = matrix.offset?.map((sum, row) => sum + values[row]) ?? values;
}
