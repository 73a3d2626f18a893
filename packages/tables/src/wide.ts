import { type ColumnReading, quoteList, type Responses, selectResponses } from "@thetakit/core";
import { AnswerReader } from "./answers.js";
import { isPersonName, parseNumber } from "./cells.js";
import { CHOICES_CURE } from "./choices.js";
import { expandCounts } from "./columns/counts.js";
import { profileOf } from "./columns/profile.js";
import { checkCounts, judgeColumns, type Verdicts } from "./columns/roles.js";
import { findWording } from "./columns/worded.js";
import { type Field, type Frame, readFields } from "./fields.js";
import { findLabels, type Labels, labelTexts, settleRepeats } from "./labels.js";
import type { ResponseSettings } from "./options.js";
import { checkRepeatedNames, columnName, findPlace, findPlaces, pickPlaces } from "./pick.js";
import type { Sheet } from "./sheet.js";
import { dropSummaryRows } from "./summary-rows.js";
import { toColumn } from "./table.js";
import { wordsCure } from "./words.js";

function transpose({ people, items, values, personDetails }: Responses): Responses {
  const turned = values.map(
    (_, cell) => values[(cell % people.length) * items.length + Math.floor(cell / people.length)],
  );
  return { people: items, items: people, values: turned, ...(personDetails && { itemDetails: personDetails }) };
}

/** The columns that the options leave, in their order, after one that may hold the labels. */
function readColumns(
  sheet: Sheet,
  settings: ResponseSettings,
): { frame: Frame; wanted: Set<number>; verdicts: Verdicts } {
  const { personColumn, frequencies } = settings;
  const described = findPlaces(sheet, settings.detailColumns ?? [], "detailColumns");
  const counting = frequencies === undefined ? [] : [findPlace(sheet, frequencies, "frequencies")];
  const wanted = new Set([...pickPlaces(sheet, settings), ...described, ...counting]);
  const leading = sheet.names.findIndex((name, place) => name !== "" || sheet.sample.some((cells) => cells[place]));
  const labelPlace = personColumn === undefined ? leading : findPlace(sheet, personColumn, "personColumn");
  // Picking items does not take away the labels.
  const isOmitted = personColumn === undefined && findPlaces(sheet, settings.omit ?? [], "omit").includes(labelPlace);
  const labels = isOmitted ? [] : [labelPlace];
  const frame = dropSummaryRows(readFields(sheet, [...new Set([...labels, ...wanted])], settings.maxCells, labels));
  const fitted = new Map(settings.fitted?.reading.columns?.map(({ name, role }) => [name, role]));
  const verdicts: Verdicts = new Map();
  for (const field of frame.fields) {
    const role = settings.columns ? undefined : fitted.get(field.name);
    if (counting.includes(field.place)) verdicts.set(field, { role: "count", reason: "named as the frequencies" });
    else if (described.includes(field.place)) verdicts.set(field, { role: "detail", reason: "named as a detail" });
    else if (role && role !== "label" && role !== "item" && settings.fitted?.reading.layout !== "long")
      verdicts.set(field, { role: "detail", reason: "was no item in the fit" });
  }
  return { frame, wanted, verdicts };
}

function refuseWithoutItems({ report }: Sheet, worded: readonly string[], settings: ResponseSettings): never {
  const words = worded.length > 0 ? `; ${quoteList(worded)} hold words` : "";
  const cure = settings.unordered ? `Name the items in the option "columns".` : wordsCure(settings);
  const other = words && !settings.unordered ? ` ${CHOICES_CURE}` : "";
  throw report.error(`No column holds responses${words}. ${cure} Or check the option "delimiter".${other}`);
}

function numbersOf({ sheet }: Frame, { cells }: Field): Float64Array {
  return cells instanceof Float64Array ? cells : Float64Array.from(cells, (cell) => parseNumber(cell, sheet.mark));
}

/** Counts that happen to differ in every row would pass for ids, which rise. */
function checkLabelsAreNoCounts(
  frame: Frame,
  { field, isGuessed }: Labels,
  read: ReadonlyMap<Field, Float64Array>,
): void {
  if (!field || !isGuessed) return;
  const values = numbersOf(frame, field);
  if (values.some(Number.isNaN) || values.every((value, row) => row === 0 || value > values[row - 1])) return;
  const items = Array.from(read, ([own, cells]) => profileOf(own, cells));
  checkCounts([profileOf(field, values)], items, frame.sheet.report);
}

function listColumns({ sheet, fields }: Frame, verdicts: Verdicts, wanted: ReadonlySet<number>): ColumnReading[] {
  const byPlace = new Map(fields.map((field) => [field.place, field]));
  return sheet.names.flatMap((given, place): ColumnReading | [] => {
    const [name, field] = [columnName(sheet, place), byPlace.get(place)];
    const verdict = field && verdicts.get(field);
    if (verdict) return { name, ...verdict };
    return wanted.has(place) || (given === "" && sheet.hasHeader)
      ? []
      : { name, role: "omitted", reason: "left out as asked" };
  });
}

