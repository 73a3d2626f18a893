import { describeValue, quoteList } from "@thetakit/core";
import { cleanText, type DecimalMark, detectDecimalMark, isMissingNumber, parseNumber } from "./cells.js";
import type { TableSettings } from "./options.js";
import { columnName } from "./pick.js";
import type { Sheet } from "./sheet.js";
import { checkCells } from "./workbook.js";

/** One column as read: numbers where every cell is one or is blank, and otherwise the cells' texts. */
export interface Field {
  place: number;
  name: string;
  cells: Float64Array | string[];
}

/** Columns with the line of each row. */
export interface Frame {
  sheet: Sheet;
  fields: Field[];
  lines: Int32Array;
}

const MOST_SHARED_TEXTS = 1_000_000;

/** Gathers texts so that a repeated one, such as a person's label in a long table, is stored once. */
class TextColumn {
  readonly cells: string[] = [];
  readonly #shared = new Map<string, string>();
  #last: string | undefined;

  add(cell: string): void {
    let text = cell === this.#last ? this.cells.at(-1) : this.#shared.get(cell);
    this.#last = cell;
    if (text === undefined) {
      text = cleanText(cell);
      if (this.#shared.size < MOST_SHARED_TEXTS) this.#shared.set(cell, text);
    }
    this.cells.push(text);
  }
}

/** The texts of some columns, just as they are spelled. */
export function readTexts(sheet: Sheet, places: readonly number[]): string[][] {
  if (places.length === 0) return [];
  const columns = places.map(() => new TextColumn());
  sheet.scan((cells) => {
    for (let column = 0; column < places.length; column++) columns[column].add(cells[places[column]]);
  });
  return columns.map(({ cells }) => cells);
}

/**
 * Reads columns in one pass, straight into typed arrays where the first rows hold numbers. A column that turns to
 * text further down costs one more pass, which recovers spellings such as 007. Those in `asText` stay text anyway.
 */
export function readFields(sheet: Sheet, places: number[], maxCells: number, asText: readonly number[] = []): Frame {
  const { mark, rowBound, report } = sheet;
  checkCells(rowBound - 1, places.length, maxCells, report);
  const isText = (cell: string): boolean => Number.isNaN(parseNumber(cell, mark)) && !isMissingNumber(cell);
  const columns = places.map((place) =>
    asText.includes(place) || sheet.sample.some((cells) => isText(cells.at(place) ?? ""))
      ? new TextColumn()
      : new Float64Array(rowBound),
  );
  const lines = new Int32Array(rowBound);
  const [turned, blanks] = [new Set<number>(), new Set<string>()];
  let rows = 0;
  sheet.scan((cells, line) => {
    for (let column = 0; column < places.length; column++) {
      const store = columns[column];
      const cell = cells[places[column]];
      if (store instanceof TextColumn) store.add(cell);
      else if (Number.isNaN((store[rows] = parseNumber(cell, mark))) && cell !== "" && !blanks.has(cell)) {
        if (isMissingNumber(cell)) blanks.add(cell);
        else turned.add(places[column]);
      }
    }
    lines[rows++] = line;
  });
  if (rows === 0) throw report.error("The file has a header but no rows. Give a table with data.");
  if (blanks.size > 0) report.note(`Read ${quoteList([...blanks])} as missing.`);

  const again = [...turned];
  const texts = new Map(readTexts(sheet, again).map((cells, order) => [again[order], cells]));
  const fields = places.map((place, column) => {
    const store = columns[column];
    const cells = texts.get(place) ?? (store instanceof TextColumn ? store.cells : store.subarray(0, rows));
    return { place, name: columnName(sheet, place), cells };
  });
  const kept = fields.filter(({ place, cells }) => sheet.names[place] !== "" || !isEmpty(cells));
  if (kept.length === 0) throw report.error("Every cell is missing. Give a table with data.");
  if (kept.length < fields.length) report.note("Skipped empty columns that have no name.");
  return { sheet, fields: kept, lines: lines.subarray(0, rows) };
}

/** The frame with these rows alone. Later passes over its sheet skip the others too. */
export function keepRows({ sheet, fields, lines }: Frame, rows: readonly number[]): Frame {
  const kept = Int32Array.from(rows, (row) => lines[row]);
  const isKept = new Set(kept);
  const scan: Sheet["scan"] = (visit) => {
    sheet.scan((cells, line) => {
      if (isKept.has(line)) visit(cells, line);
    });
  };
  const pick = ({ cells }: Field): Field["cells"] =>
    cells instanceof Float64Array ? Float64Array.from(rows, (row) => cells[row]) : rows.map((row) => cells[row]);
  return { sheet: { ...sheet, scan }, fields: fields.map((field) => ({ ...field, cells: pick(field) })), lines: kept };
}

/** NaN for a cell that is no number. */
export function numbersOf({ sheet }: Frame, { cells }: Field): Float64Array {
  return cells instanceof Float64Array ? cells : Float64Array.from(cells, (cell) => parseNumber(cell, sheet.mark));
}

export function isEmpty(cells: Field["cells"]): boolean {
  return cells instanceof Float64Array ? cells.every(Number.isNaN) : cells.every((cell) => cell === "");
}

/** The decimal mark for a column of texts, which may show what the first rows did not. */
export function markFor(frame: Frame, field: Field, texts: ReadonlySet<string>, settings: TableSettings): DecimalMark {
  const { sheet, lines } = frame;
  const own = settings.decimal ?? detectDecimalMark(texts);
  if (own === "," && sheet.mark !== "," && !settings.decimal) {
    sheet.report.note(`Read commas in "${field.name}" as decimal marks. The option "decimal" changes this.`);
  }
  const mark = own ?? sheet.mark;
  if (mark) return mark;
  const numbers = [...texts].filter((text) => !Number.isNaN(parseNumber(text, ".")));
  const doubtful = numbers.find((text) => text.includes(","));
  if (doubtful === undefined || numbers.length * 2 < texts.size) return ".";
  throw sheet.report.error(
    `Line ${lines[(field.cells as string[]).indexOf(doubtful)]} has ${describeValue(doubtful)} in "${field.name}", ` +
      `where the comma may mark decimals or thousands. Set the option "decimal" to "," or ".".`,
  );
}

/** The codes of the option `missing`, which match as text in any case or as numbers. */
export function missingCodes({ missing = [] }: TableSettings): (cell: string | number) => boolean {
  const texts = new Set(missing.map((code) => code.trim().toLowerCase()));
  const numbers = new Set([...texts].map((code) => parseNumber(code, ".")).filter((code) => !Number.isNaN(code)));
  return (cell) => (typeof cell === "number" ? numbers.has(cell) : texts.has(cell.toLowerCase()));
}

/** The numbers with the named missing codes blanked. */
export function blankCodes(values: Float64Array, sheet: Sheet, settings: TableSettings): Float64Array {
  if (!settings.missing?.length) return values;
  sheet.report.note(`Read ${quoteList(settings.missing)} as missing, as the option "missing" asks.`);
  const isCode = missingCodes(settings);
  return values.map((value) => (isCode(value) ? NaN : value));
}

/** Converts each distinct text once. */
export function mapTexts(texts: readonly string[], meanings: ReadonlyMap<string, number>): Float64Array {
  const values = new Float64Array(texts.length);
  for (let row = 0; row < texts.length; row++) values[row] = meanings.get(texts[row]) ?? NaN;
  return values;
}
