import { quoteOptions } from "../errors.js";
import type { Scale } from "../scale.js";

/** What a model assumes of its data. Without any of it, only checks that hold for every model are made. */
export interface ScreenSettings {
  /**
   * How answers follow from what is measured. `cumulative` answers rise with it, as in tests and questionnaires;
   * `unfolding` ones peak near the item; `votes` may run either way; `classes` have no order at all.
   */
  kind?: "cumulative" | "unfolding" | "votes" | "classes";
  /** Whether each unlinked group of people fits as well in a mirror. If not, a prior links them. Default: for votes. */
  mayMirror?: boolean;
  /** The one scale that the model gives all items. */
  scale?: Scale;
  /** Where the items also share their thresholds: the model to advise for items with scales of their own. */
  ownScalesModel?: string;
  /** Whether the model takes the answers as measurements, and not as categories. */
  continuous?: boolean;
  /** Items, from 0, whose answers are counts or unordered choices, so that their codes say nothing of a scale. */
  unrated?: readonly number[];
  /** As for `reverseItems`. Messages give the codes as they were before it. */
  reversal?: Readonly<Record<string, number>>;
  /** Where the data came from, which decides the options that cure a fault. Default `wide`. */
  source?: "wide" | "long" | "transposed" | "arrays";
  /** The names of the model's options, so that only those which it has are advised. */
  optionNames?: readonly string[];
}

export function adviseMissing(codes: readonly number[], { source, optionNames = [] }: ScreenSettings): string {
  if (source !== "arrays") return `read the data with ${quoteOptions({ missing: codes.map(String) })}`;
  return optionNames.includes("missingCode") ? `use ${quoteOptions({ missingCode: codes })}` : "give null in its place";
}
