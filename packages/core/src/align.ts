import { quoteList, quoteOptions, ThetakitError } from "./errors.js";
import type { Responses } from "./responses.js";
import { isSparse, moveColumns, type SparseResponses } from "./sparse.js";
import { wordsOf } from "./words.js";

export interface AlignOptions {
  /** Match by place instead of by label, as suits bare rows. Default false. */
  byPlace?: boolean;
  /** Labels that may be present although they are not wanted, such as those of items that a fit dropped. */
  ignore?: readonly string[];
}

/** For each of the fit's items, its column in the new responses. */
export function findSources(
  given: readonly string[],
  items: readonly string[],
  { byPlace = false, ignore = [] }: AlignOptions,
): (number | undefined)[] {
  if (byPlace) {
    if (given.length === items.length) return [...items.keys()];
    throw new ThetakitError(
      "invalid-data",
      `The new rows have ${given.length} cells, but the fit has ${items.length} items. Fill missing cells with null.`,
    );
  }
  const known = new Set([...items, ...ignore]);
  const unknown = given.filter((label) => !known.has(label));
  if (unknown.length > 0) {
    throw new ThetakitError(
      "unknown-label",
      `The fit has no item ${quoteList(unknown)}. Label items as the fitted ones, such as ${quoteList(items, 3)}, or leave out such columns with ${quoteOptions({ omit: unknown.slice(0, 20) })}.`,
    );
  }
  const columns = new Map(given.map((label, column) => [label, column]));
  return items.map((label) => columns.get(label));
}

/** A copy of new responses with a fit's items as its columns. An absent item is missing; an unknown one is an error. */
export function alignItems(given: SparseResponses, items: readonly string[], options?: AlignOptions): SparseResponses;
export function alignItems(given: Responses, items: readonly string[], options?: AlignOptions): Responses;
export function alignItems(
  given: Responses | SparseResponses,
  items: readonly string[],
  options: AlignOptions = {},
): Responses | SparseResponses {
  const width = given.items.length;
  const sources = findSources(given.items, items, options);
  const worded = sources.flatMap((column, item) => {
    const words = column === undefined ? undefined : wordsOf(given.answerLabels, given.items[column]);
    return words ? [[items[item], words] as const] : [];
  });
  const { people, personDetails } = given;
  const frame = {
    people,
    items,
    ...(personDetails && { personDetails }),
    ...(worded.length > 0 && { answerLabels: Object.fromEntries(worded) }),
  };
  if (isSparse(given)) return { ...frame, ...moveColumns(given, sources) };
  const values = new Float64Array(given.people.length * items.length).map((_, cell) => {
    const column = sources[cell % items.length];
    return column === undefined ? NaN : given.values[Math.floor(cell / items.length) * width + column];
  });
  return { ...frame, values };
}
