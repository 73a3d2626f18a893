import { describeValue, quoteList, type Responses, selectResponses } from "@thetakit/core";
import { AnswerReader } from "./answers.js";
import { isPersonName } from "./cells.js";
import { CHOICES_CURE } from "./choices.js";
import { type Field, type Frame, readFields, readTexts } from "./fields.js";
import type { ResponseSettings } from "./options.js";
import { findPlace, findPlaces, pickPlaces } from "./pick.js";
import { plural } from "./report.js";
import type { Sheet } from "./sheet.js";
import { checkScale, checkWordColumns, findTotal } from "./strays.js";
import { toColumn } from "./table.js";

const isDistinct = ({ cells }: Field): boolean => new Set<string | number>(cells).size === cells.length;

/** Whole numbers that never repeat, in more rows than a scale has points or above every other cell, are ids. */
function isSerial(field: Field, others: readonly Field[]): boolean {
  const ids = Array.from<string | number, number>(field.cells, (cell) => (cell === "" ? NaN : Number(cell)));
  if (others.length === 0 || ids.length < 3 || !ids.every(Number.isInteger) || !isDistinct(field)) return false;
  const top = ids.reduce((most, id) => Math.max(most, id));
  const isOrdered = ids.every((id, row) => id === ids[0] + row);
  if (ids.length > 11 && (isOrdered || !others.some(isDistinct))) return true;
  return others.every(({ cells }) => !(cells instanceof Float64Array) || !cells.some((value) => value >= top));
}

function findLabels(frame: Frame, reader: AnswerReader, settings: ResponseSettings): Field | undefined {
  const { sheet, fields } = frame;
  const [first, ...others] = fields;
  if (settings.personColumn !== undefined) {
    const place = findPlace(sheet, settings.personColumn, "personColumn");
    return fields.find((field) => field.place === place);
  }
  if (settings.rowLabels !== undefined) return settings.rowLabels ? first : undefined;
  if (sheet.hasHeader && (sheet.names[first.place] === "" || isPersonName(first.name))) return first;
  const found =
    (reader.isDescriptive(first) && isDistinct(first) ? first : undefined) ??
    others.find((field) => isPersonName(field.name) && isDistinct(field)) ??
    (reader.isDescriptive(first) || isSerial(first, others) ? first : undefined) ??
    others.find((field) => reader.isDescriptive(field) && isDistinct(field));
  const finding = found
    ? `Took the labels from "${found.name}"`
    : "Found no column of labels, so the rows are numbered";
  sheet.report.note(`${finding}. The options "personColumn" and "rowLabels" change this.`);
  return found;
}

/** The rows to keep. A label may come again only with the same cells, and then counts once. */
function distinctRows(frame: Frame, labels: readonly string[]): number[] {
  const { sheet, fields, lines } = frame;
  const firstRows = new Map<string, number>();
  const repeats: string[] = [];
  labels.forEach((label, row) => {
    const earlier = firstRows.get(label);
    if (earlier === undefined) firstRows.set(label, row);
    else if (fields.every(({ cells }) => Object.is(cells[row], cells[earlier]))) {
      repeats.push(`line ${lines[row]} repeats line ${lines[earlier]}`);
    } else {
      throw sheet.report.error(
        `Lines ${lines[earlier]} and ${lines[row]} have the label ${describeValue(label)} but different cells. Make ` +
          `the labels unique, or set "personColumn"; for one row per response, also "itemColumn" and "responseColumn".`,
      );
    }
  });
  if (repeats.length > 0) {
    sheet.report.warn(
      "duplicate-rows",
      `Left out ${plural(repeats.length, "duplicate row")}: ${repeats.slice(0, 5).join(", ")}.`,
    );
  }
  return [...firstRows.values()];
}

function labelTexts(frame: Frame, field: Field | undefined, unit: string): string[] {
  const { sheet, lines } = frame;
  if (!field) return Array.from(lines, (_, row) => `${unit} ${row + 1}`);
  const texts = field.cells instanceof Float64Array ? readTexts(sheet, [field.place])[0] : field.cells;
  const unlabelled = [...lines.filter((_, row) => texts[row] === "")];
  if (unlabelled.length > 0) {
    sheet.report.warn(
      "blank-label",
      `"${field.name}" is blank on lines ${quoteList(unlabelled)}, which are named by line.`,
    );
  }
  return texts.map((text, row) => text || `Line ${lines[row]}`);
}

