// The labels of a wide table's rows.
import { describeValue, quoteList, quoteOptions } from "@thetakit/core";
import { isPersonName } from "./cells.js";
import { SCALE_POINTS } from "./columns/profile.js";
import { type Field, type Frame, readTexts } from "./fields.js";
import type { ResponseSettings } from "./options.js";
import { findPlace } from "./pick.js";
import { plural } from "./report.js";

export interface Labels {
  field?: Field;
  reason: string;
  /** Whether only the cells speak for the column. */
  isGuessed?: boolean;
}

const isDate = ({ cells }: Field): boolean => /^\d{1,4}[-/.]\d\d?[-/.]\d{1,4}\b|\d:\d\d/.test(String(cells[0]));

const countDistinct = ({ cells }: Field): number => new Set<string | number>(cells).size;
export const isDistinct = (field: Field): boolean => countDistinct(field) === field.cells.length;

/** Whole numbers that never repeat, in more rows than a scale has points or above every other cell, are ids. */
function isSerial(field: Field, others: readonly Field[]): boolean {
  const ids = Array.from<string | number, number>(field.cells, (cell) => (cell === "" ? NaN : Number(cell)));
  if (others.length === 0 || ids.length < 3 || !ids.every(Number.isInteger) || !isDistinct(field)) return false;
  const top = ids.reduce((most, id) => Math.max(most, id));
  const isOrdered = ids.every((id, row) => id === ids[0] + row);
  if (ids.length > 11 && (isOrdered || !others.some(isDistinct))) return true;
  return others.every(({ cells }) => !(cells instanceof Float64Array) || !cells.some((value) => value >= top));
}

/** A few words that come again and again, as parties and classes do, name groups and not people. */
function isGrouping(field: Field): boolean {
  const distinct = countDistinct(field);
  return distinct <= SCALE_POINTS && field.cells.length >= Math.max(6, 3 * distinct);
}

/** Surnames repeat where an address does not, so the words that tell most rows apart label them. */
function findFinest(fields: readonly Field[], isWords: (field: Field) => boolean): Field | undefined {
  const sizes = fields.map((field, place) =>
    isWords(field) && (place === 0 || !isDate(field)) ? countDistinct(field) : 0,
  );
  const finest = fields[sizes.indexOf(Math.max(...sizes))];
  return isGrouping(finest) ? undefined : finest;
}

/** The column of labels among `fields`. `isWords` tells the columns that hold no answers. */
export function findLabels(
  { sheet }: Frame,
  fields: readonly Field[],
  isWords: (field: Field) => boolean,
  settings: ResponseSettings,
): Labels {
  const [first, ...others] = fields;
  if (settings.personColumn !== undefined) {
    const place = findPlace(sheet, settings.personColumn, "personColumn");
    return { field: fields.find((field) => field.place === place), reason: "named as the labels" };
  }
  if (settings.rowLabels === false || fields.length === 0) return { reason: "" };
  if (settings.rowLabels) return { field: first, reason: "named as the labels" };
  const fitted = settings.fitted?.reading.columns?.find(({ role }) => role === "label");
  const same = fields.find(({ name }) => name === fitted?.name);
  if (same) return { field: same, reason: "labelled the fitted people", isGuessed: !isPersonName(same.name) };
  // R and pandas give an unnamed column of labels a name when they read a file and save it again.
  const isKnown = (name: string): boolean =>
    settings.fitted?.items.includes(name) === true ||
    settings.fitted?.reading.columns?.some((own) => own.name === name) === true;
  if (fitted && sheet.hasHeader && !isKnown(first.name) && /^(X|V1|\.\.\.1|Unnamed: 0)$/.test(first.name))
    return { field: first, reason: "stands where the fitted people's labels did", isGuessed: true };
  if (sheet.hasHeader && (sheet.names[first.place] === "" || isPersonName(first.name)))
    return { field: first, reason: "comes first, with no name or that of an id" };
  const id = others.find((other) => isPersonName(other.name) && isDistinct(other));
  const field =
    (isWords(first) && isDistinct(first) && !(id && isDate(first)) ? first : undefined) ??
    id ??
    (isWords(first) ? findFinest(fields, isWords) : isSerial(first, others) ? first : undefined) ??
    others.find((other) => isWords(other) && isDistinct(other));
  const finding = field
    ? `Took the labels from "${field.name}"`
    : "Found no column of labels, so the rows are numbered";
  sheet.report.note(`${finding}. The options "personColumn" and "rowLabels" change this.`);
  return {
    field,
    reason: field && isDistinct(field) ? "differs in every row" : "has the most different words",
    isGuessed: true,
  };
}

