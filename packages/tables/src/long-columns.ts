// Which three columns of a long table hold the people, the items and the responses.
import { quoteList, quoteOptions } from "@thetakit/core";
import { foldName, isLetter, isPersonName, isValue, nameParts } from "./cells.js";
import { readTexts } from "./fields.js";
import { countPairs, type Crossing, findCrossing, type KeyedColumn } from "./long-structure.js";
import { findNeededPlaces } from "./needed-details.js";
import type { ResponseSettings } from "./options.js";
import { columnName, findPlace, hasColumn, pickPlaces } from "./pick.js";
import { factorOf } from "./pivot.js";
import type { Sheet } from "./sheet.js";
import { readVoteWords } from "./vocabulary.js";

/** The places of the columns. Several may make a label together, as a session and a number do, or two names. */
export interface LongColumns {
  person: number[];
  item: number[];
  response: number;
  reason: string;
}

/** A table whose names and options leave some of the three roles open, at -1. */
interface Search {
  sheet: Sheet;
  places: number[];
  roles: readonly number[];
  /** Whether an option says that the table is long. */
  isAsked: boolean;
  settings: ResponseSettings;
}

const ITEM_NAME = /^(item|question|variable|rollcall|rollnumber|bill|case|stimulus|vote)(id|name|no|number)?$/;
const RESPONSE_NAME = /^(response|resp|answer|value|score|rating|vote|cast|castcode|choice|correct|y)$/;

// Parts of names. They only say which of two crossed columns is which; the structure says that the table is long.
const PERSON_PART =
  /^(person|people|respondent|subject|participant|student|pupil|learner|examinee|candidate|patient|legislator|member|mep|mp|deputy|deputado|councill?or|senator|justice|judge|voter|user|country|ccode|nation|icpsr|bioguide)(s|id|name|code)?$/;
const ITEM_PART =
  /^(item|question|variable|roll|rollcall|rc|bill|case|docket|stimulus|vote|voting|division|motion|resolution|proposal|issue|comment|statement|task|problem|exercise|trial|poll)(s|id|name|number)?$/;
const RESPONSE_PART =
  /^(response|resp|answer|value|score|rating|vote|voto|cast|choice|correct|position|option|outcome|result|y)$/;

/** Three columns are long when the first two repeat but their pairs hardly do, as three items' answers would. */
function hasLongShape(sheet: Sheet, places: number[], { unordered }: ResponseSettings): boolean {
  const [first, second] = readTexts(sheet, places).map(factorOf);
  const rows = first.indices.length;
  if ([first, second].some(({ labels }) => labels.length > 0.75 * rows)) return false;
  const isAnswer = (text: string): boolean => isValue(text) || (unordered === true && isLetter(text));
  return countPairs(first, second) >= 0.9 * rows && (rows >= 20 || !second.labels.every(isAnswer));
}

/** Whether a name is that of a column which labels items, such as `bill`. A `case` or a `roll no` is as often a person. */
export function namesItems(name: string): boolean {
  const parts = nameParts(name).filter((part) => !/^(id|no|number|name|call)$/.test(part));
  return parts.length === 1 && ITEM_PART.test(parts[0]) && !/^(case|roll$)/.test(parts[0]);
}

function hasPart(sheet: Sheet, place: number, part: RegExp): boolean {
  return nameParts(sheet.names[place]).some((word) => part.test(word));
}

/** Above 0 where the columns seem to label people, and below where items: by a fit's items, or else by name. */
function leaning(sheet: Sheet, places: readonly number[], { fitted }: ResponseSettings): number {
  const items = new Set(fitted?.items);
  if (places.some((place) => sheet.sample.every((cells) => items.has(cells[place])))) return -4;
  const isPerson = (place: number): boolean => hasPart(sheet, place, PERSON_PART);
  const isItem = (place: number): boolean => !isPerson(place) && hasPart(sheet, place, ITEM_PART);
  const isId = (place: number): boolean => isPersonName(sheet.names[place]);
  return Number(places.some(isPerson)) * 2 || Number(places.some(isItem)) * -2 || Number(places.some(isId));
}

