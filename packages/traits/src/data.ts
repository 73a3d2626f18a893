import type { SparseResponses, StoredKey } from "@thetakit/core";
import type { Population } from "./population/data.js";

/** Answers after any key and reversal, with what the engine must know of each item. */
export interface TraitData {
  observed: SparseResponses;
  /** By item: the name of its family. */
  families: readonly string[];
  /** By item: the code of its first category, and their number. For counts, 0 and one more than the highest seen. */
  lowestCodes: Int32Array;
  categories: Int32Array;
  /** Absent where people are one normal crowd. */
  population?: Population;
  /** How the answers were marked and reversed, so that new ones can be read alike. */
  key?: StoredKey;
  reversal?: Record<string, number>;
  /** Whether a fit keeps only summaries of the abilities, and not their draws. */
  summarizesAbilities?: boolean;
}

/** As much of the data as it takes to weigh answers. */
export type CodedAnswers = Pick<TraitData, "observed" | "lowestCodes" | "categories" | "population">;

const counted = new WeakMap<TraitData, readonly Float64Array[]>();

/** How many answers each item has in each of its categories. The result is remembered, so do not change it. */
export function countCategories(data: TraitData): readonly Float64Array[] {
  const known = counted.get(data);
  if (known) return known;
  const { observed, lowestCodes, categories } = data;
  const counts = Array.from(categories, (length) => new Float64Array(length));
  const { columns, answers } = observed;
  for (let cell = 0; cell < answers.length; cell++) counts[columns[cell]][answers[cell] - lowestCodes[columns[cell]]]++;
  counted.set(data, counts);
  return counts;
}
