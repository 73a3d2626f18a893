import { describeValue, quoteList, rowCount, ThetakitError, type Column, type Table } from "@thetakit/core";
import { errorAt, type Node } from "./syntax.js";
import { columnToVector, type Vector } from "./vector.js";

/** What was learnt from the fit's data, by expression, so that new rows get the same levels and bases. */
export interface Memory {
  levels: { of: string; value: readonly string[] }[];
  constants: { of: string; value: readonly number[] }[];
}

export const emptyMemory = (): Memory => ({ levels: [], constants: [] });

/** The remembered value for the text of an expression. The first call learns it. */
export function recall<Learnt>(entries: { of: string; value: Learnt }[], of: string, learn: () => Learnt): Learnt {
  const known = entries.find((entry) => entry.of === of);
  if (known) return known.value;
  const value = learn();
  entries.push({ of, value });
  return value;
}

/** An accent can be typed as one character or as two, and files differ in which they hold. */
export function lookUpColumn(table: Table, name: string): Column | undefined {
  return (
    table.columns.find((column) => column.name === name) ??
    table.columns.find((column) => column.name.normalize() === name.normalize())
  );
}

/** R's own names, which a column of the same name hides. */
const CONSTANTS = new Map<string, Vector>([
  ["pi", { kind: "number", values: Float64Array.of(Math.PI) }],
  ["NA", { kind: "logical", values: Float64Array.of(NaN) }],
  ["T", { kind: "logical", values: Float64Array.of(1) }],
  ["F", { kind: "logical", values: Float64Array.of(0) }],
]);

export const isConstant = (name: string): boolean => CONSTANTS.has(name);

/** The column that a name refers to, or undefined for a constant. */
export function resolveName(table: Table, source: string, { name, at }: Node<"name">): Column | undefined {
  const column = lookUpColumn(table, name);
  if (column || CONSTANTS.has(name)) return column;
  const names = table.columns.map((other) => other.name);
  const near = names.filter((other) => other.toLowerCase().startsWith(name.toLowerCase().slice(0, 3)));
  const cure = near.length > 0 ? `Did you mean ${quoteList(near)}?` : `The columns are ${quoteList(names, 20)}.`;
  throw errorAt(source, at, `the data have no column ${describeValue(name)}. ${cure}`);
}

/** The rows that expressions are evaluated on. */
export class Scope {
  private readonly vectors = new Map<Column, Vector>();

  constructor(
    readonly table: Table,
    readonly memory: Memory,
    /** Each row's number in the user's table, from 1, for messages. */
    readonly rowNumbers?: ArrayLike<number>,
    readonly rows = rowNumbers?.length ?? rowCount(table),
  ) {}

  read(source: string, node: Node<"name">): Vector {
    const column = resolveName(this.table, source, node);
    if (!column) return CONSTANTS.get(node.name) as Vector;
    const vector = this.vectors.get(column) ?? columnToVector(column);
    this.vectors.set(column, vector);
    return vector;
  }

  rowNumber(row: number): number {
    return this.rowNumbers?.[row] ?? row + 1;
  }

  /** Refuses the first value that is not accepted, by its row's number in the user's table. */
  check(what: string, values: Float64Array, accepts: (value: number) => boolean, cure: string): void {
    for (let row = 0; row < values.length; row++) {
      if (accepts(values[row])) continue;
      throw new ThetakitError("invalid-data", `In row ${this.rowNumber(row)}, ${what} is ${values[row]}. ${cure}`);
    }
  }
}
