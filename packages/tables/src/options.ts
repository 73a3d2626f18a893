import {
  type AnswerLabels,
  type GivenOptions,
  option,
  type Option,
  type ParsedOptions,
  type StoredReading,
  type TableInput,
} from "@thetakit/core";

// V8 cannot hold a text of more than about 536 million characters.
const LONGEST_TEXT = 530_000_000;

export const decodeOptions = {
  name: { ...option.text("The file's name, for messages"), flag: "none" } as Option<string | undefined>,
  encoding: option.text("The text's encoding, such as windows-1250 (default: detected)"),
  maxBytes: option.integer("The largest file, packed or unpacked", { min: 1, max: LONGEST_TEXT, default: 400_000_000 }),
};

export const tableOptions = {
  ...decodeOptions,
  sheet: option.text("The sheet of a workbook, by name or by number from 1"),
  delimiter: option.text('What separates cells: one character, "tab" or "space" (default: detected)'),
  decimal: option.choice("The decimal mark (default: detected)", [".", ","]),
  skip: option.integer("Lines to skip above the header (default: titles are detected)", { min: 0 }),
  header: option.boolean("Whether the first row names the columns (default: detected)"),
  missing: option.texts("More codes that mean a missing cell, such as -99"),
  columns: option.texts("The only columns to read, by name or as a range such as q1:q10"),
  omit: option.texts("Columns to leave out, by name or as a range"),
  maxCells: option.integer("The most cells that a table may have", { min: 1, default: 50_000_000 }),
};

function detailsOption(description: string): Option<TableInput | undefined> {
  return option.custom<TableInput>(description, {
    expects: "a table",
    accepts: (value) => typeof value === "object" && value !== null,
    flag: "table",
  });
}

/** Options that say how people and items are laid out in a table. */
export const layoutOptions = {
  layout: option.choice("One row per person, or one per response (default: detected)", ["wide", "long"]),
  personColumn: option.text("The column that labels people; in a long table, several may (default: detected)"),
  itemColumn: option.text(
    "The column that labels items in a long table, or several that do so together, parted by commas",
  ),
  responseColumn: option.text("The column of responses in a long table"),
  rowLabels: option.boolean("Whether a wide table has a column of labels (default: detected)"),
  transpose: option.boolean("The wide table has one row per item and one column per person"),
  frequencies: option.text("The column of a wide table that counts the people who gave each row's answers"),
  repeats: option.choice(
    "Which of a person's several rows, or responses to one item, counts. In a wide table, all makes each row a person",
    ["first", "last", "all"],
  ),
  detailColumns: option.texts("Columns of a wide table that describe its rows and hold no responses"),
  answers: option.texts("Answers in words, lowest first; they are read as 1, 2, 3, ..."),
};

/** These have no flags: a model or a fit sets them, as the codes of words must never pass for an ordered scale. */
const choiceOptions = {
  unordered: {
    ...option.boolean("Read letters and words as choices, which become codes with answerLabels"),
    flag: "none",
  } as Option<boolean | undefined>,
  knownItems: option.custom<AnswerLabels>(
    "With unordered: the items of a fit, each with the words known of it, if any",
    {
      expects: "an object with a list of words for each item label",
      accepts: (value) =>
        typeof value === "object" &&
        value !== null &&
        Object.values(value).every((words) => Array.isArray(words) && words.every((word) => typeof word === "string")),
      flag: "none",
    },
  ),
};

/** What is known of the fit for which new data are read. */
export interface FittedReading {
  items: readonly string[];
  reading: StoredReading;
}

/** These have no flags either: `readingFor` sets them from a model, its options and a fit. */
const modelOptions = {
  missingCode: {
    ...option.numberOrNumbers("A model's option of this name, which adds to the missing codes"),
    flag: "none",
  } as Option<number | readonly number[] | undefined>,
  test: {
    ...option.boolean("With votes: the cells are right and wrong answers, or any other yes and no"),
    flag: "none",
  } as Option<boolean | undefined>,
  neededDetails: {
    ...option.texts("Details of the people that a model or a filter reads, in the data or in a table beside them"),
    flag: "none",
  } as Option<readonly string[] | undefined>,
  fitted: option.custom<FittedReading>("The items and the reading of the fit for which these are new data", {
    expects: "an object with items and a reading",
    accepts: (value) =>
      Array.isArray((value as Partial<FittedReading> | null)?.items) && "reading" in (value as object),
    flag: "none",
  }),
};

type Votes = number | string | readonly (number | string)[];

function votesOption(description: string): Option<Votes | undefined> {
  return option.custom<Votes>(description, {
    expects: "a code or a word, or a list of them",
    accepts: (value) =>
      [value].flat().every((code) => Number.isFinite(code) || (typeof code === "string" && code !== "")),
    flag: "numbers",
  });
}

export const responseOptions = {
  ...tableOptions,
  ...layoutOptions,
  ...choiceOptions,
  personDetails: detailsOption("A table about the people, joined by label"),
  itemDetails: detailsOption("A table about the items, joined by label"),
};

/** Every option of the readers that is not itself a data file. */
export const readerOptions = {
  ...responseOptions,
  ...modelOptions,
  yea: votesOption("Codes or words of a yea, or of a right answer (default: detected)"),
  nay: votesOption("Codes or words of a nay, or of a wrong answer (default: detected)"),
  sharedItems: option.boolean("Whether a label that is in several files names one item (default: detected)"),
  dropPresidents: option.boolean("Leave out presidents, whose votes are announced positions"),
  mergeSwitchers: option.boolean("Make one row of each member who changed party"),
};

export type DecodeOptions = GivenOptions<typeof decodeOptions>;
export type ReadTableOptions = GivenOptions<typeof tableOptions>;
export type ReadResponsesOptions = GivenOptions<typeof responseOptions>;
export type ReaderOptions = GivenOptions<typeof readerOptions>;

export type DecodeSettings = ParsedOptions<typeof decodeOptions>;
export type TableSettings = ParsedOptions<typeof tableOptions>;
/** What finding the rows, cells and header needs. `isKey` marks a file of right answers. */
export type SheetSettings = TableSettings &
  Partial<Pick<ReaderSettings, "unordered" | "fitted" | "personColumn" | "itemColumn" | "responseColumn">> & {
    isKey?: boolean;
  };
/** `isBinary` says that the cells must come out as yes and no. */
export type ResponseSettings = ParsedOptions<typeof responseOptions> &
  Partial<Pick<ReaderSettings, "test" | "fitted" | "yea" | "nay" | "neededDetails">> & { isBinary?: boolean };
export type ReaderSettings = ParsedOptions<typeof readerOptions>;
