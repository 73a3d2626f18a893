import Papa from "papaparse";
import { isLetter, isValue } from "./cells.js";
import type { SheetSettings } from "./options.js";
import type { Report } from "./report.js";

/** Rows of trimmed cells that can be gone through again and again, and need never be held all at once. */
export interface Grid {
  /** Calls `visit` with each row and its line from 1, until it returns false. */
  scan(visit: (cells: string[], line: number) => boolean): void;
  /** No fewer than the rows. */
  rowBound: number;
  delimiter?: string;
}

const SAMPLE_LINES = 100;
const SAMPLE_CHARACTERS = 200_000;
const QUOTED = String.raw`"[^"]*"`;

function countLines(text: string): number {
  let count = 1;
  for (let end = text.indexOf("\n"); end >= 0; end = text.indexOf("\n", end + 1)) count++;
  return count;
}

function lineStart(text: string, lines: number): number {
  let start = 0;
  for (let line = 0; line < lines && start < text.length; line++) start = text.indexOf("\n", start) + 1 || text.length;
  return start;
}

function firstLines(text: string): string {
  const end = lineStart(text, SAMPLE_LINES);
  return text.slice(0, end < SAMPLE_CHARACTERS ? end : lineStart(text, SAMPLE_LINES / 10));
}

/** Rewrites what the parser does not know: runs of spaces as a delimiter, and spaces before an opening quote. */
function tidy(text: string, delimiter: string): string {
  if (delimiter === " ") {
    return text.replace(new RegExp(`${QUOTED}|[ \t]+`, "g"), (match, start: number) => {
      if (match.startsWith('"')) return match;
      const isAtEdge = /^\n?$/.test(text.charAt(start - 1)) || /^[\r\n]?$/.test(text.charAt(start + match.length));
      return isAtEdge ? "" : " ";
    });
  }
  if (!text.includes(' "')) return text;
  return text.replace(new RegExp(`${QUOTED}| +`, "g"), (match, start: number) => {
    const opensCell = [delimiter, "\n", ""].includes(text.charAt(start - 1));
    return opensCell && match.startsWith(" ") ? "" : match;
  });
}

function parse(
  text: string,
  delimiter: string,
  visit: (cells: string[], line: number, broken: boolean) => boolean,
): void {
  let [line, lineEnd] = [1, text.indexOf("\n")];
  Papa.parse<string[]>(text, {
    delimiter,
    // A carriage return before it goes when the cell is trimmed, so mixed line ends do no harm.
    newline: "\n",
    // The fast mode would first split the whole text into lines.
    fastMode: false,
    step({ data, errors, meta }, parser) {
      for (let place = 0; place < data.length; place++) data[place] = data[place].trim();
      if (!visit(data, line, errors.length > 0)) parser.abort();
      for (; lineEnd >= 0 && lineEnd < meta.cursor; lineEnd = text.indexOf("\n", lineEnd + 1)) line++;
    },
  });
}

/** The share of rows that a delimiter cuts into the commonest number of cells, if that is two or more. */
function regularity(sample: string, delimiter: string): number {
  const counts = new Map<number, number>();
  let rows = 0;
  parse(tidy(sample, delimiter), delimiter, (cells, _line, broken) => {
    if (cells.length === 1 && cells[0] === "") return true;
    rows++;
    if (cells.length > 1 && !broken) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
    return true;
  });
  return Math.max(0, ...counts.values()) / Math.max(1, rows);
}

function detectDelimiter(sample: string, { unordered, isKey }: SheetSettings): string {
  // In a key, A|C means either answer.
  const isBarText = isKey && (/[\t;,]/.test(sample) || !sample.trim().includes("\n") || regularity(sample, "|") < 1);
  // A tie goes to the earlier one, as commas may be decimal marks.
  const [best, score] = (isBarText ? ["\t", ";", ","] : ["\t", ";", "|", ","])
    .map((delimiter) => [delimiter, regularity(sample, delimiter)] as const)
    .reduce((leader, entry) => (entry[1] > leader[1] ? entry : leader));
  // Labels hold spaces too, so spaces win only where values stand between them and nothing else parts the cells.
  const onlyDecimalCommas = best === "," && !/\D,|,\D|,\d+,/.test(sample);
  const hasValues = sample
    .split(/\s+/)
    .some((word) => word !== "" && (isValue(word) || word.startsWith('"') || (unordered && isLetter(word))));
  if (hasValues && (score < 0.3 || onlyDecimalCommas) && regularity(sample, " ") > Math.max(score, 0.4)) return " ";
  return score > 0 ? best : ",";
}

function namedDelimiter(name: string, report: Report): string {
  const delimiter = name === "tab" || name === "\\t" ? "\t" : name === "space" ? " " : name;
  if (/^[^"\r\n\uFEFF]$/.test(delimiter)) return delimiter;
  throw report.error(
    `The delimiter is ${JSON.stringify(name)}. Give one character, "tab" or "space".`,
    "invalid-option",
  );
}

function refuseOtherFormats(text: string, report: Report): void {
  const start = text.slice(0, 200).trimStart();
  if (/^<(!doctype|html|\?xml|table)/i.test(start)) {
    throw report.error("This is a web page or XML. Download the data file itself, or save it as CSV.", "unsupported");
  }
  if (/^(\[\s*[[{]|\{\s*")/.test(start))
    throw report.error("This is JSON. Save the table as CSV or xlsx.", "unsupported");
}

/** Text with any delimiter and line ends as a grid. */
export function delimitedGrid(given: string, settings: SheetSettings, report: Report): Grid {
  refuseOtherFormats(given, report);
  let text = /\r(?![\r\n])/.test(given) ? given.replace(/\r\n?/g, "\n") : given;
  if (text.endsWith("\u001A")) text = text.slice(0, -1);
  const declared = /^"?sep=(.)"?[,;\t ]*\r?\n/i.exec(text)?.[1];
  const skipped = Math.max(settings.skip ?? 0, declared === undefined ? 0 : 1);
  text = text.slice(lineStart(text, skipped));
  const named = settings.delimiter ?? declared;
  const delimiter = named === undefined ? detectDelimiter(firstLines(text), settings) : namedDelimiter(named, report);
  text = tidy(text, delimiter);
  return {
    delimiter,
    rowBound: countLines(text),
    scan(visit) {
      parse(text, delimiter, (cells, line, broken) => {
        if (!broken) return visit(cells, line + skipped);
        throw report.error(
          `Line ${line + skipped} has a quote that is not closed where its cell ends. Write a quote inside a cell as "".`,
        );
      });
    },
  };
}
