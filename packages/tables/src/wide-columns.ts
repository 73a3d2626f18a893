// Sorts the columns of a wide table into labels, items and the rest, and reads the items.
import { type ColumnReading, quoteList } from "@thetakit/core";
import { AnswerReader } from "./answers.js";
import { isPersonName } from "./cells.js";
import { CHOICES_CURE } from "./choices.js";
import { profileOf } from "./columns/profile.js";
import { checkCounts, judgeColumns, type Verdicts } from "./columns/roles.js";
import { findWording } from "./columns/worded.js";
import { type Field, type Frame, numbersOf, readFields } from "./fields.js";
import { findLabels, isDistinct, type Labels, labelTexts } from "./labels.js";
import { findNeededPlaces, NEEDED_REASON } from "./needed-details.js";
import type { ResponseSettings } from "./options.js";
import { checkRepeatedNames, columnName, findPlace, findPlaces, pickPlaces } from "./pick.js";
import type { Sheet } from "./sheet.js";
import { dropSummaryRows } from "./summary-rows.js";
import { wordsCure } from "./words.js";

export class WideColumns {
  readonly frame: Frame;
  readonly reader: AnswerReader;
  readonly labels: Labels;
  /** By row. */
  readonly texts: string[];
  /** The responses of each item. */
  readonly items: Map<Field, Float64Array>;
  /** The columns that a model or a filter reads. One may also be the labels or the frequencies. */
  readonly needed: Field[];
  readonly #settings: ResponseSettings;
  /** The places that the options leave, each with its rank in their order. */
  readonly #wanted: Map<number, number>;
  readonly #verdicts: Verdicts = new Map();

