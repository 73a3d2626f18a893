import { describeValue, quoteList, quoteOptions, ThetakitError } from "./errors.js";
import { checkLabels, findLabel } from "./labels.js";
import type { AnswerLabels, Responses } from "./response-types.js";
import { checkRows, compress, expand, isSparse, mapAnswers, type SparseResponses } from "./sparse.js";
import { rowCount, selectRows, type Table, type TableInput, toTable } from "./table.js";
import { decodeVotes, type VoteCodes } from "./vote-codes.js";
import { withWords, wordsOf } from "./words.js";

export type { AnswerLabels, Responses };

/** Responses whose values are raw vote codes, with the groups that give the codes a meaning. */
export interface Rollcall extends Responses {
  codes: VoteCodes;
  description?: string;
  source?: string;
}

/** One array per person. `null`, `undefined` and `NaN` are missing; `true` and `false` are 1 and 0. */
export type ResponseRows = readonly ArrayLike<number | boolean | null | undefined>[];

/** What every model of people and items accepts. */
export type ResponsesInput = ResponseRows | Responses | Rollcall;

/** Either form of responses, or bare rows. */
export type AnyResponses = ResponsesInput | SparseResponses;

export interface ResponseLabels {
  people?: readonly string[];
  items?: readonly string[];
  personDetails?: TableInput;
  itemDetails?: TableInput;
}

function checkDetails(input: TableInput, count: number, name: string): Table {
  const table = toTable(input);
  if (table.columns.length > 0 && rowCount(table) !== count) {
    throw new ThetakitError("invalid-data", `${name} has ${rowCount(table)} rows, but the data need ${count}.`);
  }
  return table;
}

function checkSize(people: number, items: number, fewest: number): void {
  if (people >= fewest && items >= fewest) return;
  throw new ThetakitError(
    "invalid-data",
    `The data have ${people} people and ${items} items. Give at least ${fewest} of each.`,
  );
}

function checkFrame(labels: ResponseLabels, people: number, items: number): Omit<Responses, "values"> {
  checkSize(people, items, 1);
  return {
    people: checkLabels(labels.people, people, "Person"),
    items: checkLabels(labels.items, items, "Item"),
    ...(labels.personDetails && { personDetails: checkDetails(labels.personDetails, people, "personDetails") }),
    ...(labels.itemDetails && { itemDetails: checkDetails(labels.itemDetails, items, "itemDetails") }),
  };
}

/** Names a cell for a message: `row 3 ("Ann"), column 2 ("Q2")`. */
export function describeCell(responses: Pick<Responses, "people" | "items">, cell: number): string {
  const person = Math.floor(cell / responses.items.length);
  const item = cell % responses.items.length;
  return `row ${person + 1} ("${responses.people[person]}"), column ${item + 1} ("${responses.items[item]}")`;
}

function notANumber(frame: Pick<Responses, "people" | "items">, cell: number, value: unknown): ThetakitError {
  return new ThetakitError(
    "invalid-data",
    `Found ${describeValue(value)} in ${describeCell(frame, cell)}. Give a finite number, or null for a missing cell.`,
  );
}

/** Builds labelled responses from one array per person. */
export function createResponses(rows: ResponseRows, labels: ResponseLabels = {}): Responses {
  const given: unknown = rows;
  if (!Array.isArray(given)) {
    throw new ThetakitError("invalid-data", `Found ${describeValue(given)} as data. Give one array per person.`);
  }
  const widths = Array.from(rows, (row: unknown, person) => {
    if (Array.isArray(row) || ArrayBuffer.isView(row)) return rows[person].length;
    throw new ThetakitError("invalid-data", `Row ${person + 1} is ${describeValue(row)}. Give one array per person.`);
  });
  const width = widths.at(0) ?? 0;
  const frame = checkFrame(labels, rows.length, width);
  const values = new Float64Array(rows.length * width);
  rows.forEach((row, person) => {
    if (row.length !== width) {
      throw new ThetakitError(
        "invalid-data",
        `Row ${person + 1} has ${row.length} cells but row 1 has ${width}. Fill missing cells with null.`,
      );
    }
    for (let item = 0; item < width; item++) {
      const value = row[item] ?? NaN;
      const usable = typeof value === "boolean" || Number.isFinite(value) || Number.isNaN(value);
      if (!usable) throw notANumber(frame, person * width + item, value);
      values[person * width + item] = Number(value);
    }
  });
  return { ...frame, values };
}