/** Where a column of codes has a twin that says yea and nay, the twin leaves nothing to guess. */
function preferWords(sheet: Sheet, response: number, others: readonly number[], settings: ResponseSettings): number {
  const { isBinary, responseColumn, yea, nay, missing } = settings;
  const isWords = [yea ?? [], nay ?? []].flat().some((vote) => typeof vote === "string");
  if (!isBinary || responseColumn !== undefined || (!isWords && (yea ?? nay ?? missing) !== undefined)) return response;
  const cellsOf = (place: number): string[] => sheet.sample.map((cells) => cells.at(place) ?? "");
  const codes = factorOf(cellsOf(response));
  if (!codes.labels.every((label) => /^-?\d*$/.test(label)) || codes.labels.length < 2) return response;
  const twin = others.find((place) => {
    const words = factorOf(cellsOf(place));
    const isTwin = words.indices.every((index, row) => index === codes.indices[row]);
    return place !== response && isTwin && readVoteWords(words.labels.filter(Boolean)) !== undefined;
  });
  return twin ?? response;
}

function quoteColumns(sheet: Sheet, [person, item, response]: readonly number[]): string {
  const [personColumn, itemColumn, responseColumn] = [person, item, response].map((place) => columnName(sheet, place));
  return quoteOptions({ personColumn, itemColumn, responseColumn });
}

/** The three columns of a crossed table, as far as `roles` leave them open. Undefined where it seems wide after all. */
function settle(
  sheet: Sheet,
  { sides, responses }: Crossing,
  roles: readonly number[],
  settings: ResponseSettings,
): number[] | undefined {
  const placesOf = (group: readonly KeyedColumn[]): number[] => group.map(({ place }) => place);
  const leanings = sides.map(placesOf).map((places) => {
    const isGiven = (option: string | undefined, role: number): number =>
      Number(option !== undefined && places.includes(roles[role]));
    return (
      10 * (isGiven(settings.personColumn, 0) - isGiven(settings.itemColumn, 1)) + leaning(sheet, places, settings)
    );
  });
  const [people, items] = (leanings[0] >= leanings[1] ? sides : sides.toReversed()).map(placesOf);
  const pick = (places: number[], role: number): number => (places.includes(roles[role]) ? roles[role] : places[0]);
  const named = responses
    .map(placesOf)
    .filter((places) => places.some((place) => hasPart(sheet, place, RESPONSE_PART)));
  const exact = named.filter((places) => places.includes(roles[2]));
  const choices = [exact, named, responses.map(placesOf)].find((groups) => groups.length > 0) ?? [];
  const isGiven = settings.responseColumn !== undefined;
  if (choices.length === 0 && roles[2] < 0) return undefined;
  const found = [pick(people, 0), pick(items, 1), isGiven || choices.length === 0 ? roles[2] : pick(choices[0], 2)];
  const [person, item] = found.map((place) => columnName(sheet, place));
  const finding = `Each pair of "${person}" and "${item}" has one row, as in a long table`;
  const hasResponse =
    isGiven ||
    choices.length === 0 ||
    (choices.length === 1 && named.length + exact.length > 0) ||
    responses.length === 1;
  if (!hasResponse && responses.length > 2 && settings.layout !== "long") {
    const [[one], [other]] = sides;
    const isLarge =
      one.labels.length >= 5 &&
      other.labels.length >= 5 &&
      3 * one.indices.length >= one.labels.length * other.labels.length;
    if (isLarge)
      sheet.report.warn(
        "layout-guessed",
        `${finding}, but it was read as wide. If it is long, use ${quoteColumns(sheet, found)}.`,
      );
    return undefined;
  }
  if (hasResponse && leanings[0] !== leanings[1]) return found;
  const others = quoteList(choices.slice(1).map(([place]) => columnName(sheet, place)));
  const doubts = [
    ...(leanings[0] === leanings[1] ? [`swap the first two if "${item}" labels the people`] : []),
    ...(hasResponse ? [] : [`the responses may also be in ${others}`]),
  ];
  throw sheet.report.error(
    `${finding}. Say which columns hold what: ${quoteColumns(sheet, found)}; ${doubts.join(", and ")}. If each row is one person, set "layout" to wide.`,
  );
}

/** The columns of the fit's own long file, where new data have them too. */
function fittedColumns(
  sheet: Sheet,
  { fitted }: ResponseSettings,
): Pick<ResponseSettings, "personColumn" | "itemColumn" | "responseColumn"> | undefined {
  const { layout, columns = [] } = fitted?.reading ?? {};
  const [person, item, response] = ["label", "item", "response"].map((wanted) =>
    columns.filter(({ role }) => role === wanted).map(({ name }) => name),
  );
  if (layout !== "long" || ![person, item, response].flat().every((name) => hasColumn(sheet, name))) return undefined;
  return { personColumn: person.join(), itemColumn: item.join(), responseColumn: response[0] };
}