  constructor(sheet: Sheet, settings: ResponseSettings) {
    const { frequencies, detailColumns = [] } = settings;
    const described = findPlaces(sheet, detailColumns, "detailColumns");
    const counting = frequencies === undefined ? [] : [findPlace(sheet, frequencies, "frequencies")];
    const needed = findNeededPlaces(sheet, settings);
    const wanted = new Set([...pickPlaces(sheet, settings), ...described, ...counting, ...needed]);
    const leading = findLeading(sheet, settings);
    this.#settings = settings;
    this.#wanted = new Map([...wanted].map((place, rank) => [place, rank]));
    this.frame = dropSummaryRows(readFields(sheet, [...new Set([...leading, ...wanted])], settings.maxCells, leading));
    this.needed = this.frame.fields.filter(({ place }) => needed.includes(place));
    this.#takeNamed(described, counting);
    const { vocabulary, outnumbered } = findWording(this.frame, this.#undecided(), settings);
    this.reader = new AnswerReader(this.frame, settings, vocabulary);
    this.labels = this.#takeLabels();
    this.#takeWords(outnumbered);
    this.texts = labelTexts(this.frame, this.labels.field, settings.transpose ? "Item" : "Person");
    this.items = this.#readItems();
  }

  withRole(...roles: ColumnReading["role"][]): Field[] {
    return this.frame.fields.filter((field) => roles.includes(this.#verdicts.get(field)?.role ?? "item"));
  }

  nameOf({ name }: Field, item: number): string {
    return this.frame.sheet.hasHeader ? name : `${this.#settings.transpose ? "Person" : "Item"} ${item + 1}`;
  }

  /** Every column but the plain items. */
  list(): ColumnReading[] {
    const { sheet, fields } = this.frame;
    const verdicts = new Map(fields.map((field) => [field.place, this.#verdicts.get(field)]));
    return sheet.names.flatMap((given, place): ColumnReading | [] => {
      const [name, verdict] = [columnName(sheet, place), verdicts.get(place)];
      if (verdict) return { name, ...verdict };
      const isOmitted = !this.#wanted.has(place) && (given !== "" || !sheet.hasHeader);
      return isOmitted ? { name, role: "omitted", reason: "left out by an option" } : [];
    });
  }

  #undecided(): Field[] {
    const rankOf = ({ place }: Field): number => this.#wanted.get(place) ?? -1;
    return this.withRole("item")
      .filter((field) => rankOf(field) >= 0)
      .sort((left, right) => rankOf(left) - rankOf(right));
  }

  /** The items of the fit for which these are new data. */
  #knownItems(): Set<string> {
    return new Set(this.#settings.transpose ? [] : this.#settings.fitted?.items);
  }

  #takeNamed(described: readonly number[], counting: readonly number[]): void {
    const { columns = [], layout } = (this.#settings.columns ? undefined : this.#settings.fitted?.reading) ?? {};
    const noItems = new Set(columns.filter(({ role }) => role !== "label" && role !== "item").map(({ name }) => name));
    for (const field of this.frame.fields) {
      const decide = (role: ColumnReading["role"], reason: string): unknown =>
        this.#verdicts.set(field, { role, reason });
      if (counting.includes(field.place)) decide("count", "named as the frequencies");
      else if (described.includes(field.place)) decide("detail", "named as a detail");
      else if (this.needed.includes(field)) decide("detail", NEEDED_REASON);
      else if (layout !== "long" && noItems.has(field.name)) decide("detail", "was no item in the fit");
    }
  }

  /** A needed column labels the people only where an option or its name says so. */
  #isPlainlyLabels(field: Field): boolean {
    const { personColumn, rowLabels } = this.#settings;
    if (personColumn !== undefined) return true;
    return rowLabels ? field === this.frame.fields[0] : isPersonName(field.name) && isDistinct(field);
  }

  #takeLabels(): Labels {
    const { frame, reader } = this;
    const known = this.#knownItems();
    const roles: ColumnReading["role"][] =
      this.#settings.fitted && this.#settings.personColumn === undefined ? ["item"] : ["item", "detail"];
    const open = new Set(this.withRole(...roles));
    const fields = frame.fields.filter((field) =>
      this.needed.includes(field) ? this.#isPlainlyLabels(field) : open.has(field) && !known.has(field.name),
    );
    // Without names, a fit's items are known only by their number.
    const fitted = this.#settings.fitted?.reading;
    const hasOnlyItems = fitted?.header === false && !fitted.columns?.length && !reader.isDescriptive(frame.fields[0]);
    const settings = hasOnlyItems
      ? { ...this.#settings, rowLabels: this.#settings.rowLabels ?? false }
      : this.#settings;
    const labels = findLabels(frame, fields, (field) => reader.isDescriptive(field), settings);
    if (labels.field) this.#verdicts.set(labels.field, { role: "label", reason: labels.reason });
    return labels;
  }

  /** Makes details of further ids, and of the columns whose words, or lack of them, set them apart from the items. */
  #takeWords(outnumbered: readonly Field[]): void {
    const { columns, unordered } = this.#settings;
    const known = this.#knownItems();
    const reasonOf = (field: Field): string | undefined => {
      if (this.reader.isDescriptive(field)) return "holds words that are no answers";
      if (this.labels.field && isPersonName(field.name)) return "is named as an id";
      return outnumbered.includes(field) ? "is not in the items' words" : undefined;
    };
    const names: string[] = [];
    for (const field of columns ? [] : this.#undecided()) {
      const reason = known.has(field.name) ? undefined : reasonOf(field);
      if (reason === undefined) continue;
      this.#verdicts.set(field, { role: "detail", reason });
      names.push(field.name);
    }
    const { report } = this.frame.sheet;
    if (this.#undecided().length === 0) {
      const words = names.length > 0 ? `; ${quoteList(names)} hold words` : "";
      const cure = unordered ? `Name the items in the option "columns".` : wordsCure(this.#settings);
      const other = words && !unordered ? ` ${CHOICES_CURE}` : "";
      throw report.error(`No column holds responses${words}. ${cure} Or check the option "delimiter".${other}`);
    }
    const cure = unordered || outnumbered.length > 0 ? ` The option "columns" changes this.` : "";
    if (names.length > 0) report.note(`Kept ${quoteList(names, 10)} as details, not as items.${cure}`);
  }

  #readItems(): Map<Field, Float64Array> {
    const { frame, reader, texts } = this;
    const { columns, transpose, fitted } = this.#settings;
    const fields = this.#undecided();
    const cells = transpose
      ? reader.read(fields, texts, [...texts.keys()])
      : fields.flatMap((field, item) => reader.read([field], [this.nameOf(field, item)]));
    const read = new Map(fields.map((field, item) => [field, cells[item]]));
    if (!columns && !fitted) this.#judgeNumbers(read);
    const items = new Set(this.#undecided());
    const places = Array.from(items, ({ place }) => place);
    checkRepeatedNames(frame.sheet, places);
    reader.noteWords();
    return new Map([...read].filter(([field]) => items.has(field)));
  }

  #judgeNumbers(read: ReadonlyMap<Field, Float64Array>): void {
    const { report } = this.frame.sheet;
    const { field, isGuessed } = this.labels;
    const profiles = Array.from(read, ([own, values]) => profileOf(own, values));
    if (field && isGuessed && this.#settings.frequencies === undefined && !this.#settings.transpose) {
      // Counts that happen to differ in every row would pass for ids, which rise.
      const ids = numbersOf(this.frame, field);
      if (ids.some((id, row) => id < ids[row - 1])) checkCounts([profileOf(field, ids)], profiles, report);
    }
    const details = this.needed.filter((own) => own !== field).map((own) => profileOf(own, numbersOf(this.frame, own)));
    for (const [own, verdict] of judgeColumns(profiles, details, this.#settings, report))
      this.#verdicts.set(own, verdict);
    if (this.#undecided().length === 0)
      throw report.error(`No column is left as an item. Name the items in the option "columns".`);
  }
}

/** The place of the column that may hold the labels, which picking the items does not take away. */
function findLeading(sheet: Sheet, { personColumn, omit = [] }: ResponseSettings): number[] {
  if (personColumn !== undefined) return [findPlace(sheet, personColumn, "personColumn")];
  const leading = sheet.names.findIndex((name, place) => name !== "" || sheet.sample.some((cells) => cells[place]));
  return findPlaces(sheet, omit, "omit").includes(leading) ? [] : [leading];
}
