import { quoteList } from "@thetakit/core";
import type { Grid } from "./delimited.js";
import type { TableSettings } from "./options.js";
import { plural, type Report } from "./report.js";
import { unzip } from "./unpack.js";

interface Worksheet {
  sheet: string;
  data: unknown[][];
}

export function checkCells(rows: number, columns: number, maxCells: number, report: Report): void {
  if (rows * columns <= maxCells) return;
  throw report.error(
    `${plural(rows, "row")} by ${plural(columns, "column")} make ${plural(rows * columns, "cell")}, and the limit is ` +
      `${plural(maxCells, "cell")}. Read fewer, or raise the option "maxCells"; a cell takes 8 bytes.`,
    "limit-exceeded",
  );
}

/**
 * Looks for what the library would hide. It blanks errors such as #DIV/0!, and it fills the rectangle up to the
 * farthest cell, so that one stray cell in a small file could exhaust memory.
 */
async function inspectSheets(bytes: Uint8Array, settings: TableSettings, report: Report): Promise<void> {
  const { files } = await unzip(bytes, (name) => /^xl\/worksheets\/[^/]+\.xml$/.test(name), settings.maxBytes, report);
  for (const file of files) {
    const xml = new TextDecoder().decode(file);
    const failed = /<c r="(\w+)"[^<>]* t="e"/.exec(xml)?.[1];
    if (failed)
      report.warn("error-cells", `Cells that show an error, such as ${failed} in one sheet, were read as blank.`);
    let [rows, columns] = [0, 0];
    for (const [, letters, row] of xml.matchAll(/\sr=["']([A-Z]*)(\d+)["']/g)) {
      let column = 0;
      for (let place = 0; place < letters.length; place++) column = 26 * column + letters.charCodeAt(place) - 64;
      [rows, columns] = [Math.max(rows, Number(row)), Math.max(columns, column)];
    }
    checkCells(rows, Math.max(1, columns), settings.maxCells, report);
  }
}

function cellText(cell: unknown): string {
  if (cell instanceof Date) return Number.isNaN(cell.getTime()) ? "" : cell.toISOString().replace("T00:00:00.000Z", "");
  if (typeof cell === "boolean") return cell ? "TRUE" : "FALSE";
  return typeof cell === "string" || typeof cell === "number" ? String(cell).trim() : "";
}

function chooseSheet(sheets: Worksheet[], wanted: string | undefined, report: Report): Worksheet {
  const names = sheets.map(({ sheet }) => sheet);
  if (wanted !== undefined) {
    const chosen =
      sheets.find(({ sheet }) => sheet.toLowerCase() === wanted.toLowerCase()) ??
      sheets.find((_, place) => String(place + 1) === wanted);
    if (chosen) return chosen;
    throw report.error(`There is no sheet "${wanted}". The sheets are ${quoteList(names, 20)}.`, "invalid-option");
  }
  // A cover sheet with a few lines of text is not a table.
  const tables = sheets.filter(({ data }) => data.filter((row) => row.filter(cellText).length > 1).length > 1);
  const chosen = tables.at(0) ?? sheets.find(({ data }) => data.length > 0);
  if (!chosen) throw report.error("The workbook is empty. Give one with a table.");
  const choice = `Read the sheet "${chosen.sheet}" of ${quoteList(names)}. The option "sheet" picks another.`;
  if (tables.length > 1) report.warn("several-sheets", choice);
  else if (sheets.length > 1) report.note(choice);
  return chosen;
}

/** One sheet of an xlsx workbook as a grid. */
export async function workbookGrid(bytes: Uint8Array, settings: TableSettings, report: Report): Promise<Grid> {
  await inspectSheets(bytes, settings, report);
  const { default: readWorkbook } = await import("read-excel-file/universal");
  let sheets: Worksheet[];
  try {
    sheets = await readWorkbook(bytes.slice().buffer);
  } catch {
    throw report.error("The workbook cannot be read. Save it again, or save the sheet as CSV.");
  }
  const { data } = chooseSheet(sheets, settings.sheet, report);
  return {
    rowBound: data.length,
    scan(visit) {
      for (let row = settings.skip ?? 0; row < data.length; row++) {
        if (!visit(data[row].map(cellText), row + 1)) return;
      }
    },
  };
}
