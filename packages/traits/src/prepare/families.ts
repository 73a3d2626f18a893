// Which family each item has.
import { findLabels, quoteList, ThetakitError } from "@thetakit/core";
import type { ItemFamily } from "@thetakit/items";
import { type FamilyChoice, isForCounts } from "../options.js";
import type { PopulationOptions } from "../population/options.js";

/** A model's families. `choose` gives the one for all items; without it, each item has its own. */
export interface Offer {
  families: readonly ItemFamily[];
  choose?(options: object): ItemFamily;
  /** The names of the model's own options. */
  ownOptions?: readonly string[];
}

/** An option that a model defines for itself keeps the meaning that the model gives it. */
export function populationOptionsOf({ ownOptions = [] }: Offer, options: object): PopulationOptions {
  return Object.fromEntries(Object.entries(options).filter(([name]) => !ownOptions.includes(name)));
}

const refuse = (message: string): ThetakitError => new ThetakitError("invalid-option", `families: ${message}`);

/** Lists of items with their family's name. An empty list stands for all other items. */
function readChoice(choice: FamilyChoice, families: readonly ItemFamily[]): [string[], string][] {
  if (typeof choice !== "string") return Object.entries(choice).map(([items, name]) => [[items], name]);
  const groups: [string[], string][] = [];
  let waiting: string[] = [];
  for (const piece of choice
    .split(",")
    .map((text) => text.trim())
    .filter(Boolean)) {
    const sign = piece.lastIndexOf("=");
    if (sign >= 0) {
      groups.push([[...waiting, piece.slice(0, sign).trim()], piece.slice(sign + 1).trim()]);
      waiting = [];
    } else if (waiting.length === 0 && families.some(({ name }) => name === piece.toLowerCase()))
      groups.push([[], piece]);
    else waiting.push(piece);
  }
  if (waiting.length === 0) return groups;
  const names = quoteList(
    families.map(({ name }) => name),
    Infinity,
  );
  throw refuse(
    `${quoteList(waiting)} has no family. Write "${waiting.join(",")}=${families[0].name}", with one of ${names}.`,
  );
}

function findFamily(families: readonly ItemFamily[], name: string): ItemFamily {
  const family = families.find((candidate) => candidate.name.toLowerCase() === name.toLowerCase());
  if (family) return family;
  throw refuse(
    `There is no family "${name}". Choose one of ${quoteList(
      families.map((known) => known.name),
      Infinity,
    )}.`,
  );
}

/** By item, the family that the options give it, if any. Of two that name an item, the later holds. */
export function namedFamilies(
  offer: Offer,
  items: readonly string[],
  options: { families?: FamilyChoice },
): (ItemFamily | undefined)[] {
  let rest = offer.choose?.(options);
  const named = new Map<number, ItemFamily>();
  for (const [references, name] of readChoice(options.families ?? "", offer.families)) {
    const family = findFamily(offer.families, name);
    if (references.length === 0) rest = family;
    for (const item of findLabels(items, references, "families")) named.set(item, family);
  }
  return items.map((_, item) => named.get(item) ?? rest);
}

/** Items of such a family must have one scale. */
export function sharesScale({ parameters }: ItemFamily): boolean {
  return Object.values(parameters).some(
    ({ shared, length }) => shared && length !== undefined && typeof length !== "number",
  );
}

/** The first family that suits an item for which none was named. */
export function suitingFamily({ families }: Offer, label: string, categories: number, isWorded: boolean): ItemFamily {
  const family = families.find(
    (candidate) =>
      !isForCounts(candidate) &&
      !sharesScale(candidate) &&
      (candidate.categories ?? categories) === categories &&
      (candidate.unordered ?? !isWorded),
  );
  if (family) return family;
  throw refuse(
    `No family is a plain choice for "${label}", which has ${categories} categories. Name one, as in "${label}=${families[0].name}".`,
  );
}

/** Such as `3pl for "q1" to "q20"; gpcm for "q21"`. */
export function describeGroups(labels: readonly string[], kinds: readonly string[]): string {
  return [...new Set(kinds)]
    .map((kind) => {
      const own = labels.filter((_, item) => kinds[item] === kind);
      const isRun = own.length > 2 && kinds.lastIndexOf(kind) - kinds.indexOf(kind) === own.length - 1;
      return `${kind} for ${isRun ? `"${own[0]}" to "${own[own.length - 1]}"` : quoteList(own)}`;
    })
    .join("; ");
}
