import { describeValue, quoteList, type Responses, selectRows, type Table } from "@thetakit/core";
import { AnswerReader } from "./answers.js";
import { foldName, isPersonName, isValue } from "./cells.js";
import { type Field, type Frame, readFields, readTexts } from "./fields.js";
import type { ResponseSettings } from "./options.js";
import { columnName, findPlace, pickPlaces } from "./pick.js";
import { plural } from "./report.js";
import type { Sheet } from "./sheet.js";
import { toColumn } from "./table.js";
import { checkCells } from "./workbook.js";

/** The places of the person, item and response columns. */
type Roles = [number, number, number];

const ITEM_NAME = /^(item|question|variable|rollcall|rollnumber|bill|case|stimulus|vote)(id|name|no|number)?$/;
const RESPONSE_NAME = /^(response|resp|answer|value|score|rating|vote|cast|castcode|choice|correct|y)$/;

/** Three columns are long when the first two repeat but their pairs hardly do, as three items' answers would. */
function hasLongShape(sheet: Sheet, places: number[]): boolean {
  const [people, items] = readTexts(sheet, places.slice(0, 2));
  const rows = people.length;
  const pairs = new Set(people.map((person, row) => `${person}\n${items[row]}`)).size;
  const bothRepeat = [people, items].every((labels) => new Set(labels).size <= 0.75 * rows);
  return bothRepeat && pairs >= 0.9 * rows && (rows >= 20 || !items.every(isValue));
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
  if (
    places.length === 3 &&
    (isAsked || roles.filter((place) => place >= 0).length >= 2 || hasLongShape(sheet, places))
  ) {
    for (const role of roles.keys()) claim(role, () => true);
  }
  if (roles.includes(-1) || new Set(roles).size < 3) {
    if (!isAsked) return undefined;
    throw sheet.report.error(
      `Cannot tell the three columns of the long table among ${quoteList(sheet.names, 12)}. Name a different one ` +
        `in each of the options "personColumn", "itemColumn" and "responseColumn".`,
      "invalid-option",
    );
  }
  if (!isAsked && !isNamed && !hasLongShape(sheet, roles)) return undefined;
  const [person, item, response] = roles.map((place) => columnName(sheet, place));
  sheet.report.note(`Read a long table: people in "${person}", items in "${item}" and responses in "${response}".`);
  return roles as Roles;
}

/** The distinct labels of a column in order of appearance, with each row's index and each label's first row. */
interface Factor {
  labels: string[];
  indices: Int32Array;
  firstRows: number[];
}

function toFactor({ sheet, lines }: Frame, { name, cells }: Field): Factor {
  const known = new Map<string, number>();
  const [indices, firstRows] = [new Int32Array(lines.length), [] as number[]];
  (cells as string[]).forEach((label, row) => {
    if (label === "")
      throw sheet.report.error(`Line ${lines[row]} has no label in "${name}". Fill in or remove the line.`);
    indices[row] = known.get(label) ?? known.size;
    if (indices[row] < known.size) return;
    known.set(label, known.size);
    firstRows.push(row);
  });
  return { labels: [...known.keys()], indices, firstRows };
}

/** A label typed in two ways splits one person or item in two. Only the user can say whether they are the same. */
function warnOfNearRepeats({ sheet, lines }: Frame, { labels, firstRows }: Factor): void {
  const seen = new Map<string, number>();
  const pairs: string[] = [];
  const describe = (index: number): string => `${describeValue(labels[index])} (line ${lines[firstRows[index]]})`;
  labels.forEach((label, index) => {
    const key = label.normalize("NFKC").toLowerCase().replace(/\s+/g, " ").replace(/\.$/, "").replaceAll("’", "'");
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

function pivot({ sheet, lines }: Frame, people: Factor, items: Factor, answers: Float64Array): Float64Array {
  const values = new Float64Array(people.labels.length * items.labels.length).fill(NaN);
  const sourceLines = new Int32Array(values.length);
  const repeats: string[] = [];
  answers.forEach((answer, row) => {
    const cell = people.indices[row] * items.labels.length + items.indices[row];
    if (sourceLines[cell] === 0) [values[cell], sourceLines[cell]] = [answer, lines[row]];
    else if (Object.is(values[cell], answer)) repeats.push(`line ${lines[row]} repeats line ${sourceLines[cell]}`);
    else {
      const [person, item] = [people, items].map(({ labels, indices }) => describeValue(labels[indices[row]]));
      throw sheet.report.error(
        `Lines ${sourceLines[cell]} and ${lines[row]} give different responses of ${person} to ${item}. Keep one.`,
      );
    }
  });
  if (repeats.length > 0) {
    sheet.report.warn(
      "duplicate-rows",
      `Left out ${plural(repeats.length, "duplicate row")}: ${repeats.slice(0, 5).join(", ")}.`,
    );
  }
  return values;
}

/** Responses from one row per person and item. A further column is a detail of whichever it does not vary within. */
export function readLong(sheet: Sheet, roles: Roles, settings: ResponseSettings): Responses {
  const places = [...new Set([...roles, ...pickPlaces(sheet, settings)])];
  const frame = readFields(sheet, places, settings.maxCells, roles.slice(0, 2));
  const [person, item, response] = roles.map((role) => {
    const field = frame.fields.find(({ place }) => place === role);
    if (field) return field;
    throw sheet.report.error(`"${columnName(sheet, role)}" is empty. Give a long table with three filled columns.`);
  });
  const [people, items] = [toFactor(frame, person), toFactor(frame, item)];
  for (const factor of [people, items]) warnOfNearRepeats(frame, factor);
  checkCells(people.labels.length, items.labels.length, settings.maxCells, sheet.report);
  const reader = new AnswerReader(frame, settings);
  const values = pivot(frame, people, items, reader.read(response));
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
  return {
    people: people.labels,
    items: items.labels,
    values,
    ...(personDetails && { personDetails }),
    ...(itemDetails && { itemDetails }),
  };
}
