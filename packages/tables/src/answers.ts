import { describeValue, quoteList } from "@thetakit/core";
import { ABSENT, type DecimalMark, isMissingNumber, NO, parseNumber, PLAIN_NUMBER, YES } from "./cells.js";
import { blankCodes, type Field, type Frame, mapTexts, markFor, missingCodes } from "./fields.js";
import type { ResponseSettings } from "./options.js";

/** Turns columns into responses, and remembers which words it read as what. */
export class AnswerReader {
  readonly #frame: Frame;
  readonly #settings: ResponseSettings;
  readonly #scale: Map<string, number>;
  readonly #isCode: (cell: string) => boolean;
  readonly #words = new Map<number, Set<string>>();

  constructor(frame: Frame, settings: ResponseSettings) {
    this.#frame = frame;
    this.#settings = settings;
    this.#scale = new Map(settings.answers?.map((word, place) => [word.trim().normalize().toLowerCase(), place + 1]));
    this.#isCode = missingCodes(settings);
  }

  /** Whether a column is words that are not answers, such as names or parties. A few slips do not make it so. */
  isDescriptive({ cells }: Field): boolean {
    if (cells instanceof Float64Array) return false;
    const meanings = this.#meanings(new Set(cells), ".");
    let [answers, others] = [0, 0];
    for (const cell of cells) {
      const meaning = meanings.get(cell) ?? parseNumber(cell, ",");
      if (!Number.isNaN(meaning)) answers++;
      else if (!meanings.has(cell)) others++;
    }
    return others > 4 * answers;
  }

  /** A column's responses, with NaN for a missing one. Any other text is an error. */
  read(field: Field): Float64Array {
    const { sheet, lines } = this.#frame;
    const { cells, name } = field;
    const values = cells instanceof Float64Array ? cells : this.#readTexts(field, cells);
    const infinite = values.findIndex((value) => Math.abs(value) === Infinity);
    if (infinite < 0) return blankCodes(values, sheet, this.#settings);
    throw sheet.report.error(
      `Line ${lines[infinite]} has an infinite value in "${name}". Correct it or leave it blank.`,
    );
  }

  /** Notes the words that were read so far. */
  noteWords(): void {
    const parts = Array.from(
      this.#words,
      ([value, words]) => `${quoteList([...words])} as ${Number.isNaN(value) ? "missing" : value}`,
    );
    if (parts.length > 0) this.#frame.sheet.report.note(`Read ${parts.join("; ")}.`);
  }

  #readTexts(field: Field, cells: string[]): Float64Array {
    const distinct = new Set(cells);
    const mark = markFor(this.#frame, field, distinct, this.#settings);
    const meanings = this.#meanings(distinct, mark);
    for (const text of distinct) {
      const value = meanings.get(text);
      if (value === undefined) {
        throw this.#frame.sheet.report.error(
          `Line ${this.#frame.lines[cells.indexOf(text)]} has ${describeValue(text)} in "${field.name}", which is not a ` +
            `number or a yes or no. Correct it, name it in the option "missing" or "answers", or "omit" the column.`,
        );
      }
      if (text !== "" && Number.isNaN(parseNumber(text, mark))) {
        this.#words.set(value, (this.#words.get(value) ?? new Set<string>()).add(text));
      }
    }
    return mapTexts(cells, meanings);
  }

  /** The value of each text that has one. */
  #meanings(texts: ReadonlySet<string>, mark: DecimalMark): Map<string, number> {
    // R writes T and F, but an F beside an M is not an answer.
    const isLogical = [...texts].every((text) => /^[tf]$/i.test(text) || isMissingNumber(text) || this.#isCode(text));
    // "Present" and "absent" are no vote beside yeas and nays, but alone they are the answers themselves.
    const hasVotes = [...texts].some((text) => YES.test(text) || NO.test(text) || PLAIN_NUMBER.test(text));
    const meanings = new Map<string, number>();
    for (const text of texts) {
      const number = this.#scale.get(text.toLowerCase()) ?? parseNumber(text, mark);
      if (this.#isCode(text)) meanings.set(text, NaN);
      else if (!Number.isNaN(number)) meanings.set(text, number);
      else if (isMissingNumber(text) || (hasVotes && ABSENT.test(text))) meanings.set(text, NaN);
      else if (isLogical) meanings.set(text, Number(text.toLowerCase() === "t"));
      else if (this.#scale.size === 0 && (YES.test(text) || NO.test(text))) meanings.set(text, Number(YES.test(text)));
    }
    return meanings;
  }
}
