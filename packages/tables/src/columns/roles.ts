// Gives each column of numbers in a wide table its role, from the evidence of all.
import { type ColumnReading, quoteList, quoteOptions } from "@thetakit/core";
import { nameParts } from "../cells.js";
import type { Field } from "../fields.js";
import type { ResponseSettings } from "../options.js";
import type { Report } from "../report.js";
import { countsPatterns, isCountName } from "./counts.js";
import {
  FEWEST_COLUMNS,
  FEWEST_ROWS,
  findSharedScale,
  type Profile,
  SCALE_POINTS,
  type SharedScale,
  usualEnds,
} from "./profile.js";
import { beyondCodes, beyondScale, namesApartFrom } from "./strangers.js";
import { findDoubtful, noDoubts } from "./doubts.js";
import { describeTotal } from "./totals.js";

/** The columns that are no plain items. */
export type Verdicts = Map<Field, Omit<ColumnReading, "name">>;

const namesOf = (profiles: readonly Profile[]): string[] => profiles.map(({ field }) => field.name);

/** An empty column is an item that nobody answered if it stands among items, or is named as they are. */
function findEmpty(profiles: readonly Profile[]): Profile[] {
  const filled = profiles.filter(({ sample }) => sample.length > 0);
  if (filled.length === 0 || filled[0].values.length < FEWEST_ROWS) return [];
  const stems = new Set(namesOf(filled).map((name) => nameParts(name).join(" ")));
  // As many as there are items, they are the feedback or the comment on each.
  const areMany = 2 * (profiles.length - filled.length) > filled.length;
  const places = new Set(profiles.map(({ field }) => field.place));
  const reachesItem = (place: number, step: number): boolean =>
    places.has(place) && (filled.some(({ field }) => field.place === place) || reachesItem(place + step, step));
  return profiles.filter(({ sample, field: { name, place } }) => {
    if (sample.length > 0 || stems.has(nameParts(name).join(" "))) return false;
    const sides = [-1, 1].filter((step) => reachesItem(place, step)).length;
    return areMany || sides < (/\d/.test(name) ? 1 : 2);
  });
}

/** A total reaches past the items' scale, or stands first or last. */
function findTotals(profiles: readonly Profile[], scale: SharedScale | undefined): Map<Profile, string> {
  const highest = scale ? usualEnds(scale)[1] : Infinity;
  const standsOut = ({ sample, isWhole }: Profile): boolean =>
    scale !== undefined && (!isWhole || sample[Math.floor(0.85 * sample.length)] > highest);
  const apart = profiles.filter(standsOut);
  const usual = profiles.filter((profile) => !apart.includes(profile));
  const totals = new Map<Profile, string>();
  const judge = (column: Profile | undefined, items: readonly Profile[]): void => {
    const parts = items.filter((item) => item !== column && !totals.has(item));
    const reason = column && !totals.has(column) ? describeTotal(column, parts) : undefined;
    if (column && reason !== undefined) totals.set(column, reason);
  };
  for (const column of [...apart.slice(0, 20), ...apart.slice(20).slice(-20)]) judge(column, usual);
  for (const items of [profiles, usual]) for (const end of [-1, 0]) judge(items.at(end), items);
  return totals;
}

/** Refuses to take a column that counts people for an item or a detail, as either would fit too few. */
export function checkCounts(columns: readonly Profile[], items: readonly Profile[], report: Report): void {
  const counts = columns.filter((column) => countsPatterns(column, items));
  const count = counts.find(({ field }) => isCountName(field.name)) ?? counts.at(-1);
  if (!count) return;
  const { name } = count.field;
  throw report.error(
    `No two rows have the same answers, and "${name}" seems to count the people who gave each. If so, use ` +
      `${quoteOptions({ frequencies: name })}. If each row is one person, name it in the option "detailColumns".`,
  );
}

function findBeyond(
  profiles: readonly Profile[],
  scale: SharedScale,
  { isBinary }: ResponseSettings,
): Map<Profile, string> {
  const isNamedApart = namesApartFrom(scale.members);
  const found = profiles.flatMap((profile) => {
    const reason =
      beyondScale(profile, scale) ??
      (isBinary ? beyondCodes(profile, scale, isNamedApart(profile.field.name)) : undefined);
    return reason === undefined ? [] : [[profile, reason] as const];
  });
  return new Map(found);
}

