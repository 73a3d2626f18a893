// Tables with one row for each pattern of answers, and a column that counts the people who gave it.
import { describeValue, type Responses, selectResponses } from "@thetakit/core";
import { nameParts } from "../cells.js";
import type { Frame } from "../fields.js";
import { plural } from "../report.js";
import { checkCells } from "../workbook.js";
import type { Profile } from "./profile.js";

const COUNT_WORD = /^(n|f|freq|frequency|frequencies|counts?|obs|observed|cases|people)$/;
/** Among so many people, as many pairs would be expected to answer alike. None doing so has a chance of 2%. */
const TELLING_PAIRS = 4;

export const isCountName = (name: string): boolean => COUNT_WORD.test(nameParts(name).join(" "));

/**
 * Whether a column counts the rows' patterns: it holds counts, no pattern comes twice, and that is no accident, as
 * people would repeat some, or the rows are in order, or the column's name says so.
 */
export function countsPatterns(column: Profile, items: readonly Profile[]): boolean {
  const rows = column.values.length;
  const isCount = column.values.every((count) => Number.isInteger(count) && count >= 0) && column.codes.length > 2;
  const numbersRows = new Set(column.values).size === rows && column.values.every((count) => count <= rows);
  if (!isCount || numbersRows || items.length < 2 || rows < 4 || items.length > 100) return false;
  const patterns = Array.from(column.values, (_, row) => items.map(({ values }) => values[row]));
  if (new Set(patterns.map(String)).size < rows) return false;
  const possible = items.reduce((product, { codes }) => product * Math.max(1, codes.length), 1);
  const rises = (order: (pattern: number[]) => number[]): boolean =>
    patterns.slice(1).every((pattern, row) => {
      const [earlier, own] = [order(patterns[row]), order(pattern)];
      const place = own.findIndex((value, item) => value !== earlier[item]);
      return own[place] > earlier[place];
    });
  const isSorted = rows >= 8 && (rises((pattern) => pattern) || rises((pattern) => pattern.toReversed()));
  return (
    isCountName(column.field.name) ||
    isSorted ||
    rows === possible ||
    (rows * (rows - 1)) / 2 / possible >= TELLING_PAIRS
  );
}

/** The responses with each row as often as it is counted. `rows` are those of the frame that the responses have. */
export function expandCounts(
  responses: Responses,
  { sheet, lines }: Frame,
  { field, values }: Pick<Profile, "field" | "values">,
  { rows, isLabelled, maxCells }: { rows: readonly number[]; isLabelled: boolean; maxCells: number },
): Responses {
  const odd = rows.find((row) => !Number.isInteger(values[row]) || values[row] < 0);
  if (odd !== undefined) {
    const found = Number.isNaN(values[odd]) ? "no number" : describeValue(values[odd]);
    throw sheet.report.error(
      `Line ${lines[odd]} has ${found} in "${field.name}", which counts people. Give a whole number from 0.`,
    );
  }
  const total = rows.reduce((sum, row) => sum + values[row], 0);
  if (total === 0)
    throw sheet.report.error(`"${field.name}" counts nobody. Name another column in the option "frequencies".`);
  checkCells(total, responses.items.length, maxCells, sheet.report);
  const copies = rows.flatMap((row, person) => Array.from({ length: values[row] }, (_, copy) => ({ person, copy })));
  const people = copies.map(({ person, copy }, place) =>
    isLabelled ? `${responses.people[person]} (${copy + 1})` : `Person ${place + 1}`,
  );
  sheet.report.note(
    `Read ${plural(rows.length, "row")} as the answers of ${total} people, as "${field.name}" counts them.`,
  );
  return { ...selectResponses(responses, { people: copies.map(({ person }) => person) }), people };
}
