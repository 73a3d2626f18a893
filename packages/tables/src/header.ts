import { ABSENT, cleanText, isLetter, isPersonName, isValue, NO, YES } from "./cells.js";
import type { SheetSettings } from "./options.js";
import { plural, type Report } from "./report.js";

export interface Row {
  cells: string[];
  line: number;
}

export interface Header {
  /** One for each cell of a row; empty for a column without a name. */
  names: string[];
  /** The header's own line, or undefined where the file has none. */
  row?: Row;
  /** A row below the names that words each question. */
  wordings?: string[];
  /** The first rows of data. */
  body: Row[];
}

const FEWEST_ROWS_BELOW_WORDING = 2;

const filled = (cells: readonly string[]): number => cells.filter((cell) => cell !== "").length;
const reach = (cells: readonly string[]): number => cells.findLastIndex((cell) => cell !== "") + 1;
const isWord = (cell: string): boolean => YES.test(cell) || NO.test(cell);
const isAllNames = (cells: readonly string[]): boolean =>
  cells.every((cell) => /^[yn]?$/i.test(cell) || !isValue(cell));

/** Names stand above values, and unlike answers in words they do not come again in their row or column. */
function isHeaderLike(rows: readonly Row[], place: number): boolean {
  const { cells } = rows[place];
  const below = rows.slice(place + 1);
  const names = cells.filter((cell) => cell !== "");
  const recurs = below.some((row) => cells.some((cell, column) => cell !== "" && cell === row.cells[column]));
  return (
    isAllNames(cells) && new Set(names).size === names.length && !recurs && below.some((row) => !isAllNames(row.cells))
  );
}

function median(values: number[]): number {
  return values.sort((left, right) => left - right).at(values.length >> 1) ?? 0;
}

