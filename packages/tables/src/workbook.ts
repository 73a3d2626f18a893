import { quoteList } from "@thetakit/core";
import type { Grid } from "./delimited.js";
import type { TableSettings } from "./options.js";
import { plural, type Report } from "./report.js";
import { unzip } from "./unpack.js";
import { addressOf } from "./workbook/address.js";
import { warnOfCells } from "./workbook/cell-warnings.js";
import { findFarCells, withoutCells } from "./workbook/far-cells.js";
import { applyMerges } from "./workbook/merges.js";
import { chooseSheet, listSheets, type Worksheet } from "./workbook/sheets.js";

export function checkCells(rows: number, columns: number, maxCells: number, report: Report): void {
  if (rows * columns <= maxCells) return;
  throw report.error(
    `${plural(rows, "row")} by ${plural(columns, "column")} make ${plural(rows * columns, "cell")}, and the limit is ` +
      `${plural(maxCells, "cell")}. Read fewer, or raise the option "maxCells"; a cell takes 8 bytes.`,
    "limit-exceeded",
  );
}

function cellText(cell: unknown): string {
  if (cell instanceof Date) {
    // A time is stored as a share of a day, which can fall a millisecond short.
    const time = cell.getTime();
    const rounded = (time + 1) % 1000 === 0 ? time + 1 : time;
    return Number.isNaN(time) ? "" : new Date(rounded).toISOString().replace("T00:00:00.000Z", "");
  }
  if (typeof cell === "boolean") return cell ? "TRUE" : "FALSE";
  return typeof cell === "string" || typeof cell === "number" ? String(cell).trim() : "";
}

async function orRefuse<Result>(reading: Promise<Result>, report: Report): Promise<Result> {
  try {
    return await reading;
  } catch {
    throw report.error("The workbook cannot be read. Save it again, or save the sheet as CSV.");
  }
}

/** The workbook to hand to the library: the same bytes, unless the sheet has far cells to take out. */
async function withoutFarCells(
  bytes: Uint8Array,
  parts: ReadonlyMap<string, Uint8Array>,
  { name, path = "", survey }: Worksheet,
  maxCells: number,
  report: Report,
): Promise<Uint8Array> {
  const { addresses, corner } = findFarCells(survey);
  if (corner.row * corner.column > maxCells) {
    throw report.error(
      `The sheet "${name}" reaches to ${addressOf(corner)}, which makes ${plural(corner.row * corner.column, "cell")}, ` +
        `and the limit is ${plural(maxCells, "cell")}. Delete what lies outside the table, or raise the option "maxCells".`,
      "limit-exceeded",
    );
  }
  const part = parts.get(path);
  if (addresses.length === 0 || !part) return bytes;
  report.warn(
    "far-cells",
    `Left out ${plural(addresses.length, "lone cell")} far from the table: ${quoteList(addresses)}. ` +
      "Delete such cells, or move them into the table.",
  );
  const { zipSync } = await import("fflate");
  return zipSync({ ...Object.fromEntries(parts), [path]: withoutCells(part, addresses) }, { level: 0 });
}

/** One sheet of an xlsx workbook as a grid. */
export async function workbookGrid(bytes: Uint8Array, settings: TableSettings, report: Report): Promise<Grid> {
  const { files: parts } = await unzip(bytes, (name) => /\.(xml|rels)$/.test(name), settings.maxBytes, report);
  const { sheets, awaitsCalculation } = await orRefuse(listSheets(parts), report);
  const sheet = chooseSheet(sheets, settings.sheet, report);
  warnOfCells(sheet.survey, awaitsCalculation, settings, report);
  const trimmed = await withoutFarCells(bytes, parts, sheet, settings.maxCells, report);
  const { readSheet } = await import("read-excel-file/universal");
  const values = await orRefuse(readSheet(trimmed.slice().buffer, sheet.number), report);
  const rows = values.map((cells) => cells.map(cellText));
  const start = settings.skip ?? 0;
  applyMerges(rows, sheet.survey.merges, { start, hasHeader: settings.header !== false }, report);
  return {
    rowBound: rows.length,
    scan(visit) {
      for (let row = start; row < rows.length; row++) {
        if (!visit([...rows[row]], row + 1)) return;
      }
    },
  };
}
