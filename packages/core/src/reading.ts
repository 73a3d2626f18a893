// How a file's cells became responses. A fit keeps this, so that new data are read the same way.
import type { VoteCodes } from "./vote-codes.js";

/** What one column of a file was taken for. In a long table, `item` holds the items' labels and `response` the cells. */
export interface ColumnReading {
  name: string;
  role: "label" | "item" | "response" | "detail" | "count" | "total" | "empty" | "omitted";
  /** The evidence, in a few words. */
  reason: string;
}

export interface StoredReading {
  layout?: "wide" | "long" | "transposed";
  /** False for a file whose first line was data. */
  header?: boolean;
  /** A wide table's plain items are left out, as the responses list them. */
  columns?: readonly ColumnReading[];
  /** Cells that were named as missing. */
  missing?: readonly string[];
  /** Words that stand for 1, 2, 3, ... */
  answers?: readonly string[];
  /** Words that were named as a yea, or as a nay. */
  yeaWords?: readonly string[];
  nayWords?: readonly string[];
  /** The meaning of numbers, where they were read as votes. */
  codes?: VoteCodes;
  /** What became of a person's several rows, or several responses to an item. */
  repeats?: "first" | "last" | "all";
  /** Some cells were words, so `codes` give the meaning of the numbers that those became. */
  isInWords?: boolean;
  /** The cells were numbers whose meaning nobody named. As new data, they take the meaning that they had in the fit. */
  isUnnamed?: boolean;
}

const VOTES_NOTE = /^Read ([-\d., ]+) as yea and ([-\d., ]+) as nay(?:; ([-\d., ]+) as no vote)?\. /;
const MISSING_NOTE = /(?:^|: )Read (".*?")(?: and \d+ more)? as missing, as .*missing"? asks\.$/;
const WORDS_NOTE = /(?:^|: )Read (".*" as (?:\d+|missing))\.$/;
const TEXT = /"(?:[^"\\]|\\.)*"/g;

const textsIn = (list: string): string[] => (list.match(TEXT) ?? []).map((text) => JSON.parse(text) as string);

/** The words of a note such as `Read "Low" as 1; "High" as 2; "Skip" as missing.` Yes and no need no record. */
function wordsIn(list: string): Pick<StoredReading, "answers" | "missing"> {
  const parts = list.matchAll(new RegExp(`((?:${TEXT.source}(?:, )?)+)(?: and \\d+ more)? as (\\d+|missing)`, "g"));
  const byValue = new Map(Array.from(parts, ([, words, value]) => [Number(value), textsIn(words)]));
  const highest = Math.max(0, ...[...byValue.keys()].filter(Number.isFinite));
  // A word that nobody gave is lost, but keeps its place.
  const answers = Array.from({ length: highest }, (_, place) => byValue.get(place + 1)?.[0] ?? String(place + 1));
  return { ...(highest > 1 && !byValue.has(0) && { answers }), missing: byValue.get(NaN) };
}

/** A fit's reading. Fits of the first release have none, but their notes state its codes and words. */
export function readingOf({ reading, notes }: { reading?: StoredReading; notes: readonly string[] }): StoredReading {
  if (reading) return reading;
  const find = (pattern: RegExp): (string | undefined)[] =>
    notes.map((note) => pattern.exec(note)).findLast(Boolean) ?? [];
  const numbers = (list: string | undefined): number[] => list?.split(", ").map(Number) ?? [];
  const [, yea, nay, absent] = find(VOTES_NOTE);
  const { answers, missing = [] } = wordsIn(find(WORDS_NOTE)[1] ?? "");
  return {
    missing: [...textsIn(find(MISSING_NOTE)[1] ?? ""), ...missing],
    ...(answers && { answers }),
    ...(yea && { codes: { yea: numbers(yea), nay: numbers(nay), missing: numbers(absent), notInLegislature: [] } }),
  };
}
