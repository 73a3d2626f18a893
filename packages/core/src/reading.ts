// How a file's cells became responses. A fit keeps this, so that new data are read the same way.
import type { VoteCodes } from "./vote-codes.js";

export type ColumnRole = "label" | "item" | "detail" | "count" | "total" | "empty" | "omitted";

/** What one column of a file was taken for. In a long table, `item` holds the items' labels and `response` the cells. */
export interface ColumnReading {
  name: string;
  role: ColumnRole | "response";
  /** The evidence, in a few words. */
  reason: string;
}

export interface StoredReading {
  layout?: "wide" | "long" | "transposed";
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
  /** Which of a person's several responses to an item counts. */
  repeats?: "first" | "last";
}
