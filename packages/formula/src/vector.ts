// Columns as formulas see them: numbers, truth values or factors, all held as doubles with NaN for a blank.
import { describeValue, quoteList, ThetakitError, type Cell, type Column } from "@thetakit/core";
import { numberText } from "./syntax.js";

export interface Factor {
  kind: "factor";
  /** Places in `levels`. */
  values: Float64Array;
  levels: readonly string[];
  ordered: boolean;
}

export type Vector = Factor | { kind: "number" | "logical"; values: Float64Array };

/** Several columns from one call, such as `poly`. */
export interface Bundle {
  kind: "bundle";
  columns: Float64Array[];
}

export type Value = Vector | Bundle;

export const isBlank = (cell: Cell | undefined): boolean =>
  cell === null || cell === undefined || cell === "" || Number.isNaN(cell);

export function cellText(cell: Cell): string {
  if (typeof cell === "boolean") return cell ? "TRUE" : "FALSE";
  return typeof cell === "number" ? numberText(cell) : String(cell);
}

let collator: Intl.Collator | undefined;

/** Dictionary order, as R has in an English locale, whatever the machine's own locale. */
function compareCells(first: Cell, second: Cell): number {
  if (typeof first === "number" && typeof second === "number") return first - second;
  collator ??= new Intl.Collator("en");
  return collator.compare(cellText(first), cellText(second));
}

/** Cells as a factor, with the given levels or else their sorted values. `name` is for the message. */
export function cellsToFactor(
  name: string,
  cells: Column["values"],
  given?: readonly string[],
  ordered = false,
): Factor {
  const levels = given ?? [
    ...new Set(
      [...new Set<Cell>(cells)]
        .filter((cell) => !isBlank(cell))
        .sort(compareCells)
        .map(cellText),
    ),
  ];
  const codes = new Map<Cell, number>(levels.map((level, place) => [level, place]));
  codes.delete("");
  const learnCode = (cell: Cell): number => {
    const code = isBlank(cell) ? NaN : (codes.get(cellText(cell)) ?? codes.get(String(cell)));
    if (code === undefined) {
      throw new ThetakitError(
        "invalid-data",
        `${describeValue(name)} has the value ${describeValue(cell)}, which is not among its levels ` +
          `${quoteList(levels, 12)}. Correct the value or leave out its rows.`,
      );
    }
    codes.set(cell, code);
    return code;
  };
  const values = new Float64Array(cells.length);
  for (let row = 0; row < cells.length; row++) values[row] = codes.get(cells[row]) ?? learnCode(cells[row]);
  return { kind: "factor", values, levels, ordered };
}

const isTruth = (cell: Cell): boolean => typeof cell === "boolean" || cell === "TRUE" || cell === "FALSE";

export function columnToVector({ name, values: cells, levels, ordered }: Column): Vector {
  if (levels || ordered) return cellsToFactor(name, cells, levels, ordered);
  if (cells instanceof Float64Array) return { kind: "number", values: cells };
  const values = new Float64Array(cells.length);
  let [hasNumbers, hasTruths] = [false, false];
  for (let row = 0; row < cells.length; row++) {
    const cell = cells[row];
    if (isBlank(cell)) values[row] = NaN;
    else if (typeof cell === "number") {
      values[row] = cell;
      hasNumbers = true;
    } else if (isTruth(cell)) {
      values[row] = Number(cell === true || cell === "TRUE");
      hasTruths = true;
    } else return cellsToFactor(name, cells);
  }
  return { kind: hasTruths && !hasNumbers ? "logical" : "number", values };
}

export function toCells(vector: Vector): Cell[] {
  return Array.from(vector.values, (value) => {
    if (Number.isNaN(value)) return null;
    if (vector.kind === "factor") return vector.levels[value];
    return vector.kind === "logical" ? value !== 0 : value;
  });
}

export const toTexts = (vector: Vector): (string | null)[] =>
  toCells(vector).map((cell) => (cell === null ? null : cellText(cell)));

/** Any vector as a factor, with the given levels or else those of its own that occur. */
export function toFactor(name: string, vector: Vector, levels?: readonly string[]): Factor {
  if (vector.kind !== "factor") return cellsToFactor(name, toCells(vector), levels);
  const wanted = levels ?? usedLevels(vector);
  const isSame = wanted.length === vector.levels.length && wanted.every((level, at) => level === vector.levels[at]);
  return isSame ? vector : cellsToFactor(name, toCells(vector), wanted, vector.ordered);
}

function usedLevels({ values, levels }: Factor): string[] {
  const used = new Uint8Array(levels.length);
  for (let row = 0; row < values.length; row++) if (values[row] >= 0) used[values[row]] = 1;
  return levels.filter((_, code) => used[code]);
}

/** The levels with `reference` first. */
export function withReference(name: string, levels: readonly string[], reference: string): string[] {
  if (levels.includes(reference)) return [reference, ...levels.filter((level) => level !== reference)];
  throw new ThetakitError(
    "unknown-label",
    `The reference level ${describeValue(reference)} is not a level of ${describeValue(name)}. ` +
      `Choose one of ${quoteList(levels, 12)}.`,
  );
}
