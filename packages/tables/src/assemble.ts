import {
  findColumn,
  quoteList,
  quoteOptions,
  type Responses,
  type Rollcall,
  type SparseResponses,
  type Table,
  ThetakitError,
  toTable,
  type Warning,
} from "@thetakit/core";
import {
  combineRollcalls,
  dropRollcall,
  fromVoteview,
  inferRollcall,
  mergeSwitchers,
  parseOrd,
  type VoteviewTable,
} from "@thetakit/rollcall";
import { isInherited } from "./inherit.js";
import { joinDetails } from "./join.js";
import { checkNeeded } from "./needed-details.js";
import { layoutOptions, type ReaderSettings } from "./options.js";
import { responsesOf, withDetails } from "./responses.js";
import { type SheetSource, type Source, type TextSource, voteviewTable } from "./source.js";
import { stackResponses } from "./stack.js";
import { tableOf } from "./table.js";
import { namedCodes, readVotes } from "./votes.js";
import { namedVotes } from "./words.js";

/** Opened files by the part they play. */
export interface Bundle {
  data: Source[];
  members: SheetSource[];
  rollcalls: SheetSource[];
  dtl: TextSource[];
}

type Form = "votes" | "responses" | "sparse";

const PRESIDENT_STATE = 99;

const namesOf = (sources: readonly Source[]): string[] => sources.map(({ report }) => report.name ?? "");

function readOrds(sources: TextSource[], dtl: TextSource[], { maxCells, sharedItems }: ReaderSettings): Rollcall {
  if (dtl.length > 0 && dtl.length !== sources.length) {
    throw new ThetakitError(
      "invalid-option",
      `There are ${dtl.length} .dtl files for ${sources.length} .ord files. Give one for each, in the same order.`,
    );
  }
  const parts = sources.map(({ text, report }, place) =>
    parseOrd(text, { source: report.name, dtl: dtl.at(place)?.text }),
  );
  return parts.length > 1 ? combineRollcalls(parts, { maxCells, sharedItems }) : parts[0];
}

/** Files whose layout and codes are fixed, with the options that change their codes. */
function readFixedFormat(bundle: Bundle, settings: ReaderSettings): Rollcall {
  const { data, members, rollcalls, dtl } = bundle;
  const { maxCells, fitted } = settings;
  const unfit = [...Object.keys(layoutOptions), "columns", "omit"].filter(
    (name) => name in settings && !isInherited(name, settings),
  );
  if (unfit.length > 0) {
    throw data[0].report.error(`The layout of this file is fixed. Leave out ${quoteList(unfit)}.`, "invalid-option");
  }
  const tables = (sources: Source[]): VoteviewTable[] =>
    sources.map((source) => voteviewTable(source as SheetSource, settings));
  let rollcall =
    data[0].kind === "ord"
      ? readOrds(data as TextSource[], dtl, settings)
      : fromVoteview(
          { votes: tables(data), members: tables(members), rollcalls: tables(rollcalls) },
          { maxCells, source: namesOf(data).join(", ") },
        );
  const codes = settings.missing?.map(Number).filter(Number.isFinite) ?? [];
  if (codes.length > 0) rollcall = dropRollcall(rollcall, { codes });
  if (namedVotes(settings).length > 0) {
    throw data[0].report.error(
      `This file's votes are the codes 0 to 9. Give those in the options "yea" and "nay".`,
      "invalid-option",
    );
  }
  const { yea, nay } = namedCodes(settings);
  const reading = { ...(settings.missing && { missing: settings.missing }) };
  if (yea ?? nay) return { ...inferRollcall(rollcall, { yea, nay }), reading };
  // A fit may have counted fewer of these codes as votes, or turned them around.
  const stored = fitted?.reading.codes;
  const isOwnCoding = stored && [1, 6].every((code) => [...stored.yea, ...stored.nay].includes(code));
  return { ...(isOwnCoding ? inferRollcall(rollcall, { yea: stored.yea, nay: stored.nay }) : rollcall), reading };
}

/** Different people who took a test in different files answered the same items, however those are numbered. */
function areOneTest(parts: readonly Responses[]): boolean {
  const people = parts.flatMap((part) => part.people).filter((label) => !/^Person \d+$/.test(label));
  return new Set(people).size === people.length;
}

function warnOfRetest(parts: readonly Responses[]): Warning[] {
  const items = parts.flatMap((part) => part.items);
  if (new Set(items).size === items.length) return [];
  const message = `The files share the labels of people and of items. They were read as the same people on different tests. If different people took one test, use ${quoteOptions({ sharedItems: true })}.`;
  return [{ code: "repeated-labels", message }];
}