/** How many rows at the top are titles or comments: far thinner than the rest, or followed by a fuller row of names. */
function countTitles(rows: readonly Row[]): number {
  const typical = median(rows.map(({ cells }) => filled(cells)));
  const isTitle = ({ cells }: Row, place: number): boolean => {
    const next = rows.at(place + 1)?.cells;
    if (!next || place >= 30) return false;
    if (/^#(\s|$)/.test(cells[0]) && cells[0].length > 1) return true;
    if (filled(cells) >= typical || cells.every(isValue)) return false;
    const fuller = rows.findIndex((row, other) => other > place && filled(row.cells) >= typical);
    return filled(cells) * 2 < typical || (fuller > place && fuller <= place + 10 && isHeaderLike(rows, fuller));
  };
  return rows.findIndex((row, place) => !isTitle(row, place));
}

/** Items may be named 1, 2, 3 or by year, so values alone do not show that a header is absent. */
function looksLikeData(cells: readonly string[], below: readonly Row[]): boolean {
  const [first, ...rest] = cells.slice(0, reach(cells));
  if (isPersonName(first) || !rest.every(isValue)) return false;
  // Over numbers, y and n are names.
  if (cells.some(isWord) && !below.some((row) => row.cells.some(isWord))) return false;
  const values = rest.filter((cell) => cell !== "");
  if (values.length === 0) return first !== "" && !Number.isNaN(Number(first));
  if (new Set(values).size < values.length) return true;
  const counts =
    values.length > 2 && values.every((cell, place) => place === 0 || Number(cell) > Number(values[place - 1]));
  if (first === "" || counts) return false;
  const seen = new Set(below.flatMap((row) => row.cells.slice(1)));
  return isValue(first) || values.every((cell) => seen.has(cell));
}

/** Choices come again in their columns, and names do not. Items may be named A, B, C, but then in that order. */
function looksLikeChoices(cells: readonly string[], below: readonly Row[]): boolean {
  const given = [...cells.entries()].filter(([column, cell]) => column > 0 && cell !== "");
  const rises = given.every(([, cell], place) => isLetter(cell) && (place === 0 || cell > given[place - 1][1]));
  if (isPersonName(cells[0]) || (rises && given.length > 2)) return false;
  const others = below.filter((row) => row.cells.some((cell, column) => cell !== cells[column]));
  const recurring = given.filter(([column, cell]) => others.some((row) => row.cells[column] === cell));
  return 2 * recurring.length > given.length || (!rises && given.every(([, cell]) => isLetter(cell)));
}

/** A question's wording is text that stands over a column of values, or over answers that all come again. */
function isWording({ cells }: Row, below: readonly Row[]): boolean {
  const given = cells.filter((cell) => cell !== "");
  if (below.length < FEWEST_ROWS_BELOW_WORDING || 2 * given.filter(isValue).length > given.length) return false;
  const seen = new Set(below.flatMap((row) => row.cells));
  const columns = cells.flatMap((cell, column) => {
    const answers = below.map((row) => row.cells.at(column) ?? "").filter((answer) => answer !== "");
    const isValues = answers.length > 0 && answers.every(isValue);
    const isClosed = isValues || (answers.length >= 10 && 2 * new Set(answers).size <= answers.length);
    const isText = !isValue(cell) && !isLetter(cell) && !ABSENT.test(cell) && !seen.has(cell);
    return isClosed && cell !== "" ? { cell, isValues, isText } : [];
  });
  // One word all along a row, such as "refused", is somebody's answer, and a long table may start with a new person.
  const texts = new Set(columns.flatMap(({ cell, isText }) => (isText ? cell : [])));
  const isOverValues = columns.some(({ isValues, isText }) => isValues && isText);
  return texts.size >= (isOverValues ? 2 : 4) && texts.size >= 0.7 * columns.length;
}

/** Survey sites put each question's wording and an import id below the names, and people put a row of units there. */
function findSubheaders(body: readonly Row[]): { count: number; wordings?: string[] } {
  const isUnit = (cell: string): boolean => /^(-?|\(\D*\)|\[\D*\])$/.test(cell);
  if (body.length > 1 && body[0].cells.every(isUnit) && !body[1].cells.every(isUnit)) return { count: 1 };
  const imported = body.slice(0, 2).findIndex(({ cells }) => cells.some((cell) => cell.startsWith('{"ImportId"'))) + 1;
  if (imported === 1) return { count: 1 };
  const count = imported || body.slice(0, 2).findLastIndex((row, place) => isWording(row, body.slice(place + 1))) + 1;
  const isWorded = imported > 0 || count === 1 || (count === 2 && isWording(body[0], body.slice(2)));
  return isWorded ? { count, wordings: body[0].cells.map(cleanText) } : { count: 0 };
}

/** A row is the header if it names an option's column or the fit's items. New data otherwise follow the fitted file. */
function knownAsHeader({ cells }: Row, settings: SheetSettings): boolean | undefined {
  const { fitted, personColumn, itemColumn, responseColumn } = settings;
  const columns = [
    personColumn,
    itemColumn,
    responseColumn,
    ...(fitted?.reading.columns ?? []).map(({ name }) => name),
  ];
  if (columns.some((name) => name !== undefined && cells.includes(name))) return true;
  if (!fitted) return undefined;
  const items = new Set(fitted.items);
  const named = cells.filter((cell) => items.has(cell));
  if (2 * named.length >= cells.length && new Set(named).size === named.length && named.length > 1) return true;
  return fitted.reading.header;
}

/** Finds the header among the first rows that hold anything. */
export function findHeader(rows: readonly Row[], settings: SheetSettings, report: Report): Header {
  if (rows.length === 0) throw report.error("The file is empty. Give a table with a header and rows.");
  const titles = settings.skip === undefined ? countTitles(rows) : 0;
  const [first, ...below] = rows.slice(titles);
  if (titles > 0) {
    report.note(`Skipped ${plural(titles, "title line")} above line ${first.line}. The option "skip" changes this.`);
  }
  const hasHeader =
    settings.header ??
    knownAsHeader(first, settings) ??
    !(looksLikeData(first.cells, below) || (settings.unordered && looksLikeChoices(first.cells, below)));
  if (!hasHeader) {
    if (settings.header === undefined) {
      report.note(`Line ${first.line} holds values, so the columns have no names. The option "header" changes this.`);
    }
    return { names: first.cells.map(() => ""), body: [first, ...below] };
  }
  if (settings.unordered && settings.header === undefined && first.cells.every((cell) => /^\p{Lu}$/u.test(cell))) {
    report.note(`Took the letters on line ${first.line} as names. The option "header" changes this.`);
  }
  const { count: subheaders, wordings } = settings.isKey ? { count: 0 } : findSubheaders(below);
  if (subheaders > 0) report.note(`Skipped ${plural(subheaders, "row")} of units or wording below the header.`);
  const body = below.slice(subheaders);
  const names = first.cells.map(cleanText);
  const longer = body.filter(({ cells }) => cells.length === names.length + 1);
  // A delimiter at the end of each row makes it longer too, but leaves the last cell empty.
  if (longer.length * 2 > body.length && longer.some(({ cells }) => cells.at(-1) !== "")) {
    report.note("The header is one name short, as R writes it, so the first column holds row labels.");
    names.unshift("");
    if (wordings && wordings.length < names.length) wordings.unshift("");
  }
  // A question of several parts has its name over the first part alone.
  return { names: names.map((name, place) => name || (wordings?.at(place) ?? "")), row: first, wordings, body };
}
