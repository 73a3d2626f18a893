// What the dense and the sparse form of responses both build on.
import type { Dropped, Warning } from "./errors.js";
import type { StoredReading } from "./reading.js";
import type { Table } from "./table.js";

/** Words by item label: an item's code `k` stands for its word at `k - 1`. An item that is not named holds numbers. */
export type AnswerLabels = Readonly<Record<string, readonly string[]>>;

/** People by items, with labels. */
export interface Responses {
  people: readonly string[];
  items: readonly string[];
  /** Row by row: the cell of a person and an item is at `person * items.length + item`. `NaN` is missing. */
  values: Float64Array;
  /** The items whose answers were words or letters. */
  answerLabels?: AnswerLabels;
  /** One row per person, such as party and state. */
  personDetails?: Table;
  /** One row per item, such as date and description. */
  itemDetails?: Table;
  /** How a reader made these from a file. A fit keeps it for new data. */
  reading?: StoredReading;
  /** What a reader assumed. A fit repeats these, and the warnings and drops below. */
  notes?: readonly string[];
  warnings?: readonly Warning[];
  dropped?: readonly Dropped[];
}
