import { quoteList, ThetakitError } from "./errors.js";
import type { Responses } from "./responses.js";

export interface AlignOptions {
  /** Match by place instead of by label, as suits bare rows. Default false. */
  byPlace?: boolean;
  /** Labels that may be present although they are not wanted, such as those of items that a fit dropped. */
  ignore?: readonly string[];
}

/** A copy of new responses with a fit's items as its columns. An absent item is missing; an unknown one is an error. */
export function alignItems(given: Responses, items: readonly string[], options: AlignOptions = {}): Responses {
  const { byPlace = false, ignore = [] } = options;
  const width = given.items.length;
  if (byPlace) {
    if (width === items.length) return { people: given.people, items, values: given.values.slice() };
    throw new ThetakitError(
      "invalid-data",
      `The new rows have ${width} cells, but the fit has ${items.length} items. Fill missing cells with null.`,
    );
  }
  const known = new Set([...items, ...ignore]);
  const unknown = given.items.filter((label) => !known.has(label));
  if (unknown.length > 0) {
    throw new ThetakitError(
      "unknown-label",
      `The fit has no item ${quoteList(unknown)}. Remove such columns, or label them as the fitted ones, such as ${quoteList(items, 3)}.`,
    );
  }
  const columns = new Map(given.items.map((label, column) => [label, column]));
  const sources = items.map((label) => columns.get(label));
  const values = new Float64Array(given.people.length * items.length).map((_, cell) => {
    const column = sources[cell % items.length];
    return column === undefined ? NaN : given.values[Math.floor(cell / items.length) * width + column];
  });
  return { people: given.people, items, values };
}
