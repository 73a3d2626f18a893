// From a key in any of its forms to the right answers of each item.
import { describeValue, quoteList, ThetakitError } from "./errors.js";
import { placeOfLabel } from "./labels.js";
import { type Cell, type Table, toRows, toTable } from "./table.js";

/** One item's right answer. `A|C` or a list means either; a blank or `-` leaves the item unmarked. */
type KeyEntry = Cell | readonly (string | number)[];

/** The right answers: one per item in order, as a list or as one text such as `ACB`; by item label; or as a table. */
export type AnswerKey = string | readonly KeyEntry[] | Readonly<Record<string, KeyEntry>> | Table;

/** The right answers of each marked item, by label, in the answers' own words or numbers. */
export type StoredKey = Readonly<Record<string, readonly (string | number)[]>>;

export interface ReadKey {
  /** For each item, its right answers as text; none for an item that is not marked. */
  entries: string[][];
  /** Labels that the key has and the data lack. */
  unknown: string[];
  /** Whether the answers were matched to the items by place. */
  isList?: boolean;
}

const KEY_HEADING =
  /^((answer|scoring)[ _.-]?)?keys?$|^((correct|right)[ _.-]?)?(answers?|option|response)$|^(correct|right|solution)$/i;
const ITEM_HEADING = /^((item|question|variable)s?[ _.-]?(id|name|label|no|number)?|id|name|label|)$/i;

const MOST_TITLES = 10;

const isCell = (value: unknown): boolean => value === null || ["string", "number", "boolean"].includes(typeof value);
const isEntry = (value: unknown): boolean => isCell(value) || (Array.isArray(value) && value.every(isCell));
const textOf = (cell: Cell): string => (cell === null || Number.isNaN(cell) ? "" : String(cell).trim());
const refuse = (message: string): ThetakitError => new ThetakitError("invalid-option", `key: ${message}`);

/** An item may be labelled `columns`, but its entry holds no objects. */
function isTable(key: object): key is Table {
  return "columns" in key && Array.isArray(key.columns) && !isEntry(key.columns);
}

export function isKey(value: unknown): boolean {
  if (typeof value !== "object" || value === null) return typeof value === "string";
  if (isTable(value)) return true;
  return !(value instanceof Map) && Object.values(value).every(isEntry);
}

export function isStoredKey(key: AnswerKey): boolean {
  return typeof key === "object" && !Array.isArray(key) && !isTable(key) && Object.values(key).every(Array.isArray);
}

function splitEntry(entry: KeyEntry): string[] {
  const texts = typeof entry === "object" && entry !== null ? entry.map(textOf) : textOf(entry).split("|");
  return texts.map((text) => text.trim()).filter((text) => text !== "" && text !== "-");
}

function splitText(text: string, count: number): string[] {
  if (count === 1) return [text];
  if (text.includes(",")) return text.split(",");
  const words = text.trim().split(/\s+/);
  if (words.length === count) return words;
  return words.join("").match(/[^|](\|[^|])*/gu) ?? [];
}

function readInOrder(given: readonly KeyEntry[], items: readonly string[]): ReadKey {
  const list = given.length === 1 && isCell(given[0]) ? splitText(textOf(given[0] as Cell), items.length) : given;
  if (list.length === items.length) return { entries: list.map(splitEntry), unknown: [], isList: true };
  throw refuse(
    `Found ${list.length} ${list.length === 1 ? "answer" : "answers"} for ${items.length} items, "${items[0]}" to "${items[items.length - 1]}". ` +
      `Give one for each item in order, with - for an item that is not to be marked, or give them by item label. ` +
      `If the items are others, name them in the option "columns".`,
  );
}

/** A table's reader turns the label 007 into 7. */
function findItem(items: readonly string[], label: string): number {
  const place = placeOfLabel(items, label);
  return place >= 0 || !/^\d+$/.test(label) ? place : items.findIndex((item) => item.replace(/^0+/, "") === label);
}

function readByLabel(pairs: readonly (readonly [string, KeyEntry])[], items: readonly string[]): ReadKey {
  const entries = items.map((): string[] => []);
  const unknown: string[] = [];
  for (const [label, entry] of pairs) {
    const [item, answers] = [findItem(items, label), splitEntry(entry)];
    if (answers.length === 0) continue;
    if (item < 0) unknown.push(label);
    else if (entries[item].length === 0 || entries[item].join("|") === answers.join("|")) entries[item] = answers;
    else {
      const both = [...entries[item], ...answers].join("|");
      throw refuse(`"${label}" is named twice, with different answers. Keep one, or write ${both} for either.`);
    }
  }
  return { entries, unknown };
}