export function labelTexts(frame: Frame, field: Field | undefined, unit: string): string[] {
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

/** From its second use on, a label has its count: `Ann (2)`. */
export function numberRepeats(labels: readonly string[]): string[] {
  const [taken, uses] = [new Set(labels), new Map<string, number>()];
  return labels.map((label) => {
    let use = (uses.get(label) ?? 0) + 1;
    while (use > 1 && taken.has(`${label} (${use})`)) use++;
    uses.set(label, use);
    return use === 1 ? label : `${label} (${use})`;
  });
}

/** The rows to keep, and their labels. Unless `repeats` says otherwise, a row that is a copy of another counts once. */
export function settleRepeats(
  { sheet, fields, lines }: Frame,
  labels: readonly string[],
  { repeats, isGuessed }: { repeats: ResponseSettings["repeats"]; isGuessed?: boolean },
): { rows: number[]; labels: string[] } {
  const firstRows = new Map<string, number>();
  const [copies, clashes] = [[] as [number, number][], [] as [number, number][]];
  labels.forEach((label, row) => {
    const earlier = firstRows.get(label);
    if (earlier === undefined) firstRows.set(label, row);
    else (fields.every(({ cells }) => Object.is(cells[row], cells[earlier])) ? copies : clashes).push([earlier, row]);
  });
  if (firstRows.size === labels.length) return { rows: [...labels.keys()], labels: [...labels] };
  const repeated = quoteList([...new Set([...clashes, ...copies].map(([, row]) => labels[row]))], 3);
  if (repeats === "first" || repeats === "last") {
    const rows = [...(repeats === "first" ? firstRows : new Map(labels.map((label, row) => [label, row]))).values()];
    sheet.report.note(
      `Kept the ${repeats} row of ${repeated}, and left out ${plural(labels.length - rows.length, "row")}.`,
    );
    return { rows, labels: rows.map((row) => labels[row]) };
  }
  if (repeats === "all") {
    sheet.report.note(`Each row of ${repeated} counts as one person, numbered from the second on.`);
    return { rows: [...labels.keys()], labels: numberRepeats(labels) };
  }
  if (clashes.length > 0) {
    const [earlier, row] = clashes[0];
    const finding = `Lines ${lines[earlier]} and ${lines[row]} have the label ${describeValue(labels[row])} but different cells.`;
    // Names that merely label rows may be those of namesakes or further attempts. An id, or many repeats, is more doubtful.
    if (!isGuessed || 2 * firstRows.size < labels.length) {
      throw sheet.report.error(
        `${finding} To count each row as a person, use ${quoteOptions({ repeats: "all" })}; last keeps only the latest. Or set ` +
          `"personColumn"; for one row per response, also "itemColumn" and "responseColumn".`,
      );
    }
    sheet.report.warn(
      "repeated-labels",
      `${finding} Each row of ${repeated} counts as one person, as with ${quoteOptions({ repeats: "all" })}; last would keep only the latest.`,
    );
    return { rows: [...labels.keys()], labels: numberRepeats(labels) };
  }
  const examples = copies.slice(0, 5).map(([earlier, row]) => `line ${lines[row]} repeats line ${lines[earlier]}`);
  sheet.report.warn("duplicate-rows", `Left out ${plural(copies.length, "duplicate row")}: ${examples.join(", ")}.`);
  return { rows: [...firstRows.values()], labels: [...firstRows.keys()] };
}
