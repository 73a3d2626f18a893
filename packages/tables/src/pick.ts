import { describeValue, quoteList, quoteOptions, rejoinLabels } from "@thetakit/core";
import { foldName } from "./cells.js";
import type { ReadTableOptions } from "./options.js";
import type { Sheet } from "./sheet.js";

/** A column's name, or `Column 3` where it has none. */
export function columnName(sheet: Sheet, place: number): string {
  return sheet.names[place] || `Column ${place + 1}`;
}

function placeOf(sheet: Sheet, name: string): number {
  const names = sheet.names.map((_, place) => columnName(sheet, place));
  const exact = names.indexOf(name.normalize());
  return exact >= 0 ? exact : names.findIndex((other) => foldName(other) === foldName(name));
}

export function hasColumn(sheet: Sheet, name: string): boolean {
  return placeOf(sheet, name) >= 0;
}

function repeatsOf(sheet: Sheet, name: string): number[] | undefined {
  return placeOf(sheet, name) >= 0
    ? undefined
    : [...sheet.repeated].find(([own]) => foldName(own) === foldName(name))?.[1];
}

/** Refuses columns that are to be told apart by a name which they share. */
export function checkRepeatedNames(sheet: Sheet, places: readonly number[]): void {
  for (const [name, own] of sheet.repeated) {
    const picked = own.filter((place) => places.includes(place));
    // A name that comes more often is no slip, but the heading of a mark or a time.
    if (picked.length !== 2) continue;
    const [first, second] = picked;
    throw sheet.report.error(
      `The header names both column ${first + 1} and column ${second + 1} "${name}". Rename one, or leave one out ` +
        `with ${quoteOptions({ omit: [columnName(sheet, second)] })}.`,
    );
  }
}

/** The place of a column, by its name in any case. `what` names the option for the message. */
export function findPlace(sheet: Sheet, name: string, what: string): number {
  const place = placeOf(sheet, name);
  if (place >= 0) return place;
  const repeats = repeatsOf(sheet, name)?.map((own) => columnName(sheet, own));
  if (repeats) {
    throw sheet.report.error(
      `Option "${what}" names ${describeValue(name)}, which the header repeats. Give one of ${quoteList(repeats)}.`,
      "unknown-label",
    );
  }
  throw sheet.report.error(
    `Option "${what}" names ${describeValue(name)}, which is no column. The header has ${quoteList(sheet.names, 12)}.`,
    "unknown-label",
  );
}

/** The places of columns given by name or as ranges, `first:last`. */
export function findPlaces(sheet: Sheet, names: readonly string[], what: string): number[] {
  return rejoinLabels(names, sheet.names).flatMap((name) => {
    const repeats = what === "columns" ? undefined : repeatsOf(sheet, name);
    if (repeats) return repeats;
    const ends = name.split(":");
    if (ends.length !== 2 || placeOf(sheet, name) >= 0) return findPlace(sheet, name, what);
    const [first, last] = ends.map((end) => findPlace(sheet, end, what));
    return Array.from({ length: Math.abs(last - first) + 1 }, (_, step) => Math.min(first, last) + step);
  });
}

/** The columns that the options `columns` and `omit` leave. */
export function pickPlaces(sheet: Sheet, { columns, omit = [] }: ReadTableOptions): number[] {
  const omitted = new Set(findPlaces(sheet, omit, "omit"));
  const picked = columns ? new Set(findPlaces(sheet, columns, "columns")) : sheet.names.keys();
  const places = [...picked].filter((place) => !omitted.has(place));
  if (places.length > 0) return places;
  throw sheet.report.error('The options "columns" and "omit" leave no column. Keep at least one.', "invalid-option");
}