/** A file's first line may be a header or answers, so a table's names count as a row, unless a reader made them up. */
function toGrid(table: Table): string[][] {
  const names = table.columns.map(({ name }) => name);
  const rows = toRows(table).map((row) => names.map((name) => textOf(row[name])));
  const given = names.map((name) => name.replace(/^Column \d+$/, ""));
  return given.some((name) => name !== "") ? [given, ...rows] : rows;
}

/** Rows above the heading of the answers are titles, unless they name items. */
function dropTitles(rows: readonly string[][], items: readonly string[]): readonly string[][] {
  const firstNamed = rows.findIndex((row) => row.some((cell) => findItem(items, cell) >= 0));
  const above = rows.slice(0, firstNamed < 0 ? MOST_TITLES : firstNamed);
  const isHeading = (row: string[]): boolean =>
    row.some((cell) => KEY_HEADING.test(cell)) &&
    (row.length > 1 ? row.some((cell) => cell !== "" && ITEM_HEADING.test(cell)) : rows.length > items.length + 1);
  return rows.slice(Math.max(0, above.findIndex(isHeading)));
}

/** The answers of a table that names no item, where its rows are numbered 1, 2, 3 or have no labels at all. */
function findAnswersInOrder(rows: readonly string[][], named: number): string[] | undefined {
  const [top] = rows;
  const body = named >= 0 || !/^\d/.test(top[0]) ? rows.slice(1) : rows;
  const isNumbered = body.every(([first], row) => first.replace(/[.):]$/, "") === String(row + 1));
  if (isNumbered && named !== 0 && (named > 0 || top.length === 2)) return body.map((row) => row[Math.max(named, 1)]);
  return named === 0 && !top.some((name) => ITEM_HEADING.test(name)) ? body.map(([answer]) => answer) : undefined;
}

function readGrid(rows: readonly string[][], items: readonly string[]): ReadKey {
  const [top = [], ...below] = rows;
  const countItems = (cells: readonly string[]): number =>
    new Set(cells.map((cell) => findItem(items, cell)).filter((item) => item >= 0)).size;
  if (below.length === 0 || (top.length === 1 && !(below.length === 1 && countItems(top) === 1))) {
    const cells = rows.flat();
    return readInOrder(cells.slice(Number(KEY_HEADING.test(cells[0]))), items);
  }
  const counts = top.map((_, column) => countItems(rows.map((row) => row[column])));
  const most = Math.max(...counts);
  const named = top.findIndex((name) => KEY_HEADING.test(name) && findItem(items, name) < 0);
  if (below.length === 1 && countItems(top) >= Math.max(most, 1)) {
    const pairs = top.map((label, column) => [label, below[0][column]] as const);
    const hasRowName = findItem(items, top[0]) < 0 && (ITEM_HEADING.test(top[0]) || KEY_HEADING.test(below[0][0]));
    return readByLabel(pairs.slice(Number(hasRowName)), items);
  }
  const inOrder = most === 0 ? findAnswersInOrder(rows, named) : undefined;
  if (inOrder) return readInOrder(inOrder, items);
  const labels = counts.findIndex((count, column) => count === most && column !== named);
  const answers = named < 0 && top.length === 2 ? 1 - labels : named;
  if (most === 0 || labels < 0 || answers < 0) {
    throw refuse(
      `Cannot tell items from answers in a table that starts with ${describeValue(top)}. Give the columns "item" and ` +
        `"key", or a header of items over one row. The items are labelled ${quoteList(items, 3)}.`,
    );
  }
  const hasHeader = named >= 0 || (findItem(items, top[labels]) < 0 && ITEM_HEADING.test(top[labels]));
  return readByLabel(
    (hasHeader ? below : rows).map((row) => [row[labels], row[answers]]),
    items,
  );
}

export function readKey(key: AnswerKey, items: readonly string[]): ReadKey {
  if (typeof key === "string") return readInOrder([key], items);
  if (Array.isArray(key)) return readInOrder(key as readonly KeyEntry[], items);
  return isTable(key)
    ? readGrid(dropTitles(toGrid(toTable(key)), items), items)
    : readByLabel(Object.entries(key), items);
}
