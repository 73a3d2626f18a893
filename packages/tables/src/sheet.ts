import { quoteList } from "@thetakit/core";
import { type DecimalMark, detectDecimalMark } from "./cells.js";
import { delimitedGrid, type Grid } from "./delimited.js";
import { findHeader, type Header, type Row } from "./header.js";
import type { SheetSettings } from "./options.js";
import { plural, type Report } from "./report.js";
import { workbookGrid } from "./workbook.js";

type Visitor = (cells: string[], line: number) => void;

/** A table whose header is found and whose rows are still text. */
export interface Sheet {
  /** Empty for a column without a name. */
  names: string[];
  hasHeader: boolean;
  /** The places of each name that the header repeats. In `names`, such a column also has its number. */
  repeated: Map<string, number[]>;
  /** By column, where a second row of the header words the questions. */
  wordings?: string[];
  /** The first rows of data. */
  sample: string[][];
  /** Undefined until a number shows it. */
  mark: DecimalMark | undefined;
  rowBound: number;
  report: Report;
  /** Visits each row of data. Every row has a cell for each name. */
  scan(visit: Visitor): void;
}

const SAMPLE_ROWS = 200;
const SAMPLE_CELLS = 50_000;

const isBlank = (cell: string): boolean => cell === "";

function firstRows(grid: Grid): Row[] {
  const rows: Row[] = [];
  let size = 0;
  grid.scan((cells, line) => {
    size += cells.length;
    if (!cells.every(isBlank)) rows.push({ cells, line });
    return rows.length < (size < SAMPLE_CELLS ? SAMPLE_ROWS : SAMPLE_ROWS / 10);
  });
  return rows;
}

function findRepeated(names: readonly string[]): Map<string, number[]> {
  const places = new Map<string, number[]>();
  names.forEach((given, place) => {
    const name = given || `Column ${place + 1}`;
    places.set(name, [...(places.get(name) ?? []), place]);
  });
  return new Map([...places].filter(([, own]) => own.length > 1));
}

function scanBody(grid: Grid, header: Header, report: Report, visit: Visitor): void {
  const { names, row, body } = header;
  const width = names.length;
  const needed = row ? names.findLastIndex((name) => name !== "") + 1 : width;
  const skipped = { empty: 0, pending: 0, headers: [] as number[] };
  grid.scan((cells, line) => {
    if (line < body[0].line) return true;
    if (cells.every(isBlank)) {
      skipped.pending++;
      return true;
    }
    skipped.empty += skipped.pending;
    skipped.pending = 0;
    if (row?.cells.every((cell, place) => cell === cells[place])) {
      skipped.headers.push(line);
      return true;
    }
    if (cells.length < needed || (cells.length > width && !cells.slice(width).every(isBlank))) {
      const cure = cells.length < needed ? "Fill in or remove the line" : "Put quotes around cells with the delimiter";
      const model = row ? `the header on line ${row.line}` : `line ${body[0].line}`;
      throw report.error(`Line ${line} has ${plural(cells.length, "cell")}, but ${model} has ${width}. ${cure}.`);
    }
    while (cells.length < width) cells.push("");
    visit(cells, line);
    return true;
  });
  if (skipped.empty > 0) report.note(`Skipped ${plural(skipped.empty, "empty row")}.`);
  if (skipped.headers.length > 0) report.note(`Skipped the header's repeats on lines ${quoteList(skipped.headers)}.`);
}

/** Holds back a row named "Total", which is left out if it is the last row and the only one of that name. */
function scanWithoutTotal(grid: Grid, header: Header, report: Report, visit: Visitor): void {
  const totals: Row[] = [];
  const held: Row[] = [];
  scanBody(grid, header, report, (cells, line) => {
    const earlier = held.pop();
    if (earlier) visit(earlier.cells, earlier.line);
    if (cells[0].length > 4 && /^(grand )?totals?:?$/i.test(cells[0])) {
      totals.push({ cells, line });
      held.push({ cells, line });
    } else visit(cells, line);
  });
  const last = held.pop();
  if (last && totals.length > 1) visit(last.cells, last.line);
  else if (last)
    report.warn("total-row", `Left out line ${last.line}, "${last.cells[0]}". Rename it if it holds data.`);
}

/** Finds the delimiter or sheet, the header and the decimal mark of an opened file. */
export async function toSheet(opened: string | Uint8Array, settings: SheetSettings, report: Report): Promise<Sheet> {
  const grid =
    typeof opened === "string" ? delimitedGrid(opened, settings, report) : await workbookGrid(opened, settings, report);
  const header = findHeader(firstRows(grid), settings, report);
  if (header.body.length === 0) throw report.error("The file has a header but no rows. Give a table with data.");
  const repeated = findRepeated(header.names);
  const sample = header.body.map(({ cells }) => cells);
  // A workbook's numbers arrive with a point, whatever its language.
  const mark = typeof opened === "string" ? (settings.decimal ?? detectDecimalMark(new Set(sample.flat()))) : undefined;
  if (mark === "," && !settings.decimal)
    report.note('Read commas as decimal marks. The option "decimal" changes this.');
  if (!mark && grid.delimiter === ";" && sample.some((cells) => cells.some((cell) => /^-?\d+\.\d{3}$/.test(cell)))) {
    report.warn("decimal-guessed", 'Read points as decimal marks. If they part thousands, set the option "decimal".');
  }
  return {
    names: header.names.map((name, place) => (repeated.has(name) ? `${name} (column ${place + 1})` : name)),
    repeated,
    wordings: header.wordings,
    hasHeader: header.row !== undefined,
    sample,
    mark,
    rowBound: grid.rowBound - (header.row ? 1 : 0),
    report,
    scan: (visit) => {
      scanWithoutTotal(grid, header, report, visit);
    },
  };
}
