import { quoteList, ThetakitError } from "./errors.js";

/** A person or item, by label or by index from 0. */
export type Reference = string | number;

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
  const fold = (text: string): string => text.normalize().toLowerCase();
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