export function isRollcall(input: unknown): input is Rollcall {
  return typeof input === "object" && input !== null && "codes" in input && Boolean(input.codes) && "values" in input;
}

/** A roll call's cells as they stand, without the groups that give them a meaning. Any other input is as it was. */
export function undecoded(input: AnyResponses): AnyResponses {
  if (!isRollcall(input)) return input;
  const { codes, ...cells } = input;
  return cells;
}

function copyRemarks({ answerLabels, reading, notes, warnings, dropped }: Partial<Responses>): Partial<Responses> {
  return {
    ...(answerLabels && { answerLabels }),
    ...(reading && { reading }),
    ...(notes && { notes }),
    ...(warnings && { warnings }),
    ...(dropped && { dropped }),
  };
}

function copySparse(input: SparseResponses): SparseResponses {
  checkRows(input);
  return {
    ...checkFrame(input, input.people.length, input.items.length),
    starts: Int32Array.from(input.starts),
    columns: Int32Array.from(input.columns),
    answers: Float64Array.from(input.answers),
    ...copyRemarks(input),
  };
}

function copyResponses(input: AnyResponses): Responses {
  if (isSparse(input)) return expand(copySparse(input));
  if (Array.isArray(input)) return createResponses(input as ResponseRows);
  const given = input as Partial<Responses> | null | undefined;
  if (!given?.people || !given.items || !(given.values instanceof Float64Array)) {
    throw new ThetakitError(
      "invalid-data",
      `Found ${describeValue(input)} as data. Give one array per person, or the result of createResponses or a reader.`,
    );
  }
  const frame = checkFrame(given, given.people.length, given.items.length);
  if (given.values.length !== frame.people.length * frame.items.length) {
    throw new ThetakitError(
      "invalid-data",
      `There are ${given.values.length} values for ${frame.people.length} people by ${frame.items.length} items.`,
    );
  }
  const infinite = given.values.findIndex((value) => Math.abs(value) === Infinity);
  if (infinite >= 0) throw notANumber(frame, infinite, given.values[infinite]);
  const copy = { ...frame, ...copyRemarks(given) };
  if (!isRollcall(input)) return { ...copy, values: given.values.slice() };
  const reading = input.reading && { ...input.reading, codes: input.codes, isUnnamed: false };
  return { ...copy, values: decodeVotes(input.values, input.codes), ...(reading && { reading }) };
}

export interface ResponsesOptions {
  /** Values to make missing. A note counts them. */
  missingCode?: number | readonly number[];
  /** The fewest people, and the fewest items, to accept. Default 1. */
  fewest?: number;
}

function noteMissing(source: Pick<Responses, "notes" | "reading">, count: number, codes: readonly number[]): string[] {
  const { notes = [], reading } = source;
  if (count === 0 && codes.every((code) => reading?.missing?.includes(String(code)))) return [...notes];
  return [...notes, `${count} cells held ${codes.join(" or ")}, and were made missing.`];
}

/** Where an item's answers are words, a missing code is one of the words, and not the code that stands for one. */
function withoutCodes(responses: SparseResponses, codes: readonly number[]): SparseResponses {
  const words = responses.items.map((label) => wordsOf(responses.answerLabels, label));
  const left = words.map((own) => own?.filter((word) => !codes.includes(Number(word))));
  const recoded = words.map((own, item) => own?.map((word) => (left[item] ?? []).indexOf(word) + 1 || NaN));
  const kept = mapAnswers(
    responses,
    (answer, item) => recoded[item]?.[answer - 1] ?? (codes.includes(answer) ? NaN : answer),
  );
  return {
    ...withWords(kept, left),
    notes: noteMissing(responses, responses.answers.length - kept.answers.length, codes),
  };
}

