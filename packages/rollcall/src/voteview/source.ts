import { type Cell, describeValue, quoteList, rowCount, type Table, ThetakitError, toTable } from "@thetakit/core";

/** One of Voteview's files, parsed. With `name` and each row's line, messages point into the file. */
export interface VoteviewTable extends Table {
  name?: string;
  lines?: ArrayLike<number>;
}

/** Checked access to the columns of a table, by name in any case. */
export class Source {
  readonly rows: number;
  readonly name: string;
  readonly #table: VoteviewTable;

  constructor(input: VoteviewTable | readonly object[], role: string) {
    this.#table = toTable(input);
    this.rows = rowCount(this.#table);
    this.name = this.#table.name ?? `The ${role} table`;
  }

  where(row: number): string {
    return `${this.name}, ${this.#table.lines ? `line ${this.#table.lines[row]}` : `row ${row + 1}`}`;
  }

  optional(name: string): ArrayLike<Cell> | undefined {
    return this.#table.columns.find((column) => column.name.toLowerCase().replace(/[ .]/g, "_") === name)?.values;
  }

  required(name: string): ArrayLike<Cell> {
    const values = this.optional(name);
    if (values) return values;
    const names = this.#table.columns.map((column) => column.name);
    throw new ThetakitError(
      "invalid-file",
      `${this.name} has no column "${name}"; its header has ${quoteList(names, 8)}. Give the file as Voteview has it.`,
    );
  }

  /** A column of whole numbers from 0 to `most`, which Voteview writes now as `14226` and now as `14226.0`. */
  wholeNumbers(name: string, most = Infinity): (row: number) => number {
    const values = this.required(name);
    return (row) => {
      const cell = blankToNull(values[row]);
      const value = cell === null ? NaN : Number(cell);
      if (Number.isInteger(value) && value >= 0 && value <= most) return value;

      const range = most < Infinity ? ` from 0 to ${most}` : "";
      throw new ThetakitError(
        "invalid-file",
        `${this.where(row)}: ${name} is ${describeCell(cell)}. It must be a whole number${range}.`,
      );
    };
  }

  chambers(): (row: number) => string {
    const values = this.required("chamber");
    const known = new Map<Cell, string>();
    return (row) => {
      const cell = values[row];
      const chamber = known.get(cell) ?? CHAMBERS.find((name) => name.toLowerCase() === String(cell).toLowerCase());
      if (chamber === undefined) {
        throw new ThetakitError(
          "invalid-file",
          `${this.where(row)}: chamber is ${describeCell(cell)}. It must be one of ${quoteList(CHAMBERS)}.`,
        );
      }
      known.set(cell, chamber);
      return chamber;
    };
  }

  /** Those of the named columns that the table has, under new names. */
  details(names: Record<string, string>): (row: number) => Record<string, Cell> {
    const columns = Object.entries(names).flatMap(([name, column]) => {
      const values = this.optional(column);
      return values ? [{ name, values }] : [];
    });
    return (row) => Object.fromEntries(columns.map(({ name, values }) => [name, blankToNull(values[row])]));
  }
}

const CHAMBERS = ["House", "Senate", "President"];

function describeCell(cell: Cell): string {
  return blankToNull(cell) === null ? "blank" : describeValue(cell);
}

export function blankToNull(cell: Cell | undefined): Cell {
  return cell === undefined || cell === "" || Number.isNaN(cell) ? null : cell;
}