/** Responses from a table with one row per person. Columns that hold no answers become details of the people. */
export function readWide(sheet: Sheet, settings: ResponseSettings): Responses {
  const { report } = sheet;
  const { frame, wanted, verdicts } = readColumns(sheet, settings);
  const order = new Map([...wanted].map((place, rank) => [place, rank]));
  const undecided = (): Field[] =>
    frame.fields
      .filter((field) => wanted.has(field.place) && (verdicts.get(field)?.role ?? "item") === "item")
      .sort((left, right) => (order.get(left.place) ?? 0) - (order.get(right.place) ?? 0));
  const { vocabulary, outnumbered } = findWording(frame, undecided(), settings);
  const reader = new AnswerReader(frame, settings, vocabulary);
  const known = new Set(settings.transpose ? [] : settings.fitted?.items);
  const isNumberedAsFitted = settings.fitted?.reading.header === false && !settings.fitted.reading.columns?.length;
  const mayLabel = frame.fields.filter((field) => !known.has(field.name) && verdicts.get(field)?.role !== "count");
  const labels = findLabels(frame, mayLabel, (field) => reader.isDescriptive(field), {
    ...(isNumberedAsFitted && !reader.isDescriptive(frame.fields[0]) && { rowLabels: false }),
    ...settings,
  });
  if (labels.field) verdicts.set(labels.field, { role: "label", reason: labels.reason });

  const guessed = undecided().filter((field) => {
    if (settings.columns || known.has(field.name)) return false;
    const isId = labels.field !== undefined && isPersonName(field.name);
    const reason = reader.isDescriptive(field)
      ? "holds words that are no answers"
      : isId
        ? "is named as an id"
        : undefined;
    if (reason ?? outnumbered.includes(field))
      verdicts.set(field, { role: "detail", reason: reason ?? "is not in the items' words" });
    return verdicts.has(field);
  });
  const guessedNames = guessed.map(({ name }) => name);
  if (undecided().length === 0) refuseWithoutItems(sheet, guessedNames, settings);
  if (guessed.length > 0) {
    const cure = settings.unordered || outnumbered.length > 0 ? ` The option "columns" changes this.` : "";
    report.note(`Kept ${quoteList(guessedNames, 10)} as details, not as items.${cure}`);
  }

  const [rowUnit, columnUnit] = settings.transpose ? ["Item", "Person"] : ["Person", "Item"];
  const texts = labelTexts(frame, labels.field, rowUnit);
  const nameOf = ({ name }: Field, item: number): string => (sheet.hasHeader ? name : `${columnUnit} ${item + 1}`);
  const candidates = undecided();
  const cells = settings.transpose
    ? reader.read(candidates, texts, [...texts.keys()])
    : candidates.flatMap((field, item) => reader.read([field], [nameOf(field, item)]));
  const read = new Map(candidates.map((field, item) => [field, cells[item]]));
  if (!settings.columns && !settings.transpose && !settings.fitted) {
    if (settings.frequencies === undefined) checkLabelsAreNoCounts(frame, labels, read);
    const profiles = Array.from(read, ([field, values]) => profileOf(field, values));
    for (const [field, verdict] of judgeColumns(profiles, settings, report)) verdicts.set(field, verdict);
  }
  const answers = undecided();
  if (answers.length === 0) refuseWithoutItems(sheet, guessedNames, settings);
  checkRepeatedNames(
    sheet,
    answers.map(({ place }) => place),
  );
  reader.noteWords();

  const values = new Float64Array(frame.lines.length * answers.length);
  answers.forEach((field, item) => {
    const column = read.get(field) ?? [];
    for (let row = 0; row < column.length; row++) values[row * answers.length + item] = column[row];
  });
  const columns = frame.fields
    .filter((field) => ["detail", "total"].includes(verdicts.get(field)?.role ?? ""))
    .map((field) => toColumn(frame, field, { ...settings, missing: undefined }));
  let responses: Responses = {
    people: texts,
    items: answers.map(nameOf),
    values,
    ...(columns.length > 0 && { personDetails: { columns } }),
  };
  const { rows, labels: people } = settleRepeats(frame, texts, { ...labels, repeats: settings.repeats });
  if (rows.length < texts.length) responses = selectResponses(responses, { people: rows });
  responses = { ...responses, people };
  const counting = frame.fields.find((field) => verdicts.get(field)?.role === "count");
  if (counting) {
    const counts = { field: counting, values: numbersOf(frame, counting) };
    responses = expandCounts(responses, frame, counts, {
      rows,
      isLabelled: labels.field !== undefined,
      maxCells: settings.maxCells,
    });
  }
  const wordings = sheet.wordings && answers.map(({ place }) => sheet.wordings?.at(place) ?? "");
  if (settings.transpose) responses = transpose(responses);
  else if (wordings) responses.itemDetails = { columns: [{ name: "text", values: wordings }] };
  const layout = settings.transpose ? "transposed" : "wide";
  return {
    ...responses,
    ...reader.answerLabels(),
    reading: { layout, columns: listColumns(frame, verdicts, wanted), ...reader.reading() },
  };
}
