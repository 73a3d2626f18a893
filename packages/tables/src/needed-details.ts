// The details of people that a model's options or a filter name.
import {
  type Column,
  describeValue,
  findColumn,
  quoteList,
  selectRows,
  type Table,
  ThetakitError,
} from "@thetakit/core";
import { foldName, isMissingNumber, parseNumber } from "./cells.js";
import { type Field, type Frame, missingCodes } from "./fields.js";
import type { ResponseSettings } from "./options.js";
import { findPlace, hasColumn } from "./pick.js";
import type { Factor } from "./pivot.js";
import type { Sheet } from "./sheet.js";
import { toColumn } from "./table.js";

export const NEEDED_REASON = "named by an option of the model or by a filter";

/** Those that the sheet has. The others may come from a table about the people. */
export function findNeededPlaces(sheet: Sheet, { neededDetails = [], transpose }: ResponseSettings): number[] {
  const present = transpose ? [] : neededDetails.filter((name) => hasColumn(sheet, name));
  return present.map((name) => findPlace(sheet, name, "neededDetails"));
}

function isNear(name: string, other: string): boolean {
  const [typed, known] = [foldName(name), foldName(other)];
  if (known === "") return false;
  const sorted = (text: string): string => Array.from(text).sort().join("");
  return known.startsWith(typed.slice(0, 3)) || known.endsWith(typed.slice(-3)) || sorted(known) === sorted(typed);
}

/** Refuses a needed detail that is none of `names`. New data may lack one, as they need no weights to be scored. */
export function checkNeeded(names: readonly string[], { neededDetails = [], fitted }: ResponseSettings): void {
  const table: Table = { columns: [...new Set(names)].filter(Boolean).map((name) => ({ name, values: [] })) };
  const lacking = fitted ? undefined : neededDetails.find((name) => !findColumn(table, name.normalize()));
  if (lacking === undefined) return;
  const known = table.columns.map(({ name }) => name);
  const near = known.filter((name) => isNear(lacking, name));
  const others = known.length > 0 ? `There are ${quoteList(known, 12)}. ` : "";
  throw new ThetakitError(
    "unknown-label",
    `The data have no column ${describeValue(lacking)} about the people. ` +
      (near.length > 0
        ? `Did you mean ${quoteList(near)}?`
        : `${others}Add the column, or give a table that has it in the option "personDetails".`),
  );
}

/**
 * The missing codes are those of answers, and a 9 may be a real age. Only a code in words, such as "refused", is taken
 * for a blank, and only among numbers.
 */
export function readNeeded(frame: Frame, field: Field, settings: ResponseSettings): Column {
  const { mark, report } = frame.sheet;
  const isWord = (text: string): boolean => Number.isNaN(parseNumber(text, mark)) && !isMissingNumber(text);
  const isCode = missingCodes(settings);
  const texts = field.cells instanceof Float64Array ? [] : [...new Set(field.cells)];
  const words = texts.filter(isWord);
  const areBlanks =
    words.length > 0 && words.every(isCode) && texts.some((text) => parseNumber(text, mark) > -Infinity);
  const column = toColumn(frame, field, { ...settings, missing: areBlanks ? words : undefined });
  const kept = [...new Set<unknown>(column.values)].filter(
    (cell) => (typeof cell === "number" || typeof cell === "string") && isCode(cell),
  );
  if (kept.length > 0) {
    report.note(
      `Kept ${quoteList(kept as string[])} in "${field.name}", as missing codes apply to answers alone. Blank those cells if they are unknown.`,
    );
  }
  return column;
}

/** A long table's column with one cell for each person. It is enough that one of a person's rows is filled in. */
export function foldByPerson({ sheet, lines }: Frame, { name, values }: Column, people: Factor): Column {
  const isBlank = (row: number): boolean => values[row] === null || Number.isNaN(values[row]);
  const rows = [...people.firstRows];
  people.indices.forEach((person, row) => {
    const known = rows[person];
    if (isBlank(known)) rows[person] = row;
    else if (!isBlank(row) && values[row] !== values[known]) {
      throw sheet.report.error(
        `"${name}" must be the same in all rows of a person, but ${describeValue(people.labels[person])} has ` +
          `${describeValue(values[known])} on line ${lines[known]} and ${describeValue(values[row])} on line ${lines[row]}. ` +
          `Correct one, or name a column that describes people.`,
      );
    }
  });
  return selectRows({ columns: [{ name, values }] }, rows).columns[0];
}
