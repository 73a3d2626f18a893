// The columns that a formula's terms read, and how a change in each reaches the model.
import type { Cell, Column } from "@thetakit/core";
import { type Frame, partsOf } from "./frame.js";
import { parseFormula } from "./parse.js";
import { lookUpColumn } from "./scope.js";
import { type Expression, namesIn } from "./syntax.js";
import { cellsToFactor, columnToVector } from "./vector.js";

export interface Regressor {
  column: Column;
  /** Whether some term jumps as the number changes, as `I(x > 2)` and `round(x)` do, so that it has no useful slope. */
  hasSteps: boolean;
  /** For text, truth values and numbers that a term makes a factor: the levels that occur, each with one of its cells. */
  levels?: { label: string; cell: Cell }[];
}

const FACTOR_CALLS = ["factor", "ordered", "as.factor", "as.ordered", "relevel"];
const STEP_CALLS = [...FACTOR_CALLS, "round", "floor", "ceiling", "as.integer"];
const SMOOTH_OPERATORS = ["+", "-", "*", "/", "^"];

function childrenOf(node: Expression): Expression[] {
  if (node.kind === "brackets") return [node.inner];
  if (node.kind === "unary") return [node.operand];
  if (node.kind === "binary") return [node.left, node.right];
  return node.kind === "call" ? node.given.map(({ value }) => value) : [];
}

const nodesOf = (node: Expression): Expression[] => [node, ...childrenOf(node).flatMap(nodesOf)];

function isStep(node: Expression): boolean {
  if (node.kind === "call") return STEP_CALLS.includes(node.name);
  return (node.kind === "binary" || node.kind === "unary") && !SMOOTH_OPERATORS.includes(node.operator);
}

function levelsOf({ name, values, levels: given }: Column): NonNullable<Regressor["levels"]> {
  const { levels, values: codes } = cellsToFactor(name, values, given);
  return levels.flatMap((label, code) => (codes.includes(code) ? { label, cell: values[codes.indexOf(code)] } : []));
}

/** In the order of the formula. A column that only an offset reads is not among them. */
export function listRegressors({ formula, otherColumns, table }: Frame): Regressor[] {
  const nodes = partsOf(parseFormula(formula), otherColumns)
    .flatMap(({ terms, variables }) => [...new Set(terms.flat())].map((place) => variables[place]))
    .flatMap(nodesOf);
  const columnsOf = (found: readonly Expression[]): Set<Column> =>
    new Set(found.flatMap((node) => (node.kind === "name" ? (lookUpColumn(table, node.name) ?? []) : [])));
  const stepped = columnsOf(nodes.filter(isStep).flatMap((node) => namesIn(node)));
  const factors = columnsOf(
    nodes.flatMap((node) => (node.kind === "call" && FACTOR_CALLS.includes(node.name) ? childrenOf(node) : [])),
  );
  return Array.from(columnsOf(nodes), (column) => {
    const isNumber = columnToVector(column).kind === "number" && !factors.has(column);
    return { column, hasSteps: stepped.has(column), ...(!isNumber && { levels: levelsOf(column) }) };
  });
}