/** The columns of a long table, by option, by name or by structure; undefined for a wide table. */
export function findLongColumns(sheet: Sheet, given: ResponseSettings): LongColumns | undefined {
  const settings = { ...fittedColumns(sheet, given), ...given };
  const { layout, personColumn, itemColumn, responseColumn, fitted } = settings;
  const isAsked = layout === "long" || itemColumn !== undefined || responseColumn !== undefined;
  if (layout === "wide" || (!isAsked && (settings.transpose || settings.frequencies !== undefined))) return undefined;
  if (!isAsked && fitted?.items.some((item) => sheet.names.includes(item))) return undefined;
  // A covariate called "score" holds no responses, but a filter may well name the column of the people.
  const details = findNeededPlaces(sheet, settings).filter(
    (place) => !isPersonName(sheet.names[place]) && !hasPart(sheet, place, PERSON_PART),
  );
  const places = pickPlaces(sheet, { omit: settings.omit })
    .filter((place) => !details.includes(place))
    .filter((place) => sheet.names[place] !== "" || (!sheet.hasHeader && sheet.sample.some((cells) => cells[place])));
  const placesOf = (names: string | undefined, what: string): number[] => {
    if (names === undefined) return [];
    return (hasColumn(sheet, names) ? [names] : names.split(",")).map((name) => findPlace(sheet, name.trim(), what));
  };
  const [personPlaces, itemPlaces] = [placesOf(personColumn, "personColumn"), placesOf(itemColumn, "itemColumn")];
  let roles = [personPlaces, itemPlaces, placesOf(responseColumn, "responseColumn")].map((own) => own.at(-1) ?? -1);
  const claim = (role: number, fits: (name: string) => boolean): void => {
    if (roles[role] < 0)
      roles[role] = places.find((place) => !roles.includes(place) && fits(foldName(sheet.names[place]))) ?? -1;
  };
  let reason = roles.includes(-1) ? "its name says so" : "named as such";
  claim(2, (name) => RESPONSE_NAME.test(name));
  claim(1, (name) => ITEM_NAME.test(name));
  // An `id` or `row` beside a `person` numbers the rows.
  claim(0, (name) => isPersonName(name) && !/^(id|row|unnamed:0)$/.test(name));
  claim(0, isPersonName);
  if (roles.includes(-1)) {
    const search = { sheet, places, roles, isAsked, settings };
    reason = "people and items repeat, but their pairs do not";
    roles = (places.length === 3 ? fillThree(search) : undefined) ?? findByStructure(search) ?? roles;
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
  const [person, item] = [personPlaces, itemPlaces].map((own, role) => (own.length > 0 ? own : [roles[role]]));
  const response = preferWords(sheet, roles[2], places, settings);
  const [people, items, responses] = [person, item, [response]].map((own) =>
    quoteList(own.map((place) => columnName(sheet, place))),
  );
  sheet.report.note(`Read a long table: people in ${people}, items in ${items} and responses in ${responses}.`);
  return { person, item, response, reason };
}

/** In a table of three columns, those without a role take the open ones in order, unless their names say otherwise. */
function fillThree({ sheet, places, roles, isAsked, settings }: Search): number[] | undefined {
  const open = places.filter((place) => !roles.includes(place));
  const filled = roles.map((place) => (place >= 0 ? place : (open.shift() ?? -1)));
  if (!isAsked && !hasLongShape(sheet, filled.slice(0, 2), settings)) return undefined;
  if (roles[0] >= 0 || roles[1] >= 0) return filled;
  const [first, second] = filled.slice(0, 2).map((place) => leaning(sheet, [place], settings));
  const turned = [filled[1], filled[0], filled[2]];
  if (first === second) {
    const [person, item] = filled.map((place) => columnName(sheet, place));
    sheet.report.warn(
      "layout-guessed",
      `Nothing says whether "${person}" or "${item}" labels the people. If the second does, use ${quoteColumns(sheet, turned)}.`,
    );
  }
  return first < second ? turned : filled;
}

function findByStructure({ sheet, places, roles, isAsked, settings }: Search): number[] | undefined {
  const isSaidWide =
    settings.rowLabels !== undefined || settings.repeats === "all" || (settings.columns?.length ?? 0) > 1;
  const crossing = isAsked || !isSaidWide ? findCrossing(sheet, places) : undefined;
  const found = crossing && settle(sheet, crossing, roles, settings);
  const given = [settings.personColumn, settings.itemColumn];
  return found?.map((place, role) => (given[role] === undefined ? place : roles[role]));
}
