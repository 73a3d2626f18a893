import {
  describeValue,
  foldWord,
  quoteList,
  type Responses,
  selectRows,
  type SparseResponses,
  type Table,
  toResponses,
} from "@thetakit/core";
import { AnswerReader } from "./answers.js";
import { foldName, isLetter, isPersonName, isValue } from "./cells.js";
import { type Field, type Frame, readFields, readTexts } from "./fields.js";
import { orderItems } from "./item-order.js";
import type { ResponseSettings } from "./options.js";
import { columnName, findPlace, pickPlaces } from "./pick.js";
import { type Factor, factorOf, pivot } from "./pivot.js";
import type { Sheet } from "./sheet.js";
import { toColumn } from "./table.js";
import { checkCells } from "./workbook.js";

/** The places of the person, item and response columns. */
type Roles = [number, number, number];

const ITEM_NAME = /^(item|question|variable|rollcall|rollnumber|bill|case|stimulus|vote)(id|name|no|number)?$/;
const RESPONSE_NAME = /^(response|resp|answer|value|score|rating|vote|cast|castcode|choice|correct|y)$/;

/** Three columns are long when the first two repeat but their pairs hardly do, as three items' answers would. */
function hasLongShape(sheet: Sheet, places: number[], { unordered }: ResponseSettings): boolean {
  const [people, items] = readTexts(sheet, places);
  const rows = people.length;
  const [first, second] = [people, items].map(factorOf);
  if ([first, second].some(({ labels }) => labels.length > 0.75 * rows)) return false;
  const pairs = new Float64Array(rows).map((_, row) => first.indices[row] * second.labels.length + second.indices[row]);
  const distinct = pairs.sort().reduce((count, pair, row) => count + Number(pair !== pairs[row - 1]), 0);
  const isAnswer = (text: string): boolean => isValue(text) || (unordered === true && isLetter(text));
  return distinct >= 0.9 * rows && (rows >= 20 || !second.labels.every(isAnswer));
}

/** The columns of a long table, by option, by name or by shape; undefined for a wide table. */
export function findRoles(sheet: Sheet, settings: ResponseSettings): Roles | undefined {
  const { layout, personColumn, itemColumn, responseColumn } = settings;
  const isAsked = layout === "long" || itemColumn !== undefined || responseColumn !== undefined;
  if (layout === "wide" || (!isAsked && settings.transpose)) return undefined;
  const places = pickPlaces(sheet, { omit: settings.omit }).filter(
    (place) => sheet.names[place] !== "" || (!sheet.hasHeader && sheet.sample.some((cells) => cells[place])),
  );
  const roles = Object.entries({ personColumn, itemColumn, responseColumn }).map(([what, name]) =>
    name === undefined ? -1 : findPlace(sheet, name, what),
  );
  const claim = (role: number, fits: (name: string) => boolean): void => {
    if (roles[role] < 0)
      roles[role] = places.find((place) => !roles.includes(place) && fits(foldName(sheet.names[place]))) ?? -1;
  };
  claim(2, (name) => RESPONSE_NAME.test(name));
  claim(1, (name) => ITEM_NAME.test(name));
  // An `id` or `row` beside a `person` numbers the rows.
  claim(0, (name) => isPersonName(name) && !/^(id|row|unnamed:0)$/.test(name));
  claim(0, isPersonName);
  const isNamed = !roles.includes(-1);
  // The test reads the whole file, so its result is kept for the same two columns.
  const shapes = new Map<string, boolean>();
  const isLong = ([first, second]: number[]): boolean => {
    const result = shapes.get(`${first} ${second}`) ?? hasLongShape(sheet, [first, second], settings);
    shapes.set(`${first} ${second}`, result);
    return result;
  };
  if (places.length === 3 && (isAsked || roles.filter((place) => place >= 0).length >= 2 || isLong(places))) {
    for (const role of roles.keys()) claim(role, () => true);
  }
  if (roles.includes(-1) || new Set(roles).size < 3) {
    // As choices, the labels of items would pass for one more item's answers.
    const lacksPeople = settings.unordered && places.length === 2 && roles[1] >= 0 && roles[2] >= 0;
    if (lacksPeople) throw sheet.report.error("The table has items and responses, but no people. Add their column.");
    if (!isAsked) return undefined;
    throw sheet.report.error(
      `Cannot tell the three columns of the long table among ${quoteList(sheet.names, 12)}. Name a different one ` +
        `in each of the options "personColumn", "itemColumn" and "responseColumn".`,
      "invalid-option",
    );
  }
  if (!isAsked && !isNamed && !isLong(roles)) return undefined;
  const [person, item, response] = roles.map((place) => columnName(sheet, place));
  sheet.report.note(`Read a long table: people in "${person}", items in "${item}" and responses in "${response}".`);
  return roles as Roles;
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
  roles: Roles,
  settings: ResponseSettings,
  isSparse: boolean,
): Responses | SparseResponses {
  const places = [...new Set([...roles, ...pickPlaces(sheet, settings)])];
  // The two columns of labels only say where a cell is, so a sparse table is not charged for them.
  if (isSparse) checkCells(sheet.rowBound - 1, places.length - 2, settings.maxCells, sheet.report);
  const frame = readFields(sheet, places, isSparse ? Infinity : settings.maxCells, roles.slice(0, 2));
  const [person, item, response] = roles.map((role) => {
    const field = frame.fields.find(({ place }) => place === role);
    if (field) return field;
    throw sheet.report.error(`"${columnName(sheet, role)}" is empty. Give a long table with three filled columns.`);
  });
  const [people, found] = [toFactor(frame, person), toFactor(frame, item)];
  // Votes and plain tables keep the order of appearance, on which a seed's draws depend.
  const items = isSparse || settings.unordered ? orderItems(people, found, sheet.report) : found;
  for (const factor of [people, items]) warnOfNearRepeats(frame, factor);
  if (!isSparse) checkCells(people.labels.length, items.labels.length, settings.maxCells, sheet.report);
  const reader = new AnswerReader(frame, settings);
  const cells = pivot(frame, people, items, reader.read([response], items.labels, items.indices)[0]);
  reader.noteWords();

  const extras = new Set(frame.fields.slice(3));
  const takeDetails = ({ indices, firstRows }: Factor): Table | undefined => {
    const fixed = [...extras].filter(({ cells }) =>
      indices.every((index, row) => Object.is(cells[row], cells[firstRows[index]])),
    );
    for (const field of fixed) extras.delete(field);
    const columns = fixed.map((field) => toColumn(frame, field, { ...settings, missing: undefined }));
    return columns.length > 0 ? selectRows({ columns }, firstRows) : undefined;
  };
  const [personDetails, itemDetails] = [takeDetails(people), takeDetails(items)];
  if (extras.size > 0) {
    sheet.report.note(`Left out ${quoteList([...extras].map(({ name }) => name))}, varying within people and items.`);
  }
  const observed = { people: people.labels, items: items.labels, ...cells, ...reader.answerLabels() };
  return {
    ...(isSparse ? observed : toResponses(observed)),
    ...(personDetails && { personDetails }),
    ...(itemDetails && { itemDetails }),
  };
}
