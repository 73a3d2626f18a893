// The output files of GGUM2004.
import { describeValue, ThetakitError } from "@thetakit/core";
import type { GgumItem } from "../items.js";

interface Line {
  line: string;
  /** How many fields it has. */
  length: number;
  /** The number in a field, counted from 1. */
  field: (place: number) => number;
}

/** The lines that hold a word. */
function linesWith(text: string, word: RegExp, clean = (line: string): string => line): Line[] {
  const given: unknown = text;
  const lines = (typeof given === "string" ? given : "").split(/\r\n?|\n/).flatMap((line, row) => {
    if (!word.test(line)) return [];
    const fields = clean(line).replaceAll("=", "= ").trim().split(/\s+/);
    const field = (place: number): number => {
      const found = fields.at(place - 1) ?? "";
      // Fortran fills a field with asterisks when its number does not fit, and may write an exponent with D.
      if (/^\*+$/.test(found)) return NaN;
      const value = Number(found.replace(/d/i, "e"));
      if (found !== "" && Number.isFinite(value)) return value;
      throw new ThetakitError(
        "invalid-file",
        `Line ${row + 1} has ${describeValue(found)} as field ${place}, where GGUM2004 writes a number. Give its output unchanged.`,
      );
    };
    return [{ line, length: fields.length, field }];
  });
  if (lines.length > 0) return lines;
  throw new ThetakitError(
    "invalid-file",
    `No line has ${word.source}. Give the text of FT16F001 for items, or of FT17F001 for people.`,
  );
}

export interface Ggum2004Item extends GgumItem {
  standardErrors: Omit<GgumItem, "label">;
}

/** Thresholds that are listed together, and the number of items that stand before them. */
interface Block {
  after: number;
  lines: Line[];
}

/** Thresholds that all items share need not name an item, and then lack the first two fields. */
const thresholdField = ({ length, field }: Line, place: number): number => field(length < 8 ? place - 2 : place);

/** The GUM fixes every slope at 1, so its lines end with the location's standard error. */
const hasSlope = ({ length }: Line): boolean => length > 8;

function splitLines(text: string): { items: Line[]; blocks: Block[] } {
  const [items, blocks]: [Line[], Block[]] = [[], []];
  for (const line of linesWith(text, /ITEM#|THRESHOLD#/)) {
    const last = blocks.at(-1);
    if (!line.line.includes("THRESHOLD#")) items.push(line);
    else if (last?.after === items.length && !startsAgain(last.lines, line)) last.lines.push(line);
    else blocks.push({ after: items.length, lines: [line] });
  }
  return { items, blocks };
}

function startsAgain([first]: readonly Line[], line: Line): boolean {
  const numberOf = (entry: Line): string | undefined => /THRESHOLD#\s*=?\s*(\d+)/.exec(entry.line)?.[1];
  return numberOf(line) !== undefined && numberOf(line) === numberOf(first);
}

function blocksByItem(items: readonly Line[], blocks: readonly Block[]): readonly Block[] {
  if (items.length > 0 && blocks.length === items.length) return blocks;
  // One list after the first of several items with slopes is a file that was cut short.
  const isShared = blocks.length === 1 && ([0, items.length].includes(blocks[0].after) || !items.some(hasSlope));
  if (items.length > 0 && isShared) return items.map(() => blocks[0]);
  throw new ThetakitError(
    "invalid-file",
    `The ITEM# lines number ${items.length} and the lists of thresholds ${blocks.length}, where GGUM2004 writes one list ` +
      "for each item or one for all. Give the whole of FT16F001.",
  );
}

/** The items in the text of GGUM2004's output file FT16F001. A slope that the model fixes is 1, with NaN as its error. */
export function parseGgum2004Items(text: string): Ggum2004Item[] {
  const { items, blocks } = splitLines(text);
  const locations = items.map(({ field }) => [field(6), field(8)]);
  return blocksByItem(items, blocks).map(({ lines }, place) => {
    const [item, [location, locationError]] = [items[place], locations[place]];
    const [slope, slopeError] = hasSlope(item) ? [item.field(10), item.field(12)] : [1, NaN];
    // A list begins with the fixed zero.
    const free = thresholdField(lines[0], 6) === 0 ? lines.slice(1) : lines;
    const column = (field: number): number[] => free.map((line) => thresholdField(line, field));
    return {
      label: `Item ${place + 1}`,
      discrimination: slope,
      location,
      thresholds: column(6),
      standardErrors: { discrimination: slopeError, location: locationError, thresholds: column(8) },
    };
  });
}

const MOST_PERSON_NUMBER = 999_999;

/** The scores in the text of FT17F001, one row per person number from 1. People whom it left out get NaN. */
export function parseGgum2004People(text: string): { person: number; estimate: number; sd: number }[] {
  const rows: ReturnType<typeof parseGgum2004People> = [];
  for (const { line, field } of linesWith(text, /THETA *=/, (line) => line.replaceAll("#", ""))) {
    const person = field(2);
    if (!Number.isInteger(person) || person < 1 || person > MOST_PERSON_NUMBER) {
      throw new ThetakitError(
        "invalid-file",
        `The line ${describeValue(line)} has no person number from 1 to ${MOST_PERSON_NUMBER}. Give FT17F001 unchanged.`,
      );
    }
    while (rows.length < person) rows.push({ person: rows.length + 1, estimate: NaN, sd: NaN });
    rows[person - 1] = { person, estimate: field(4), sd: field(6) };
  }
  return rows;
}
