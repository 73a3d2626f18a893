import {
  type Column,
  describeValue,
  parseOptions,
  quoteList,
  type StoredReading,
  type Table,
  type Warning,
} from "@thetakit/core";
import { isMissing, isMissingNumber, NO, parseNumber, YES } from "./cells.js";
import { open } from "./decode.js";
import { blankCodes, type Field, type Frame, mapTexts, markFor, missingCodes, readFields } from "./fields.js";
import { type ReadTableOptions, tableOptions, type TableSettings } from "./options.js";
import { pickPlaces } from "./pick.js";
import { Report } from "./report.js";
import { type Sheet, toSheet } from "./sheet.js";
import type { Content } from "./unpack.js";

/** A table as read from a file. */
export interface TableFile extends Table {
  name?: string;
  /** The file's line for each row, from 1. */
  lines: Int32Array;
  /** Any missing codes, which a fit keeps for new data. */
  reading?: StoredReading;
  /** What the reader assumed. */
  notes: string[];
  warnings: Warning[];
}

const DECORATED_NUMBER = /^(-?[$€£¥]\s?-?[\d.,]+|-?[\d.,]+\s?[%$€£]|\([\d.,]+\)|[\d.,]+-)$/;

/** Yes, YES and yes would be three levels of a factor, so the first spelling stands for all. */
function unifyCase(words: readonly string[], name: string, report: Report): Map<string, string> {
  const first = new Map<string, string>();
  if (!words.every((word) => YES.test(word) || NO.test(word))) return first;
  for (const word of words.toReversed()) first.set(word.toLowerCase(), word);
  if (first.size < words.length) report.note(`Read ${quoteList(words)} in "${name}" without regard to case.`);
  return new Map(words.map((word) => [word, first.get(word.toLowerCase()) ?? word]));
}

function typeTexts(frame: Frame, field: Field, texts: string[], settings: TableSettings): Column["values"] {
  const { report } = frame.sheet;
  const isCode = missingCodes(settings);
  const distinct = new Set(texts);
  const blanks = new Set([...distinct].filter((text) => isMissing(text) || isCode(text)));
  const words = [...distinct].filter((text) => !blanks.has(text));
  const spelled = [...blanks].filter((text) => text !== "");
  if (spelled.length > 0) report.note(`Read ${quoteList(spelled)} as missing.`);
  if (words.every((word) => /^(true|false)$/i.test(word))) {
    return texts.map((text) => (blanks.has(text) ? null : text.toLowerCase() === "true"));
  }
  const mark = markFor(frame, field, distinct, settings);
  const strays = new Set(words.filter((word) => Number.isNaN(parseNumber(word, mark)) && !isMissingNumber(word)));
  if (strays.size === 0) {
    return blankCodes(
      mapTexts(texts, new Map(words.map((word) => [word, parseNumber(word, mark)]))),
      frame.sheet,
      settings,
    );
  }
  const strayCells = texts.reduce((count, text) => count + Number(strays.has(text)), 0);
  const hasNumbers = words.some((word) => !Number.isNaN(parseNumber(word, mark)));
  if (hasNumbers && strayCells * 4 <= texts.length) {
    const row = texts.findIndex((text) => strays.has(text));
    report.warn(
      "text-among-numbers",
      `"${field.name}" was read as text, because line ${frame.lines[row]} has ${describeValue(texts[row])} among ` +
        `numbers. Correct the cell, or name it in the option "missing".`,
    );
  }
  if (words.every((word) => !strays.has(word) || DECORATED_NUMBER.test(word)) && strayCells * 4 > texts.length) {
    const [example] = strays;
    report.warn(
      "text-among-numbers",
      `"${field.name}" was read as text, because of cells such as ${describeValue(example)}. Save it as plain numbers.`,
    );
  }
  const spelling = unifyCase(words, field.name, report);
  return texts.map((text) => (blanks.has(text) ? null : (spelling.get(text) ?? text)));
}

/** A field as numbers, as booleans, or as text with null for a blank. */
export function toColumn(frame: Frame, field: Field, settings: TableSettings): Column {
  const { name, cells } = field;
  if (cells instanceof Float64Array) return { name, values: blankCodes(cells, frame.sheet, settings) };
  return { name, values: typeTexts(frame, field, cells, settings) };
}

export function tableOf(sheet: Sheet, settings: TableSettings, places = pickPlaces(sheet, settings)): TableFile {
  const frame = readFields(sheet, places, settings.maxCells);
  const columns = frame.fields.map((field) => toColumn(frame, field, settings));
  const renamed = [...sheet.repeated.values()].flat().filter((place) => places.includes(place));
  if (renamed.length > 0) {
    const names = quoteList(renamed.map((place) => sheet.names[place]));
    sheet.report.warn("repeated-names", `The header repeats a name, so these columns are called ${names}.`);
  }
  const { name, notes, warnings } = sheet.report;
  const reading = settings.missing && { missing: settings.missing };
  return {
    columns,
    ...(name !== undefined && { name }),
    ...(reading && { reading }),
    lines: frame.lines,
    notes,
    warnings,
  };
}

/** The cells just as they are spelled. */
export function textTableOf(sheet: Sheet, settings: TableSettings): TableFile {
  const places = pickPlaces(sheet, settings);
  const { fields, lines } = readFields(sheet, places, settings.maxCells, places);
  const { notes, warnings } = sheet.report;
  return { columns: fields.map(({ name, cells }) => ({ name, values: cells })), lines, notes, warnings };
}

/**
 * Reads delimited text or an xlsx workbook, packed or not. A column of numbers is a `Float64Array` with NaN for a
 * blank; any other holds text or booleans with null for a blank.
 */
export async function readTable(content: Content, options: ReadTableOptions = {}): Promise<TableFile> {
  const settings = parseOptions(tableOptions, options);
  const report = new Report(settings.name);
  return tableOf(await toSheet(await open(content, settings, report), settings, report), settings);
}