function readVoteTables(sources: SheetSource[], settings: ReaderSettings): Rollcall {
  const { maxCells, sharedItems, test } = settings;
  const rollcalls = sources.map((source) => readVotes(source, settings));
  if (rollcalls.length === 1) return rollcalls[0];
  const joined = combineRollcalls(rollcalls, { maxCells, sharedItems: test ? false : sharedItems });
  const { reading } = rollcalls[0];
  if (!test || sharedItems === false) return { ...joined, reading };
  if (!sharedItems && !areOneTest(rollcalls))
    return { ...joined, reading, warnings: [...(joined.warnings ?? []), ...warnOfRetest(rollcalls)] };
  const { notes = [], warnings = [], ...stacked } = stackResponses(rollcalls, namesOf(sources), maxCells);
  return {
    ...stacked,
    codes: joined.codes,
    notes: [...rollcalls.flatMap((part) => part.notes ?? []), ...notes],
    warnings: [...(joined.warnings ?? []), ...warnings],
  };
}

function readTables(sources: SheetSource[], form: Form, settings: ReaderSettings): Responses | SparseResponses {
  const { yea, nay, maxCells, unordered, fitted } = settings;
  if (form === "votes" || (yea ?? nay ?? (unordered ? undefined : fitted?.reading.codes)) !== undefined)
    return readVoteTables(sources, settings);
  // The tools of roll calls need the full table.
  const isSparse = form === "sparse" && !settings.dropPresidents && !settings.mergeSwitchers;
  if (sources.length === 1) return responsesOf(sources[0].sheet, settings, isSparse);
  const parts = sources.map(({ sheet }) => responsesOf(sheet, settings));
  return stackResponses(parts, namesOf(sources), maxCells);
}

function dropPresidents<Data extends Responses>(data: Data): Data {
  const states = findColumn(data.personDetails, "icpsrState")?.values;
  if (!states) {
    throw new ThetakitError(
      "invalid-option",
      'Presidents are known by the detail "icpsrState", which these people lack. Give the members file too.',
    );
  }
  const dropPeople = [...states.keys()].filter((person) => states[person] === PRESIDENT_STATE);
  const { dropped = [], ...kept } = dropRollcall<Responses>({ ...data, dropped: [] }, { dropPeople });
  const records = dropped.map((record) => ({ ...record, reason: "as president" }));
  return { ...kept, dropped: [...(data.dropped ?? []), ...records] } as unknown as Data;
}

function checkKinds({ data, members, rollcalls, dtl }: Bundle): void {
  if (data.length === 0) {
    const given = namesOf([...members, ...rollcalls, ...dtl]);
    const finding =
      given.length > 0 ? `Found only details of members or votes in ${quoteList(given)}` : "No file was given";
    throw new ThetakitError("invalid-file", `${finding}. Give the file with the votes, such as S116_votes.csv.`);
  }
  if (data.some(({ kind }) => kind !== data[0].kind)) {
    throw new ThetakitError("invalid-file", `${quoteList(namesOf(data))} differ in format. Give files of one format.`);
  }
  if (dtl.length > 0 && data[0].kind !== "ord")
    throw dtl[0].report.error("A .dtl file goes with an .ord file. Leave it out.");
}

const columnNames = (table: Table | undefined): string[] => table?.columns.map(({ name }) => name) ?? [];

/** Checked before the cells are read, as a misspelt detail would be taken for an item and fail as one. */
function checkHeaders({ data, members }: Bundle, settings: ReaderSettings): void {
  const { transpose, personDetails } = settings;
  const sheets = [...members, ...(transpose ? [] : (data as SheetSource[]))];
  const joined = columnNames(personDetails && toTable(personDetails));
  checkNeeded([...joined, ...sheets.flatMap(({ sheet }) => sheet.names)], settings);
}

/** One data set from opened files, with all that their readers had to say. */
export function assemble(bundle: Bundle, form: Form, settings: ReaderSettings): Responses | SparseResponses {
  checkKinds(bundle);
  const { data: sources, members, rollcalls, dtl } = bundle;
  const { kind } = sources[0];
  if (kind === "table") checkHeaders(bundle, settings);
  let data =
    kind === "table" ? readTables(sources as SheetSource[], form, settings) : readFixedFormat(bundle, settings);
  if (kind !== "votes") {
    const plain = { ...settings, columns: undefined, omit: undefined, missing: undefined };
    for (const { sheet } of members) data = joinDetails(data, "people", tableOf(sheet, plain));
    for (const { sheet } of rollcalls) data = joinDetails(data, "items", tableOf(sheet, plain));
  }
  data = withDetails(data, settings);
  checkNeeded(columnNames(data.personDetails), settings);
  if (settings.dropPresidents) data = dropPresidents(data as Responses);
  if (settings.mergeSwitchers) data = mergeSwitchers(data as Rollcall);

  const reports = [...sources, ...members, ...rollcalls, ...dtl].map(({ report }) => report);
  return {
    ...data,
    notes: [...new Set([...reports.flatMap(({ notes }) => notes), ...(data.notes ?? [])])],
    warnings: [...new Set([...reports.flatMap(({ warnings }) => warnings), ...(data.warnings ?? [])])],
  };
}
