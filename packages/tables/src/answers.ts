import { type AnswerLabels, describeValue, quoteList, quoteOptions, type StoredReading } from "@thetakit/core";
import { ABSENT, type DecimalMark, isLetter, isMissingNumber, NO, parseNumber, PLAIN_NUMBER, YES } from "./cells.js";
import {
  areKnownAsWords,
  CHOICES_CURE,
  codeWords,
  findChoiceColumns,
  knownWords,
  reportChoices,
  type Sighting,
} from "./choices.js";
import { blankCodes, type Field, type Frame, mapTexts, markFor, missingCodes } from "./fields.js";
import type { ResponseSettings } from "./options.js";
import { plainWord, type Vocabulary } from "./vocabulary.js";
import { namedVotes, wordsCure } from "./words.js";

/** The numbers that stand for a no and a yes in words. They must mean the same to whatever then decodes the numbers. */
export function codesOfWords({ yea, nay, fitted, isBinary }: ResponseSettings): [no: number, yes: number] {
  const stored = isBinary && (yea ?? nay) === undefined ? fitted?.reading : undefined;
  if (stored?.codes && !stored.answers && !stored.isInWords) return [stored.codes.nay[0], stored.codes.yea[0]];
  if (namedVotes({ yea, nay }).length === 0) return [0, 1];
  const [no, yes] = [nay, yea].map((votes) => [votes ?? []].flat().find((vote) => typeof vote === "number"));
  return [no ?? (yes === 0 ? -1 : 0), yes ?? (no === 1 ? 2 : 1)];
}

/** Turns columns into responses, and remembers which words it read as what. */
export class AnswerReader {
  readonly #frame: Frame;
  readonly #settings: ResponseSettings;
  readonly #vocabulary: Vocabulary;
  readonly #votes: [no: number, yes: number];
  readonly #scale: Map<string, number>;
  readonly #isCode: (cell: string | number) => boolean;
  readonly #words = new Map<number, Set<string>>();
  readonly #labels = new Map<string, string[]>();
  readonly #sightings: Sighting[] = [];
  #choiceColumns: Set<Field> | undefined;