/** The missing codes that are still to be blanked. They name a file's cells, and never the 1 and 0 made of those. */
function pendingCodes(input: AnyResponses, missingCode: ResponsesOptions["missingCode"]): number[] {
  const { reading } = (input as Partial<Responses> | null) ?? {};
  const codes = [missingCode ?? []].flat();
  if (!isRollcall(input)) return reading?.codes ? [] : codes;
  const isLost = (group: readonly number[]): boolean => group.every((code) => codes.includes(code));
  if (![input.codes.yea, input.codes.nay].some((group) => group.length > 0 && isLost(group))) return codes;
  throw new ThetakitError(
    "invalid-option",
    `Option "missingCode" is ${codes.join(", ")}, but the data were read with ${quoteList(input.codes.yea)} as yes and ` +
      `${quoteList(input.codes.nay)} as no. Read them again with ${quoteOptions({ missing: codes.map(String) })} in its place.`,
  );
}

/** A checked copy of any accepted input. A roll call's codes become 1 for yea, 0 for nay and missing otherwise. */
export function toResponses(input: AnyResponses, { missingCode, fewest = 1 }: ResponsesOptions = {}): Responses {
  const codes = pendingCodes(input, missingCode);
  const isVotes = isRollcall(input) && codes.length > 0;
  const responses = copyResponses(isVotes ? undecoded(input) : input);
  checkSize(responses.people.length, responses.items.length, fewest);
  if (codes.length === 0) return responses;
  if (responses.answerLabels) return expand(withoutCodes(compress(responses), codes));
  const count = responses.values.reduce((sum, value) => sum + Number(codes.includes(value)), 0);
  const blanked = {
    ...responses,
    values: responses.values.map((value) => (codes.includes(value) ? NaN : value)),
    notes: noteMissing(responses, count, codes),
  };
  return isVotes ? copyResponses({ ...blanked, codes: input.codes }) : blanked;
}

/** As `toResponses`, but the observed cells alone. Sparse input never becomes a full table on the way. */
export function toSparse(input: AnyResponses, options: ResponsesOptions = {}): SparseResponses {
  if (!isSparse(input)) return compress(toResponses(input, options));
  const responses = copySparse(input);
  checkSize(responses.people.length, responses.items.length, options.fewest ?? 1);
  const codes = pendingCodes(input, options.missingCode);
  return codes.length === 0 ? responses : withoutCodes(responses, codes);
}

/** The given rows and columns, in the order given, with their details. Other fields carry over. */
export function selectResponses<Source extends Responses>(
  source: Source,
  selection: { people?: readonly number[]; items?: readonly number[] },
): Source {
  const { people = [...source.people.keys()], items = [...source.items.keys()] } = selection;
  for (const person of people) findLabel(source.people, person, "people");
  for (const item of items) findLabel(source.items, item, "items");
  const values = new Float64Array(people.length * items.length);
  let cell = 0;
  for (const person of people) {
    for (const item of items) values[cell++] = source.values[person * source.items.length + item];
  }
  return {
    ...source,
    people: people.map((person) => source.people[person]),
    items: items.map((item) => source.items[item]),
    values,
    ...(source.personDetails && { personDetails: selectRows(source.personDetails, people) }),
    ...(source.itemDetails && { itemDetails: selectRows(source.itemDetails, items) }),
  };
}

/** How many cells each person and each item has that are not missing. */
export function countObserved(responses: Responses | SparseResponses): {
  byPerson: Int32Array;
  byItem: Int32Array;
  total: number;
} {
  const byPerson = new Int32Array(responses.people.length);
  const byItem = new Int32Array(responses.items.length);
  if (isSparse(responses)) {
    const { starts, columns } = responses;
    for (let person = 0; person < byPerson.length; person++) byPerson[person] = starts[person + 1] - starts[person];
    for (let cell = 0; cell < columns.length; cell++) byItem[columns[cell]]++;
    return { byPerson, byItem, total: columns.length };
  }
  let total = 0;
  for (let person = 0, cell = 0; person < byPerson.length; person++) {
    for (let item = 0; item < byItem.length; item++, cell++) {
      if (Number.isNaN(responses.values[cell])) continue;
      byPerson[person]++;
      byItem[item]++;
      total++;
    }
  }
  return { byPerson, byItem, total };
}
