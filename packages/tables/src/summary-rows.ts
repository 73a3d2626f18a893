// Rows that sum up a table, such as an average below a quiz, and that would pass for a person.
import { describeValue } from "@thetakit/core";
import { isMissingNumber, parseNumber } from "./cells.js";
import { FEWEST_ROWS } from "./columns/profile.js";
import { type Field, type Frame, keepRows } from "./fields.js";

const MOST_AT_FOOT = 6;
const MOST_AT_HEAD = 2;
const MOST_MARKS = 5;
const COMPARED_COLUMNS = 60;

/** A column of numbers, as the rows that are surely people have it. */
interface Body {
  field: Field;
  sum: number;
  count: number;
  largest: number;
  isWhole: boolean;
  /** The values, while they are few. */
  marks: Set<number>;
}

function describeBody(field: Field, first: number, end: number, { sheet }: Frame): Body | [] {
  const body = { field, sum: 0, count: 0, largest: -Infinity, isWhole: true, marks: new Set<number>() };
  for (let row = first; row < end; row++) {
    const cell = field.cells[row];
    const value = typeof cell === "number" ? cell : parseNumber(cell, sheet.mark);
    if (Number.isNaN(value)) {
      if (typeof cell === "string" && !isMissingNumber(cell)) return [];
      continue;
    }
    body.sum += value;
    body.count++;
    body.largest = Math.max(body.largest, value);
    if (body.marks.size <= MOST_MARKS) body.marks.add(value);
    body.isWhole &&= Number.isInteger(value);
  }
  return body.count > 1 ? body : [];
}

/** Whether a row holds the columns' sums or means, or fractions that are nobody's marks. */
function sumsUp(frame: Frame, row: number, first: number, end: number): boolean {
  let [filled, telling, fitting] = [0, 0, 0];
  for (const field of frame.fields.slice(-COMPARED_COLUMNS)) {
    const cell = field.cells[row];
    const isPercent = typeof cell === "string" && /^[\d.,]+\s?%$/.test(cell);
    const value = typeof cell === "number" ? cell : parseNumber(cell, frame.sheet.mark);
    if (Number.isNaN(value) && !isPercent) continue;
    for (const { sum, count, largest, isWhole, marks } of [describeBody(field, first, end, frame)].flat()) {
      const isSum = Math.abs(value - sum) < 1e-6 * Math.abs(sum);
      const isMean = Math.abs(value - sum / count) <= 0.0051;
      const isNoMark = (isWhole || marks.size <= MOST_MARKS) && !marks.has(value) && value !== Math.floor(value);
      const tells = isPercent || (isSum && value > largest) || isNoMark || (!isWhole && isMean && !marks.has(value));
      filled++;
      telling += Number(tells);
      fitting += Number(tells || isSum || isMean);
    }
  }
  return telling >= 2 && 2 * telling >= filled && fitting >= 0.8 * filled;
}

/** The frame without the rows at its foot or head that sum up the others. */
export function dropSummaryRows(frame: Frame): Frame {
  const { sheet, fields, lines } = frame;
  let [first, end] = [0, lines.length];
  // The rows at one end must not be counted among the people while those at the other are judged.
  const head = lines.length >= FEWEST_ROWS + MOST_AT_HEAD + MOST_AT_FOOT ? MOST_AT_HEAD : 0;
  for (let row = Math.max(FEWEST_ROWS, lines.length - MOST_AT_FOOT); row < end; row++) {
    if (mayTell(frame, row) && (sumsUp(frame, row, 0, row) || sumsUp(frame, row, head, row))) end = row;
  }
  for (let row = MOST_AT_HEAD - 1; row >= first && end - row > FEWEST_ROWS; row--) {
    if (mayTell(frame, row) && sumsUp(frame, row, row + 1, end)) first = row + 1;
  }
  if (end - first === lines.length) return frame;
  const rows = [...lines.keys()];
  const left = rows
    .filter((row) => row < first || row >= end)
    .map((row) => {
      const label = fields.map(({ cells }) => cells[row]).find((cell) => typeof cell === "string" && cell !== "");
      return `line ${lines[row]}${label === undefined ? "" : ` (${describeValue(label)})`}`;
    });
  sheet.report.warn(
    "total-row",
    `Left out ${left.join(", ")}, as sums or averages of the other rows, and no person's answers.`,
  );
  return keepRows(frame, rows.slice(first, end));
}

/** A row of zeros and ones sums up nothing, which spares most tables any pass over their columns. */
function mayTell({ fields }: Frame, row: number): boolean {
  return fields.filter(({ cells }) => ![0, 1, NaN].includes(cells[row] as number)).length >= 2;
}
