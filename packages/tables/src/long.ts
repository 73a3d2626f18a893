import {
  type Column,
  type ColumnReading,
  describeValue,
  foldWord,
  quoteList,
  type Responses,
  selectRows,
  type SparseResponses,
  toResponses,
} from "@thetakit/core";
import { AnswerReader } from "./answers.js";
import { type Field, type Frame, readFields } from "./fields.js";
import { orderItems } from "./item-order.js";
import type { LongColumns } from "./long-columns.js";
import { chooseRows } from "./long-repeats.js";
import { isFixedBy } from "./long-structure.js";
import { findNeededPlaces, foldByPerson, NEEDED_REASON, readNeeded } from "./needed-details.js";
import type { ResponseSettings } from "./options.js";
import { columnName, pickPlaces } from "./pick.js";
import { type Factor, factorOf, pivot } from "./pivot.js";
import type { Sheet } from "./sheet.js";
import { toColumn } from "./table.js";
import { findVocabulary, wordsIn } from "./words.js";
import { checkCells } from "./workbook.js";

/** More words than these in the column of responses are no vocabulary of answers. */
const MOST_WORDS = 100;

/** Several columns as one, with labels such as `110-7`. */
function joinLabels([first, ...others]: readonly Field[], separator: string): Field {
  if (others.length === 0) return first;
  const labelOf = (row: number): string => [first, ...others].map(({ cells }) => cells[row]).join(separator);
  return { ...first, cells: Array.from({ length: first.cells.length }, (_, row) => labelOf(row)) };
}

function toFactor({ sheet, lines }: Frame, { name, cells }: Field): Factor {
  const factor = factorOf(cells as string[]);
  const blank = factor.labels.indexOf("");
  if (blank < 0) return factor;
  throw sheet.report.error(
    `Line ${lines[factor.firstRows[blank]]} has no label in "${name}". Fill in or remove the line.`,
  );
}

/** A label typed in two ways splits one person or item in two. Only the user can say whether they are the same. */
function warnOfNearRepeats({ sheet, lines }: Frame, { labels, firstRows }: Factor): void {
  const seen = new Map<string, number>();
  const pairs: string[] = [];
  const describe = (index: number): string => `${describeValue(labels[index])} (line ${lines[firstRows[index]]})`;
  labels.forEach((label, index) => {
    const key = foldWord(label.normalize("NFKC"));
    const earlier = seen.get(key);
    if (earlier === undefined) seen.set(key, index);
    else if (pairs.length < 5) pairs.push(`${describe(earlier)} and ${describe(index)}`);
  });
  if (pairs.length === 0) return;
  sheet.report.warn(
    "similar-labels",
    `These labels were kept apart: ${pairs.join("; ")}. Spell them alike to join them.`,
  );
}

/** Responses from one row per person and item. A further column is a detail of whichever it does not vary within. */
export function readLong(
  sheet: Sheet,
  roles: LongColumns,
  settings: ResponseSettings,
  isSparse: boolean,
): Responses | SparseResponses {
  if (settings.frequencies !== undefined) {
    throw sheet.report.error(`A long table has no patterns to count. Leave out "frequencies".`, "invalid-option");
  }
  const labelPlaces = [...roles.person, ...roles.item];
  const neededPlaces = findNeededPlaces(sheet, settings);
  const places = [...new Set([...labelPlaces, roles.response, ...pickPlaces(sheet, settings), ...neededPlaces])];
  // The columns of labels only say where a cell is, so a sparse table is not charged for them.
  if (isSparse) checkCells(sheet.rowBound - 1, places.length - labelPlaces.length, settings.maxCells, sheet.report);
  const frame = readFields(sheet, places, isSparse ? Infinity : settings.maxCells, labelPlaces);
  const [response, ...labelFields] = [roles.response, ...labelPlaces].map((role) => {
    const field = frame.fields.find(({ place }) => place === role);
    if (field) return field;
    throw sheet.report.error(`"${columnName(sheet, role)}" is empty. Give a long table with three filled columns.`);
  });
  const [personFields, itemFields] = [
    labelFields.slice(0, roles.person.length),
    labelFields.slice(roles.person.length),
  ];
  const [people, found] = [
    toFactor(frame, joinLabels(personFields, " ")),
    toFactor(frame, joinLabels(itemFields, "-")),
  ];
  // Votes and plain tables keep the order of appearance, on which a seed's draws depend.
  const items = isSparse || settings.unordered ? orderItems(people, found, sheet.report) : found;
  for (const factor of [people, items]) warnOfNearRepeats(frame, factor);
  if (!isSparse) checkCells(people.labels.length, items.labels.length, settings.maxCells, sheet.report);
  const vocabulary = findVocabulary(wordsIn(response, settings, MOST_WORDS) ?? [], settings, sheet.report);
  const reader = new AnswerReader(frame, settings, vocabulary);
  const [values] = reader.read([response], items.labels, items.indices);
  const others = frame.fields.slice(labelPlaces.length + 1);
  const [personNames, itemNames] = [personFields, itemFields].map((fields) => fields.map(({ name }) => name));
  const table = { frame, people, items, personNames, itemNames, extras: others, values };
  const cells = pivot(people, items, values, chooseRows(table, settings));
  reader.noteWords();

  const { reason } = roles;
  const columns = new Map<Field, Omit<ColumnReading, "name">>([
    ...personFields.map((field) => [field, { role: "label", reason }] as const),
    ...itemFields.map((field) => [field, { role: "item", reason }] as const),
    [response, { role: "response", reason }],
  ]);
  const needed = frame.fields
    .filter(({ place }) => neededPlaces.includes(place))
    .map((field) => {
      if (!columns.has(field)) columns.set(field, { role: "detail", reason: NEEDED_REASON });
      return foldByPerson(frame, readNeeded(frame, field, settings), people);
    });
  const takeDetails = (factor: Factor, unit: string): readonly Column[] => {
    const fixed = others.filter((field) => !columns.has(field) && isFixedBy(factor, field.cells));
    for (const field of fixed) columns.set(field, { role: "detail", reason: `is the same in all rows of ${unit}` });
    const details = fixed.map((field) => toColumn(frame, field, { ...settings, missing: undefined }));
    return selectRows({ columns: details }, factor.firstRows).columns;
  };
  const [personDetails, itemDetails] = [[...needed, ...takeDetails(people, "a person")], takeDetails(items, "an item")];
  const extras = others.filter((field) => !columns.has(field));
  for (const field of extras) columns.set(field, { role: "omitted", reason: "varies within people and items" });
  if (extras.length > 0) {
    sheet.report.note(`Left out ${quoteList(extras.map(({ name }) => name))}, varying within people and items.`);
  }
  const observed = { people: people.labels, items: items.labels, ...cells, ...reader.answerLabels() };
  const listed = [...columns].map(([{ name }, verdict]) => ({ name, ...verdict }));
  return {
    ...(isSparse ? observed : toResponses(observed)),
    ...(personDetails.length > 0 && { personDetails: { columns: personDetails } }),
    ...(itemDetails.length > 0 && { itemDetails: { columns: itemDetails } }),
    reading: { layout: "long", columns: listed, ...reader.reading() },
  };
}
