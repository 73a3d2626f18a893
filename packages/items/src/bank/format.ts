// An item bank as it is stored. Every later release must read format 1 as this one does.
import type { ColumnReading, StoredReading } from "@thetakit/core";

export const BANK_FORMAT = "thetakit-bank";
export const BANK_VERSION = 1;

/** A normal distribution of the trait: the prior of EAP and MAP scores. */
export interface BankPopulation {
  mean: number;
  sd: number;
}

/** What answers mean, for all items of a bank or for one. An item's own are added to the bank's. */
export interface StoredAnswers {
  /** The code that each word stands for. Case and spacing do not matter. A number may be listed to recode it. */
  words?: Readonly<Record<string, number>>;
  /** Numbers and words that mean no answer. */
  missing?: readonly (string | number)[];
}

export interface StoredItem extends StoredAnswers {
  label: string;
  /** The name of a standard family, such as `grm`, or of one that is handed to `loadBank`. */
  family: string;
  parameters: Readonly<Record<string, number | readonly number[]>>;
  /** Default: as many as the family or the lengths of the parameters imply. Counts have none. */
  categories?: number;
  /** The lowest code that can be given. Default: 0 for counts and for two categories, and else 1. */
  lowestCode?: number;
  /** The right answers. They are marked 1, and any other 0. */
  key?: readonly (string | number)[];
  /** Whether the highest code is the first category. */
  reversed?: boolean;
  /** The trait that it measures, in a bank of several. */
  scale?: string;
  /** Its topic, by which an adaptive test can be balanced. */
  content?: string;
  /** Its wording, for an app to show. */
  text?: string;
}

export interface StoredFile extends Pick<StoredReading, "layout" | "header" | "repeats"> {
  /** The columns that were no items of a wide file. */
  columns?: readonly Omit<ColumnReading, "reason">[];
}

/** The contents of a `bank.json`. */
export interface StoredBank extends StoredAnswers {
  format: typeof BANK_FORMAT;
  version: number;
  /** Default: standard normal. */
  population?: BankPopulation;
  /** The populations of those scales that have their own. */
  scales?: Readonly<Record<string, BankPopulation>>;
  /** Where the bank came from, and what its user should know. */
  notes?: readonly string[];
  /** How the fitted file was laid out, so that the command line reads new ones alike. */
  file?: StoredFile;
  items: readonly StoredItem[];
}
