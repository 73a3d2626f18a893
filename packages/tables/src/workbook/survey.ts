// What a worksheet holds beside its values. The library that reads the values tells none of it.
import { type Place, placeOf } from "./address.js";
import { isSet, visitXml } from "./xml.js";

/** A row or a column that holds values: how many, and the address of the last. */
export interface Line {
  cells: number;
  last: string;
}

export interface Merge {
  from: Place;
  to: Place;
}

export interface Survey {
  /** By number from 1. A cell that has only a style is in neither. */
  rows: Map<number, Line>;
  columns: Map<number, Line>;
  hiddenRows: number[];
  hiddenColumns: number[];
  merges: Merge[];
  /** The addresses of the cells that show an error. */
  errors: string[];
  /** The addresses of formulas, by the result that is stored with them. */
  formulas: Record<"none" | "zero" | "other", string[]>;
}

interface OpenCell {
  address: string;
  type: string | undefined;
  hasFormula: boolean;
  /** Undefined where the cell has no element for a value. */
  value: string | undefined;
}

/** The format's own limit. The library allocates every row up to the last that is named, even an empty one. */
const MOST_ROWS = 1_048_576;

function countIn(lines: Map<number, Line>, number: number, last: string): void {
  lines.set(number, { cells: (lines.get(number)?.cells ?? 0) + 1, last });
}

function record(survey: Survey, { address, type, hasFormula, value }: OpenCell): void {
  if (type === "e") survey.errors.push(address);
  else if (value?.trim()) {
    const { row, column } = placeOf(address);
    countIn(survey.rows, row, address);
    countIn(survey.columns, column, address);
  }
  if (!hasFormula) return;
  // An empty text is a result, as in IF(A1 = "", "", 1).
  const isStored = type === "str" ? value !== undefined : Boolean(value);
  survey.formulas[isStored ? (value === "0" ? "zero" : "other") : "none"].push(address);
}

function checkRow(row: number): void {
  if (row > MOST_ROWS) throw new RangeError("a row lies beyond the sheet");
}

export const emptySurvey = (): Survey => ({
  rows: new Map(),
  columns: new Map(),
  hiddenRows: [],
  hiddenColumns: [],
  merges: [],
  errors: [],
  formulas: { none: [], zero: [], other: [] },
});

export async function surveySheet(part: Uint8Array | undefined): Promise<Survey> {
  const survey = emptySurvey();
  const hiddenSpans: number[][] = [];
  let cell: OpenCell | undefined;
  let isInValue = false;
  await visitXml(part, {
    open(tag, attributes) {
      if (tag === "c") {
        const { r: address = "", t: type } = attributes();
        checkRow(placeOf(address).row);
        cell = { address, type, hasFormula: false, value: undefined };
      } else if (cell) {
        cell.hasFormula ||= tag === "f";
        isInValue = tag === "v" || tag === "t";
        if (isInValue) cell.value ??= "";
      } else if (tag === "row") {
        const { r: row, hidden } = attributes();
        checkRow(Number(row));
        if (isSet(hidden)) survey.hiddenRows.push(Number(row));
      } else if (tag === "col") {
        const { min, max, hidden } = attributes();
        if (isSet(hidden)) hiddenSpans.push([Number(min), Number(max)]);
      } else if (tag === "mergeCell") {
        const [from, to = from] = (attributes().ref ?? "").split(":").map(placeOf);
        survey.merges.push({ from, to });
      }
    },
    text(text) {
      if (cell && isInValue) cell.value = `${cell.value ?? ""}${text}`;
    },
    close(tag) {
      isInValue = false;
      if (tag !== "c" || !cell) return;
      record(survey, cell);
      cell = undefined;
    },
  });
  return {
    ...survey,
    hiddenRows: survey.hiddenRows.filter((row) => survey.rows.has(row)),
    hiddenColumns: [...survey.columns.keys()]
      .filter((column) => hiddenSpans.some(([first, last]) => column >= first && column <= last))
      .sort((left, right) => left - right),
  };
}