function describeEach(reasons: ReadonlyMap<Profile, string>): string {
  const listed = [...reasons].slice(0, 3).map(([{ field }, reason]) => `"${field.name}" ${reason}`);
  const rest = namesOf([...reasons.keys()].slice(3));
  return listed.join("; ") + (rest.length > 0 ? `; likewise ${quoteList(rest)}` : "");
}

/** The roles of those columns of numbers that are no plain items. `named` are already known to be details. */
export function judgeColumns(
  profiles: readonly Profile[],
  named: readonly Profile[],
  settings: ResponseSettings,
  report: Report,
): Verdicts {
  const verdicts: Verdicts = new Map();
  const left = (): Profile[] => profiles.filter(({ field }) => !verdicts.has(field));
  const decide = (reasons: ReadonlyMap<Profile, string>, role: ColumnReading["role"]): void => {
    for (const [{ field }, reason] of reasons) verdicts.set(field, { role, reason });
  };
  // Where the columns are people, one without answers is still a person, and none counts the rows.
  const { transpose } = settings;
  const empty = transpose ? [] : findEmpty(profiles);
  decide(new Map(empty.map((profile) => [profile, "has no answers"])), "empty");
  if (empty.length > 0)
    report.note(`Left out the empty ${empty.length > 1 ? "columns" : "column"} ${quoteList(namesOf(empty))}.`);

  const totals = findTotals(left(), findSharedScale(left()));
  decide(totals, "total");
  if (totals.size > 0) report.note(`Kept as details: ${describeEach(totals)}.`);

  const scale = findSharedScale(left());
  const beyond = scale ? findBeyond(left(), scale, settings) : new Map<Profile, string>();
  decide(beyond, "detail");
  if (settings.frequencies === undefined && !transpose) {
    checkCounts([...beyond.keys()], left(), report);
    // Small counts lie within the scale, and two items leave none to be seen.
    const last = left().at(-1);
    const isSmall = last && left().length <= FEWEST_COLUMNS && last.codes.length > 2;
    if (last && (scale || isSmall) && beyond.size === 0) warnOfCounts(last, left().slice(0, -1), settings, report);
  }
  // Naming an age as a covariate must not turn the other demographics into items.
  const numbers = named.filter(({ sample }) => sample.length > 0);
  const hasDetails = beyond.size > 0 || (scale !== undefined && findBeyond(numbers, scale, settings).size > 0);
  const { strong, weak } = scale && !transpose ? findDoubtful(left(), scale, settings, hasDetails) : noDoubts();
  // A table that is known to hold numbers about its people is likely to hold more.
  const [details, doubtful] = hasDetails
    ? [new Map([...beyond, ...strong]), weak]
    : [beyond, new Map([...strong, ...weak])];
  decide(details, "detail");
  decide(doubtful, "item");
  if (details.size > 0) {
    report.warn(
      "details-guessed",
      `Kept as details, not as ${transpose ? "people" : "items"}: ${describeEach(details)}. To say so yourself, use ` +
        `${quoteOptions({ detailColumns: namesOf([...details.keys()]).slice(0, 30) })}. If any holds answers, name all that do in the option "columns".`,
    );
  }
  if (doubtful.size > 0) {
    report.warn(
      "odd-item",
      `Fitted as items, though ${describeEach(doubtful)}. If such a column is no item, read the data with ${quoteOptions({ omit: namesOf([...doubtful.keys()]) })}.`,
    );
  }
  return verdicts;
}

/** A last column that could be an item, as its counts are small. Where no model could fit it so, it is refused. */
function warnOfCounts(last: Profile, items: readonly Profile[], { isBinary }: ResponseSettings, report: Report): void {
  const highest = items.reduce((most, { codes }) => Math.max(most, ...codes), -Infinity);
  if (last.codes[last.codes.length - 1] <= highest || !countsPatterns(last, items)) return;
  if (isBinary || last.codes[last.codes.length - 1] > SCALE_POINTS) checkCounts([last], items, report);
  report.warn(
    "possible-counts",
    `"${last.field.name}" was fitted as an item, but no two rows are alike without it. If it counts the people who gave ` +
      `each row's answers, use ${quoteOptions({ frequencies: last.field.name })}.`,
  );
}
