import { quoteList, ThetakitError } from "./errors.js";

/** A person or item, by label or by index from 0. */
export type Reference = string | number;

export const fold = (text: string): string => text.normalize().toLowerCase();

/**
 * The index of a person or item. A label matches exactly, or else, in any case, as the whole or start of one label.
 * `what` names the option for the message; `dropped` lets the message say that a label was filtered out.
 */
export function findLabel(
  labels: readonly string[],
  reference: Reference,
  what: string,
  dropped: readonly string[] = [],
): number {
  if (typeof reference === "number") {
    if (Number.isInteger(reference) && reference >= 0 && reference < labels.length) return reference;
    throw new ThetakitError(
      "unknown-label",
      `${what}: ${reference} is not an index from 0 to ${labels.length - 1}. Give one in that range, or a label.`,
    );
  }
  const exact = labels.indexOf(reference);
  if (exact >= 0) return exact;
  const starts = (label: string): boolean => fold(label).startsWith(fold(reference));
  // Dropped labels compete too, or a name meant for a dropped person would silently pick a namesake.
  const candidates = [...new Set([...labels, ...dropped])].filter(starts);
  const whole = candidates.filter((label) => fold(label) === fold(reference));
  let matches = whole.length > 0 ? whole : candidates;
  if (dropped.includes(reference) || !matches.some((label) => labels.includes(label))) matches = [];
  if (matches.length === 1) return labels.indexOf(matches[0]);
  let problem: string;
  if (matches.length > 1) problem = `could be ${quoteList(matches)}. Give more of the label.`;
  else if (dropped.some(starts)) problem = "was dropped before the fit. Name another, or relax the filter.";
  else {
    const near = labels.filter((label) => fold(label).includes(fold(reference).slice(0, 3)));
    problem = `matches no label. Choose one such as ${quoteList(near.length > 0 ? near : labels)}.`;
  }
  throw new ThetakitError("unknown-label", `${what}: "${reference}" ${problem}`);
}

/** The index of the label that is the text, or else of the only one that is so in another case; otherwise -1. */
export function placeOfLabel(labels: readonly string[], text: string): number {
  const exact = labels.indexOf(text);
  if (exact >= 0) return exact;
  const alike = labels.filter((label) => fold(label) === fold(text));
  return alike.length === 1 ? labels.indexOf(alike[0]) : -1;
}

/** A command line parts a list at its commas. This puts together the pieces of a label that has commas of its own. */
export function rejoinLabels<Entry extends Reference>(
  entries: readonly Entry[],
  labels: readonly string[],
): (Entry | string)[] {
  const piecesOf = (label: string): string[] => label.split(",").map((piece) => piece.trim());
  const parted = labels.filter((label) => label.includes(","));
  const joined: (Entry | string)[] = [];
  for (let place = 0; place < entries.length;) {
    const whole = parted.find((label) => piecesOf(label).every((piece, step) => piece === entries[place + step]));
    joined.push(whole ?? entries[place]);
    place += whole === undefined ? 1 : piecesOf(whole).length;
  }
  return joined;
}

/**
 * The indices that labels, indices and ranges such as `q1:q20` name, each once, in the order given. A label must be
 * whole, in any case. `what` names the option for the message.
 */
export function findLabels(labels: readonly string[], references: readonly Reference[], what: string): number[] {
  const places = rejoinLabels(references, labels).flatMap((reference) => {
    if (typeof reference === "number") return findLabel(labels, reference, what);
    const whole = placeOfLabel(labels, reference);
    if (whole >= 0) return whole;
    const splits = Array.from(reference.matchAll(/:/g), ({ index }) => [
      reference.slice(0, index).trim(),
      reference.slice(index + 1).trim(),
    ]);
    for (const ends of splits) {
      const [first, last] = ends.map((end) => placeOfLabel(labels, end)).sort((left, right) => left - right);
      if (first >= 0) return Array.from({ length: last - first + 1 }, (_, step) => first + step);
    }
    const unknown = (splits.length === 1 && splits[0].find((end) => placeOfLabel(labels, end) < 0)) || reference;
    const near = labels.filter((label) => fold(label).includes(fold(unknown)));
    throw new ThetakitError(
      "unknown-label",
      `${what}: "${unknown}" matches no label. Give whole labels, such as ${quoteList(near.length > 0 ? near : labels)}, or a range as first:last.`,
    );
  });
  return [...new Set(places)];
}

/** A copy of the labels once checked, or `Person 1`, `Person 2`, ... where there are none. */
export function checkLabels(labels: readonly string[] | undefined, count: number, unit: "Person" | "Item"): string[] {
  if (!labels) return Array.from({ length: count }, (_, place) => `${unit} ${place + 1}`);
  if (labels.length !== count) {
    throw new ThetakitError(
      "invalid-data",
      `There are ${labels.length} ${unit.toLowerCase()} labels for ${count} in the data. Give one label for each.`,
    );
  }
  const texts = Array.from(labels, String);
  const places = new Map<string, number>();
  texts.forEach((label, place) => {
    const earlier = places.get(label);
    if (earlier !== undefined) {
      throw new ThetakitError(
        "invalid-data",
        `${unit} label "${label}" is used twice, at places ${earlier + 1} and ${place + 1}. Make the labels unique.`,
      );
    }
    places.set(label, place);
  });
  return texts;
}

/** Whether numbered labels run as a sort by text leaves them, with q10 before q2, and so out of their own order. */
export function isSortedAsText(labels: readonly string[]): boolean {
  const isRising = (compare: (first: string, second: string) => number): boolean =>
    labels.every((label, place) => place === 0 || compare(labels[place - 1], label) <= 0);
  const byText = isRising(new Intl.Collator("en").compare) || isRising((first, second) => Number(first > second));
  return byText && !isRising(new Intl.Collator("en", { numeric: true }).compare) && /\d/.test(labels.join(""));
}