  constructor(frame: Frame, settings: ResponseSettings, vocabulary: Vocabulary) {
    const { answers = [], yeaWords = [], nayWords = [], missing = [] } = vocabulary;
    this.#frame = frame;
    this.#settings = settings;
    this.#vocabulary = vocabulary;
    this.#votes = codesOfWords(settings);
    this.#scale = new Map([
      ...answers.map((word, place) => [plainWord(word), place + 1] as const),
      ...yeaWords.map((word) => [plainWord(word), this.#votes[1]] as const),
      ...nayWords.map((word) => [plainWord(word), this.#votes[0]] as const),
    ]);
    this.#isCode = missingCodes({ ...settings, missing: [...(settings.missing ?? []), ...missing] });
  }

  /** What the cells were taken to mean, once all are read. */
  reading(): StoredReading {
    const { answers, yeaWords = [], nayWords = [], missing: words = [] } = this.#vocabulary;
    const { missing: named = [], yea, nay, fitted, repeats } = this.#settings;
    const missing = [...new Set([...named, ...words])];
    const hasWords = [...this.#words.keys()].some((value) => !Number.isNaN(value));
    return {
      ...(!this.#frame.sheet.hasHeader && { header: false }),
      ...(missing.length > 0 && { missing }),
      ...(answers && { answers }),
      ...(yeaWords.length + nayWords.length > 0 && { yeaWords, nayWords }),
      ...(repeats && { repeats }),
      ...(hasWords && { isInWords: true }),
      isUnnamed: !hasWords && (yea ?? nay ?? fitted) === undefined,
    };
  }

  /** Whether a column is words that are not answers, such as names or parties. A few slips do not make it so. */
  isDescriptive(field: Field): boolean {
    const { cells } = field;
    if (cells instanceof Float64Array) return false;
    if (this.#settings.unordered) {
      this.#choiceColumns ??= findChoiceColumns(this.#frame.fields, this.#settings);
      if (this.#choiceColumns.has(field)) return false;
    }
    const meanings = this.#meanings(new Set(cells), ".");
    let [answers, others] = [0, 0];
    for (const cell of cells) {
      const meaning = meanings.get(cell) ?? parseNumber(cell, ",");
      if (!Number.isNaN(meaning)) answers++;
      else if (!meanings.has(cell)) others++;
    }
    // Bands of age such as 10-11 may stand beside single years.
    return others > 4 * answers || 5 * cells.filter((cell) => /^\d+ ?[-–] ?\d+$/.test(cell)).length > cells.length;
  }

  /**
   * The responses in columns whose rows belong to these items, with NaN for a missing one. Without `itemOfRow`, all
   * belong to the first.
   */
  read(fields: readonly Field[], items: readonly string[], itemOfRow?: ArrayLike<number>): Float64Array[] {
    const mayHoldWords =
      fields.some(({ cells }) => !(cells instanceof Float64Array)) ||
      items.some((item) => knownWords(this.#settings, item)?.length);
    if (this.#settings.unordered && mayHoldWords) return this.#readChoices(fields, items, itemOfRow);
    return fields.map((field) => this.#readValues(field));
  }

  /** The words of the items that were read as choices. */
  answerLabels(): { answerLabels?: AnswerLabels } {
    return this.#labels.size > 0 ? { answerLabels: Object.fromEntries(this.#labels) } : {};
  }

  #readChoices(fields: readonly Field[], items: readonly string[], itemOfRow?: ArrayLike<number>): Float64Array[] {
    const columns = fields.map(({ cells }) =>
      cells instanceof Float64Array ? Array.from(cells, (value) => (Number.isNaN(value) ? "" : String(value))) : cells,
    );
    const seen = items.map(() => new Map<string, Sighting>());
    for (const cells of columns) {
      cells.forEach((word, row) => {
        const item = itemOfRow?.[row] ?? 0;
        const sighting = seen[item].get(word);
        if (sighting) sighting.count++;
        else seen[item].set(word, { word, item: items[item], line: this.#frame.lines[row], count: 1 });
      });
    }
    const meanings = seen.map((sightings, item) => this.#codeItem(items[item], sightings));
    return columns.map((cells) => {
      const values = new Float64Array(cells.length);
      for (let row = 0; row < cells.length; row++) values[row] = meanings[itemOfRow?.[row] ?? 0].get(cells[row]) ?? NaN;
      return values;
    });
  }

  /** An item whose answers all have a value keeps those values. Any other gets a code for each of its words. */
  #codeItem(item: string, sightings: ReadonlyMap<string, Sighting>): Map<string, number> {
    const mark = this.#frame.sheet.mark ?? ".";
    const values = this.#meanings(new Set(sightings.keys()), mark);
    const given = [...sightings.values()].filter(({ word }) => !this.#isCode(word) && !isMissingNumber(word));
    const texts = given.map(({ word }) => word);
    const hasValue = (text: string): boolean => values.has(text) && Math.abs(values.get(text) ?? 0) !== Infinity;
    const isPlain = texts.every(hasValue) && !areKnownAsWords(texts, knownWords(this.#settings, item));
    for (const [text, value] of values) if (isPlain || !texts.includes(text)) this.#remember(text, value, mark);
    if (isPlain || texts.length === 0) return values;
    const { words, codes } = codeWords(texts);
    this.#labels.set(item, words);
    for (const sighting of given) this.#sightings.push(sighting);
    return codes;
  }

  #remember(text: string, value: number, mark: DecimalMark): void {
    if (text === "" || parseNumber(text, mark) === value) return;
    this.#words.set(value, (this.#words.get(value) ?? new Set<string>()).add(text));
  }

  /** Any text without a value is an error. */
  #readValues(field: Field): Float64Array {
    const { sheet, lines } = this.#frame;
    const { cells, name } = field;
    const values = cells instanceof Float64Array ? cells : this.#readTexts(field, cells);
    const infinite = values.findIndex((value) => Math.abs(value) === Infinity);
    // Texts were matched one by one, as a missing code of 0 must not take the 0 that "no" has become.
    if (infinite < 0) return cells instanceof Float64Array ? blankCodes(values, sheet, this.#settings) : values;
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
    reportChoices(this.#sightings, this.#frame.sheet.report);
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
            `number or a yes or no. ${this.#cureOfWords(cells, meanings)}${isLetter(text) ? ` ${CHOICES_CURE}` : ""}`,
        );
      }
      if (Number.isNaN(value) || Number.isNaN(parseNumber(text, mark))) this.#remember(text, value, mark);
    }
    return mapTexts(cells, meanings);
  }

  #cureOfWords(cells: readonly string[], meanings: ReadonlyMap<string, number>): string {
    const strays = cells.filter((cell) => !meanings.has(cell));
    const blanking = quoteOptions({ missing: [...new Set(strays)].slice(0, 5) });
    const known = this.#settings.fitted?.reading.answers;
    if (known) {
      return `The fit knows only ${quoteList(known, 11)}. If this is a further answer, fit again with all of them in the option "answers". Otherwise correct it, or if it means no answer use ${blanking}.`;
    }
    if (10 * strays.length < cells.length || this.#scale.size > 0)
      return `Correct it, name it in the option "answers", "omit" the column, or if it means no answer use ${blanking}.`;
    const words = [...new Set(cells)].filter((cell) => !isMissingNumber(cell));
    return `The column holds ${quoteList(words, 11)}. ${wordsCure(this.#settings, words)} Or "omit" the column.`;
  }

  #isVote(text: string): boolean {
    return !this.#vocabulary.answers && this.#scale.has(plainWord(text));
  }

  /** The value of each text that has one. */
  #meanings(texts: ReadonlySet<string>, mark: DecimalMark): Map<string, number> {
    // R writes T and F, but an F beside an M is not an answer.
    const isLogical = [...texts].every((text) => /^[tf]$/i.test(text) || isMissingNumber(text) || this.#isCode(text));
    // "Present" and "absent" are no vote beside yeas and nays, but alone they are the answers themselves.
    const hasVotes =
      this.#settings.fitted !== undefined ||
      [...texts].some((text) => YES.test(text) || NO.test(text) || PLAIN_NUMBER.test(text) || this.#isVote(text));
    const meanings = new Map<string, number>();
    for (const text of texts) {
      const number = (this.#scale.size > 0 ? this.#scale.get(plainWord(text)) : undefined) ?? parseNumber(text, mark);
      if (this.#isCode(text) || (!this.#isVote(text) && this.#isCode(number))) meanings.set(text, NaN);
      else if (!Number.isNaN(number)) meanings.set(text, number);
      else if (isMissingNumber(text) || (hasVotes && ABSENT.test(text))) meanings.set(text, NaN);
      else if (isLogical) meanings.set(text, this.#votes[Number(text.toLowerCase() === "t")]);
      else if (!this.#vocabulary.answers && (YES.test(text) || NO.test(text)))
        meanings.set(text, this.#votes[Number(YES.test(text))]);
    }
    return meanings;
  }
}
