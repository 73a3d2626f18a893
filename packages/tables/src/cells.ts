// What the text of one cell means.
import { NO_WORD as NO, YES_WORD as YES } from "@thetakit/core";

export type DecimalMark = "." | ",";

/** Blanks as R, Stata, SPSS, Python, SQL and Excel write them. */
const MISSING = /^(|\.|n\/?a|n\.a\.|<na>|nan|null|\\n|#n\/a|#null!)$/i;
/** These mean a blank among numbers, but may be meant as they stand among words. */
const MISSING_NUMBER = /^(\.[a-z]|[-–—?]|--|missing)$/i;

export { NO, YES };
export const ABSENT =
  /^(abstain(ed|s)?|abstention|absent|excused|present|paired|(not|non)[ _-]?voting|did[ _]?not[ _]?vote|not[ _]voted|no[ _]vote|nv|dnv)$/i;

/** Text that a spreadsheet would run, perhaps behind apostrophes that already guard it. */
export const FORMULA = /^'*(\s*[=+\-@]|[\t\r])/;

export const PLAIN_NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

const GROUPED = {
  ".": /^[+-]?[1-9]\d{0,2}([,' ’\u00A0\u202F]\d{3})+(\.\d*)?$/,
  ",": /^[+-]?[1-9]\d{0,2}([.' ’\u00A0\u202F]\d{3})+(,\d*)?$/,
};

export function isMissing(text: string): boolean {
  return MISSING.test(text);
}

export function isMissingNumber(text: string): boolean {
  return MISSING.test(text) || MISSING_NUMBER.test(text);
}

/** Takes off what only kept a spreadsheet from reading text as something else: `'=a` and `="007"`. */
export function cleanText(text: string): string {
  if (text.startsWith("'") && FORMULA.test(text)) return text.slice(1);
  if (text.startsWith('="') && /^="[^"]*"$/.test(text)) return text.slice(2, -1);
  return (text.includes("\r") ? text.replaceAll("\r\n", "\n") : text).normalize();
}

function parseUnusual(given: string, mark: DecimalMark | undefined): number {
  const text = given
    .replace(/[！-９]/g, (wide) => wide.normalize("NFKC"))
    .replace(/^'?[−-]/, "-")
    .replace(/^="(.*)"$/, "$1");
  if (/^[+-]?inf(inity)?$/i.test(text)) return text.startsWith("-") ? -Infinity : Infinity;
  let plain = text;
  if (mark && GROUPED[mark].test(text)) plain = text.replace(mark === "." ? /[^\d.+-]/g : /[^\d,+-]/g, "");
  if (mark === ",") plain = plain.includes(".") ? "" : plain.replace(",", ".");
  return PLAIN_NUMBER.test(plain) ? Number(plain) : NaN;
}

/** The number in a trimmed cell, or NaN. Marks between thousands count only once the decimal mark is known. */
export function parseNumber(text: string, mark: DecimalMark | undefined): number {
  if (text === "") return NaN;
  const value = Number(mark === "," ? (text.includes(".") ? NaN : text.replace(",", ".")) : text);
  // Number also reads 0x1F, 0b1 and 0o7, which are labels.
  if (!Number.isNaN(value)) return text.charCodeAt(1) > 57 && /^0[xob]/i.test(text) ? NaN : value;
  return parseUnusual(text, mark);
}

/** Whether a cell could be a response, and so is unlikely to be a name. */
export function isValue(text: string): boolean {
  const isNumber = !Number.isNaN(parseNumber(text, ".")) || !Number.isNaN(parseNumber(text, ","));
  return isNumber || isMissingNumber(text) || YES.test(text) || NO.test(text);
}

export function isLetter(text: string): boolean {
  return /^\p{L}$/u.test(text);
}

/** The decimal mark that most cells need. A cell such as 1,234, which is a number under both, has no say. */
export function detectDecimalMark(texts: Iterable<string>): DecimalMark | undefined {
  let lead = 0;
  for (const text of texts) {
    lead += Number(Number.isNaN(parseNumber(text, ","))) - Number(Number.isNaN(parseNumber(text, ".")));
  }
  return lead === 0 ? undefined : lead > 0 ? "." : ",";
}

/** A name without case, spaces or punctuation. */
export function foldName(name: string): string {
  return name.toLowerCase().replace(/[\s_.-]/g, "");
}

const PERSON_NAME =
  /^(id|pid|uid|icpsr|name|label|rownames?|row|unnamed:0|(response|case)id|(person|respondent|subject|participant|student|examinee|legislator|member|senator|justice|judge|voter|user)(id|name|no)?)$/;

/** The words of a name, in lower case: `roll_call_id` and `rollCallId` give the same three. */
export function nameParts(name: string): string[] {
  return name
    .replace(/(?<=\p{Ll})\p{Lu}/gu, " $&")
    .toLowerCase()
    .split(/[^\p{L}]+/u)
    .filter(Boolean);
}

export function isPersonName(name: string): boolean {
  return PERSON_NAME.test(foldName(name));
}
