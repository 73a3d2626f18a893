import { describeValue } from "@thetakit/core";
import type { Report } from "./report.js";
import { signature } from "./unpack.js";

const MARKS: [string, string][] = [
  ["\xEF\xBB\xBF", "utf-8"],
  ["\xFF\xFE\0\0", "utf-32le"],
  ["\0\0\xFE\xFF", "utf-32be"],
  ["\xFF\xFE", "utf-16le"],
  ["\xFE\xFF", "utf-16be"],
];
const WESTERN = "windows-1252";
const SAMPLE_CHARACTERS = 20_000;

function decoderFor(encoding: string): TextDecoder | undefined {
  try {
    return new TextDecoder(encoding);
  } catch {
    return undefined;
  }
}

function decodeAs(bytes: Uint8Array, encoding: string, report: Report): string {
  const decoder = decoderFor(encoding);
  if (!decoder) {
    throw report.error(
      `Cannot read the encoding "${encoding}". Name one such as utf-8, windows-1250 or macintosh, or save as UTF-8.`,
      "unsupported",
    );
  }
  // Without `stream`, Node 20 reads windows-1252 as Latin-1 and loses € and curly quotes.
  if (decoder.encoding === WESTERN) return decoder.decode(bytes, { stream: true });
  return decoder.decode(bytes);
}

/** Digits and delimiters have a zero byte in UTF-16, always on the same side. */
function unmarkedUtf16(bytes: Uint8Array): string | undefined {
  const sample = bytes.subarray(0, 2000);
  const zeros = [0, 0];
  sample.forEach((byte, place) => (zeros[place % 2] += byte === 0 ? 1 : 0));
  if (Math.max(...zeros) <= sample.length / 8 || Math.min(...zeros) > sample.length / 20) return undefined;
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}

function lineAt(text: string, place: number): number {
  let line = 1;
  for (let end = text.indexOf("\n"); end >= 0 && end < place; end = text.indexOf("\n", end + 1)) line++;
  return line;
}

/** The words with letters beyond ASCII. The numbers around them would drown what they say about the code page. */
function foreignWords(western: string): { start: number; word: string }[] {
  const words = [];
  const pattern = /[A-Za-z]{0,20}[\u0080-\uFFFF][A-Za-z\u0080-\uFFFF]{0,200}/y;
  const next = /[\u0080-\uFFFF]/g;
  for (let size = 0, found = next.exec(western); found && size < SAMPLE_CHARACTERS; found = next.exec(western)) {
    let start = found.index;
    while (start > found.index - 20 && /[A-Za-z]/.test(western.charAt(start - 1))) start--;
    pattern.lastIndex = start;
    const word = pattern.exec(western)?.[0] ?? found[0];
    words.push({ start, word });
    size += word.length;
    next.lastIndex = start + word.length;
  }
  return words;
}

async function decodeCodePage(bytes: Uint8Array, report: Report): Promise<string> {
  const western = decodeAs(bytes, WESTERN, report);
  const words = foreignWords(western);
  let encoding = WESTERN;
  // Western text has accents among plain letters. Runs of them, or symbols inside words, point to another code page.
  const odd = words.filter(({ word }) => /[\u0080-\u00FF]{3}|\p{L}[\u0080-\u009F¡-³¹-¿×÷]\p{L}/u.test(word));
  if (odd.length * 4 > words.length) {
    const { analyse } = await import("chardet");
    const sample = Uint8Array.from(
      words.flatMap(({ start, word }) => [...bytes.subarray(start, start + word.length), 32]),
    );
    encoding = analyse(sample).find(({ name }) => !name.startsWith("UTF") && decoderFor(name))?.name ?? WESTERN;
  }
  const text = encoding === WESTERN ? western : decodeAs(bytes, encoding, report);
  const example = foreignWords(text).at(0) ?? { start: 0, word: "" };
  report.warn(
    "encoding-guessed",
    `The text is not UTF-8. It was read as ${encoding}, which gives ${describeValue(example.word)} on line ` +
      `${lineAt(text, example.start)}. If that is wrong, set the option "encoding".`,
  );
  return text;
}

function isUtf8(bytes: Uint8Array): boolean {
  try {
    new TextDecoder("utf-8", { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}

function count(text: string, pattern: RegExp): number {
  return text.match(pattern)?.length ?? 0;
}

/** Bytes as text. A byte-order mark wins, then the encoding given, then UTF-8, and last a guess with a warning. */
export async function decodeBytes(bytes: Uint8Array, given: string | undefined, report: Report): Promise<string> {
  const start = signature(bytes);
  const known = MARKS.find(([mark]) => start.startsWith(mark))?.[1] ?? given ?? unmarkedUtf16(bytes);
  const text = decodeAs(bytes, known ?? "utf-8", report);
  if (text.includes("\0")) {
    throw report.error(`Line ${lineAt(text, text.indexOf("\0"))} holds binary data. Save the table as CSV or xlsx.`);
  }
  const damage = text.indexOf("\uFFFD");
  if (damage < 0 || isUtf8(bytes)) return text;
  const near = text.slice(Math.max(0, damage - SAMPLE_CHARACTERS), damage + SAMPLE_CHARACTERS);
  const isMostlyUtf8 = count(near, /[\u0080-\uFFFC]/g) > 2 * count(near, /\uFFFD/g);
  if (known === undefined && !isMostlyUtf8) return decodeCodePage(bytes, report);
  throw report.error(
    `Line ${lineAt(text, damage)} has bytes that are not ${known ?? "utf-8"}. Save the file again as UTF-8, ` +
      `or set the option "encoding".`,
  );
}
