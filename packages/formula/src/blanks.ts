// Which rows a model cannot use. As in R's model frames, its variables are evaluated before any row is left out.
import { type Column, type Table, ThetakitError } from "@thetakit/core";
import { Evaluator } from "./evaluate.js";
import { emptyMemory, type Memory, Scope } from "./scope.js";
import { expressionText, namesIn, type Expression } from "./syntax.js";
import { isBlank } from "./vector.js";

/** The response, a factor of a term, an offset or the weights. */
export interface Variable {
  source: string;
  expression: Expression;
  /** The columns that it reads. */
  columns: Column[];
}

/** Rows, from 0, that are lost to the blanks of one column, or to an `NA` that a variable writes. */
export interface Blanks {
  name: string;
  rows: number[];
}

function blankRows(values: Column["values"]): number[] {
  const rows: number[] = [];
  if (values instanceof Float64Array && !values.includes(NaN)) return rows;
  for (let row = 0; row < values.length; row++) if (isBlank(values[row])) rows.push(row);
  return rows;
}

/**
 * The rows in which a variable has no value. Undefined where it cannot be evaluated on all rows: the fault may lie in
 * rows that are left out anyway, and one in the others is reported when they are evaluated.
 */
function findUndefined({ source, expression }: Variable, scope: Scope): Set<number> | undefined {
  const { constants, levels } = scope.memory;
  const known = [constants.length, levels.length];
  try {
    const evaluator = new Evaluator(source, scope);
    const value = evaluator.value(expression);
    const columns = value.kind === "bundle" ? value.columns : [value.values];
    const rows = columns.flatMap((column) => blankRows(evaluator.perRow(expression, column)));
    if (constants.every((entry) => entry.value.every(Number.isFinite))) return new Set(rows);
  } catch (error) {
    if (!(error instanceof ThetakitError)) throw error;
  }
  [constants.length, levels.length] = known;
  return undefined;
}

const writesBlank = ({ expression }: Variable): boolean => namesIn(expression).some(({ name }) => name === "NA");

/**
 * The blanks that cost a row, and the levels and constants that were learnt on the way. A value that is undefined for
 * another reason, such as the root of a negative number, is no blank: its row stays, and is refused later.
 */
export function evaluateOnAllRows(
  table: Table,
  variables: readonly Variable[],
  hasSubset: boolean,
): { blanks: Blanks[]; memory: Memory } {
  const used = new Set(variables.flatMap(({ columns }) => columns));
  const inColumns = new Map(Array.from(used, (column) => [column, blankRows(column.values)]));
  const scope = new Scope(table, emptyMemory());
  const mayLoseRows =
    hasSubset || variables.some(writesBlank) || [...inColumns.values()].some((rows) => rows.length > 0);
  if (!mayLoseRows) return { blanks: [], memory: scope.memory };

  const lost = variables.map((variable) =>
    variable.expression.kind === "name" ? undefined : findUndefined(variable, scope),
  );
  const byColumn = Array.from(inColumns, ([column, rows]) => {
    const readers = lost.filter((_, place) => variables[place].columns.includes(column));
    return { name: column.name, rows: rows.filter((row) => readers.some((reader) => reader?.has(row) ?? true)) };
  });
  const written = variables.flatMap((variable, place) =>
    writesBlank(variable)
      ? {
          name: expressionText(variable.expression),
          rows: [...(lost[place] ?? [])].sort((left, right) => left - right),
        }
      : [],
  );
  return { blanks: [...byColumn, ...written], memory: scope.memory };
}
