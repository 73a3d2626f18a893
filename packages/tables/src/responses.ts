import { parseOptions, type Responses, type SparseResponses } from "@thetakit/core";
import { open } from "./decode.js";
import { joinDetails } from "./join.js";
import { findLongColumns } from "./long-columns.js";
import { readLong } from "./long.js";
import { type ReadResponsesOptions, responseOptions, type ResponseSettings } from "./options.js";
import { Report } from "./report.js";
import { type Sheet, toSheet } from "./sheet.js";
import type { Content } from "./unpack.js";
import { readWide } from "./wide.js";

/** With `isSparse`, a long table gives its observed cells alone. */
export function responsesOf(sheet: Sheet, settings: ResponseSettings): Responses;
export function responsesOf(sheet: Sheet, settings: ResponseSettings, isSparse: boolean): Responses | SparseResponses;
export function responsesOf(sheet: Sheet, settings: ResponseSettings, isSparse = false): Responses | SparseResponses {
  const { fitted } = settings;
  const isTurned =
    fitted?.reading.layout === "transposed" &&
    sheet.sample.some((cells) => cells.some((cell) => fitted.items.includes(cell))) &&
    !fitted.items.some((item) => sheet.names.includes(item));
  const own =
    isTurned && sheet.sample.length <= fitted.items.length
      ? { ...settings, transpose: settings.transpose ?? true }
      : settings;
  const roles = findLongColumns(sheet, own);
  return roles ? readLong(sheet, roles, own, isSparse) : readWide(sheet, own);
}

export function withDetails<Data extends Omit<Responses, "values">>(data: Data, settings: ResponseSettings): Data {
  return joinDetails(joinDetails(data, "people", settings.personDetails), "items", settings.itemDetails);
}

/**
 * Reads people by items from a wide table (one row per person) or a long one (person, item, response).
 * Numbers stay as they are, and yes and no become 1 and 0. `notes` says what was assumed.
 */
export async function readResponses(content: Content, options: ReadResponsesOptions = {}): Promise<Responses> {
  const settings = parseOptions(responseOptions, options);
  const report = new Report(settings.name);
  const responses = responsesOf(await toSheet(await open(content, settings, report), settings, report), settings);
  return withDetails({ ...responses, notes: report.notes, warnings: report.warnings }, settings);
}
