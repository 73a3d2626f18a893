import { quoteOptions, type Responses, selectResponses } from "@thetakit/core";
import { expandCounts } from "./columns/counts.js";
import { type Field, numbersOf } from "./fields.js";
import { settleRepeats } from "./labels.js";
import { namesItems } from "./long-columns.js";
import { readNeeded } from "./needed-details.js";
import type { ResponseSettings } from "./options.js";
import type { Sheet } from "./sheet.js";
import { toColumn } from "./table.js";
import { WideColumns } from "./wide-columns.js";

const MOST_MEMBERS = 40;

function transpose({ people, items, values, personDetails }: Responses): Responses {
  const turned = values.map(
    (_, cell) => values[(cell % people.length) * items.length + Math.floor(cell / people.length)],
  );
  return { people: items, items: people, values: turned, ...(personDetails && { itemDetails: personDetails }) };
}

/** One person for each row of the file. */
function joinColumns(table: WideColumns, settings: ResponseSettings): Responses {
  const { frame, items, texts } = table;
  const values = new Float64Array(texts.length * items.size);
  [...items.values()].forEach((column, item) => {
    for (let row = 0; row < column.length; row++) values[row * items.size + item] = column[row];
  });
  const fields = [...items.keys()];
  const details = table.withRole("detail", "total");
  const columns = frame.fields.flatMap((field) => {
    if (table.needed.includes(field)) return readNeeded(frame, field, settings);
    return details.includes(field) ? toColumn(frame, field, { ...settings, missing: undefined }) : [];
  });
  const { wordings } = frame.sheet;
  const text = wordings && { name: "text", values: fields.map(({ place }) => wordings.at(place) ?? "") };
  return {
    people: texts,
    items: fields.map((field, item) => table.nameOf(field, item)),
    values,
    ...(columns.length > 0 && { personDetails: { columns } }),
    ...(text && { itemDetails: { columns: [text] } }),
  };
}

/** A court's or a council's votes often have one row for each case, and a column for each of the few members. */
function warnIfTurned(
  { frame, labels: { field }, items, texts }: WideColumns,
  { isBinary, test }: ResponseSettings,
): void {
  const isSurname = ({ name }: Field): boolean => /^\p{Lu}[\p{L}'’. ]+$/u.test(name) && name.split(/[ .]+/).length <= 3;
  const areMembers =
    isBinary &&
    !test &&
    items.size <= MOST_MEMBERS &&
    texts.length > 2 * items.size &&
    [...items.keys()].every(isSurname) &&
    /\d/.test(texts[0]);
  const isOfItems = field !== undefined && namesItems(field.name);
  if (!isOfItems && !areMembers) return;
  const finding = isOfItems
    ? `"${field.name}" seems to label items`
    : "the rows are numbered and the few columns have names";
  frame.sheet.report.warn(
    "layout-guessed",
    `Each row was read as a person, but ${finding}. If the columns are the people, use ${quoteOptions({ transpose: true })}.`,
  );
}

/** Responses from a table with one row per person. Columns that hold no answers become details of the people. */
export function readWide(sheet: Sheet, settings: ResponseSettings): Responses {
  const { repeats, maxCells } = settings;
  if (settings.transpose && settings.frequencies !== undefined) {
    throw sheet.report.error(
      `Rows of items count no people. Leave out "frequencies" or "transpose".`,
      "invalid-option",
    );
  }
  const table = new WideColumns(sheet, settings);
  const { frame, labels, reader, texts } = table;
  if (settings.transpose === undefined && !settings.fitted) warnIfTurned(table, settings);
  const whole = joinColumns(table, settings);
  const { rows, labels: people } = settleRepeats(frame, texts, { ...labels, repeats });
  let responses = {
    ...(rows.length < texts.length ? selectResponses(whole, { people: rows }) : whole),
    people,
  } as Responses;
  for (const field of table.withRole("count")) {
    const counts = { field, values: numbersOf(frame, field) };
    responses = expandCounts(responses, frame, counts, { rows, isLabelled: labels.field !== undefined, maxCells });
  }
  return {
    ...(settings.transpose ? transpose(responses) : responses),
    ...reader.answerLabels(),
    reading: { layout: settings.transpose ? "transposed" : "wide", columns: table.list(), ...reader.reading() },
  };
}