function transpose({ people, items, values, personDetails }: Responses): Responses {
  const turned = values.map(
    (_, cell) => values[(cell % people.length) * items.length + Math.floor(cell / people.length)],
  );
  return { people: items, items: people, values: turned, ...(personDetails && { itemDetails: personDetails }) };
}

/** Responses from a table with one row per person. Columns of words become details of the people. */
export function readWide(sheet: Sheet, settings: ResponseSettings): Responses {
  const { report } = sheet;
  const picked = new Set(pickPlaces(sheet, settings));
  const described = new Set(findPlaces(sheet, settings.detailColumns ?? [], "detailColumns"));
  const omitted = new Set(findPlaces(sheet, settings.omit ?? [], "omit"));
  const leading = sheet.names.findIndex((name, place) => name !== "" || sheet.sample.some((cells) => cells[place]));
  const labelPlace =
    settings.personColumn === undefined ? leading : findPlace(sheet, settings.personColumn, "personColumn");
  // Picking items does not take away the labels.
  const candidates = omitted.has(labelPlace) && settings.personColumn === undefined ? [] : [labelPlace];
  const frame = readFields(
    sheet,
    [...new Set([...candidates, ...picked, ...described])],
    settings.maxCells,
    candidates,
  );

  const reader = new AnswerReader(frame, settings);
  const labelField = findLabels(frame, reader, settings);
  const order = new Map([...picked, ...described].map((place, rank) => [place, rank]));
  const rest = frame.fields
    .filter((field) => field !== labelField && order.has(field.place))
    .sort((left, right) => (order.get(left.place) ?? 0) - (order.get(right.place) ?? 0));
  const isDetail = (field: Field): boolean =>
    described.has(field.place) ||
    (!settings.columns && (reader.isDescriptive(field) || (labelField !== undefined && isPersonName(field.name))));
  const details = new Set(rest.filter(isDetail));
  const answers = rest.filter((field) => !details.has(field));
  const guessed = [...details].filter(({ place }) => !described.has(place)).map(({ name }) => name);
  if (answers.length === 0) {
    const words = guessed.length > 0 ? `; ${quoteList(guessed)} hold words` : "";
    const cure = settings.unordered
      ? `Name the items in the option "columns", or check the option "delimiter".`
      : `List answers in words, lowest first, in the option "answers", or check the option "delimiter".`;
    const other = words && !settings.unordered ? ` ${CHOICES_CURE}` : "";
    throw report.error(`No column holds responses${words}. ${cure}${other}`);
  }
  if (guessed.length > 0) {
    const cure = settings.unordered ? ` The option "columns" changes this.` : "";
    report.note(`Kept ${quoteList(guessed, 10)} as details, not as items.${cure}`);
  }

  const isGuessing = !settings.columns && !settings.transpose;
  if (isGuessing && !settings.unordered)
    checkWordColumns(
      [...details].filter(({ place }) => !described.has(place)),
      answers,
      report,
    );
  const [rowUnit, columnUnit] = settings.transpose ? ["Item", "Person"] : ["Person", "Item"];
  const people = labelTexts(frame, labelField, rowUnit);
  const nameOf = ({ name }: Field, item: number): string => (sheet.hasHeader ? name : `${columnUnit} ${item + 1}`);
  const cells = settings.transpose
    ? reader.read(answers, people, [...people.keys()])
    : answers.flatMap((field, item) => reader.read([field], [nameOf(field, item)]));
  const read = answers.map(({ name }, item) => ({ name, values: cells[item] }));
  const total = isGuessing ? findTotal(read) : -1;
  if (total >= 0) {
    report.note(`"${read[total].name}" is the sum of the other items, so it is kept as a detail.`);
    details.add(answers[total]);
    for (const list of [answers, read]) list.splice(total, 1);
  }
  if (isGuessing) checkScale(read, report);

  const values = new Float64Array(frame.lines.length * answers.length);
  read.forEach(({ values: column }, item) => {
    for (let row = 0; row < column.length; row++) values[row * answers.length + item] = column[row];
  });
  reader.noteWords();
  const columns = [...details].map((field) => toColumn(frame, field, { ...settings, missing: undefined }));
  const items = answers.map(nameOf);
  let responses: Responses = { people, items, values, ...(columns.length > 0 && { personDetails: { columns } }) };
  const rows = distinctRows(frame, people);
  if (rows.length < people.length) responses = selectResponses(responses, { people: rows });
  return { ...(settings.transpose ? transpose(responses) : responses), ...reader.answerLabels() };
}
