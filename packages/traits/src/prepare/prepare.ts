import {
  adviseReversal,
  type AnyResponses,
  findLabel,
  findLabels,
  findReversedItems,
  markAnswers,
  quoteList,
  refuseWords,
  reverseItems,
  type ScreenSettings,
  type SparseResponses,
  ThetakitError,
  toSparse,
  wordsOf,
} from "@thetakit/core";
import type { ItemFamily } from "@thetakit/items";
import type { Journal } from "@thetakit/mcmc";
import { findHeld, holdParameters, holdScales, recodeHeld } from "../bank/held.js";
import type { TraitData } from "../data.js";
import { createDesign } from "../design.js";
import { marginalMaximum } from "../methods/mml.js";
import { isForCounts, type ItemOptions, MOST_DRAWN_PEOPLE } from "../options.js";
import { countTraits, type Population, traitOfItem } from "../population/data.js";
import { describesPopulation } from "../population/options.js";
import { checkPopulationOptions, readPopulation } from "../population/read.js";
import { setStartingValues } from "../starts.js";
import { checkFamilies, directionOf } from "./check-families.js";
import { describeGroups, namedFamilies, type Offer, populationOptionsOf, suitingFamily } from "./families.js";
import { warnOfUnusedCategories } from "./odd-categories.js";
import { readScales } from "./scales.js";

/** Only a family without an order may have words as its answers. */
export function checkWords(observed: SparseResponses, families: readonly (ItemFamily | undefined)[]): void {
  refuseWords({ ...observed, items: observed.items.filter((_, item) => families[item] && !families[item].unordered) });
}

function reverse(
  data: TraitData,
  families: readonly ItemFamily[],
  references: ItemOptions["reverse"],
  journal: Journal,
): TraitData {
  const { observed, lowestCodes, categories } = data;
  const items = findLabels(observed.items, references ?? [], "reverse");
  if (items.length === 0) return data;
  const unfit = items
    .filter((item) => isForCounts(families[item]) || wordsOf(observed.answerLabels, observed.items[item]))
    .map((item) => observed.items[item]);
  if (unfit.length > 0) {
    throw new ThetakitError(
      "invalid-option",
      `reverse: The answers to ${quoteList(unfit)} are counts or words, which have no reverse. Leave them out of it.`,
    );
  }
  const reversal = Object.fromEntries(
    items.map((item) => [observed.items[item], 2 * lowestCodes[item] + categories[item] - 1]),
  );
  journal.note(`Reversed ${quoteList(Object.keys(reversal), 20)}. Results give their answers in the reversed codes.`);
  return { ...data, observed: reverseItems(observed, reversal), reversal };
}

function warnOfReversals(
  { observed, reversal, key = {}, population }: TraitData,
  families: readonly ItemFamily[],
  rises: boolean[],
  journal: Journal,
): void {
  const found = Array.from({ length: countTraits(population) }, (_, trait) =>
    findReversedItems(
      observed,
      rises.map((isRising, item) => isRising && traitOfItem(population, item) === trait),
    ),
  ).flat();
  if (found.length === 0) return;
  let cure = adviseReversal(observed.items, found, reversal);
  if (found.some((label) => Object.hasOwn(key, label))) cure = `Check their answers in "key"`;
  if (found.some((label) => isForCounts(families[observed.items.indexOf(label)]))) cure = "Count the opposite";
  journal.warn(
    "reversed-item",
    `The answers to ${quoteList(found, 20)} run against the other items${population?.scales ? " of their scale" : ""}, but the model has every item rise with ability. ${cure}, or leave them out.`,
  );
}

export function screenSettingsOf({ families }: Offer, data: TraitData): ScreenSettings {
  const unrated = families.filter((family) => isForCounts(family) || family.unordered).map(({ name }) => name);
  return {
    kind: "cumulative",
    unrated: [...data.families.keys()].filter((item) => unrated.includes(data.families[item])),
    reversal: data.reversal,
  };
}

export function prepare(
  offer: Offer,
  input: AnyResponses,
  options: ItemOptions,
  journal: Journal,
  method: string,
): TraitData {
  marginalMaximum.checkOptions(options, method, journal);
  const people = populationOptionsOf(offer, options);
  checkPopulationOptions(people, method, journal);
  const all = toSparse(input, { missingCode: options.missingCode, fewest: 2 });
  const { observed: given, population }: { observed: SparseResponses; population?: Population } = describesPopulation(
    people,
  )
    ? readPopulation(all, people, journal)
    : { observed: all };
  const held = people.fixItems ? findHeld(people.fixItems, offer.families, given.items, journal) : [];
  const marked: ReturnType<typeof recodeHeld> =
    options.key === undefined ? { responses: given } : markAnswers(given, options.key);
  const { responses: observed, key } = held.length > 0 ? recodeHeld(marked, held, journal) : marked;
  if (options.positive !== undefined) findLabel(observed.people, options.positive, "positive");
  const named = namedFamilies(offer, observed.items, options);
  for (const { place, family } of held)
    named[place] ??= offer.families.find(({ name }) => [name, `own:${name}`].includes(family.name));
  checkWords(observed, named);
  const scales = readScales({ observed, key }, named, options, journal);
  const families = named.map(
    (family, item) =>
      family ??
      suitingFamily(
        offer,
        observed.items[item],
        scales.categories[item],
        wordsOf(observed.answerLabels, observed.items[item]) !== undefined,
      ),
  );
  if (population && held.length > 0) {
    population.held = holdParameters(held, families, population);
    holdScales(observed, scales, families, held);
  }
  const names = families.map(({ name }) => name);
  if (!offer.choose) journal.note(`The families are ${describeGroups(observed.items, names)}.`);
  const summarizesAbilities = !(
    options.abilityDraws ?? observed.people.length * countTraits(population) <= MOST_DRAWN_PEOPLE
  );
  const data = reverse(
    {
      observed,
      families: names,
      ...scales,
      ...(key && { key }),
      ...(population && { population }),
      summarizesAbilities,
    },
    families,
    [...(options.reverse ?? []), ...held.filter(({ stored }) => stored.reversed).map(({ place }) => place)],
    journal,
  );

  warnOfUnusedCategories(data, families, journal);
  const whole = { ...data, ...(population && { population: { ...population, differing: undefined } }) };
  const design = createDesign({ families: offer.families, data: whole, options });
  setStartingValues(design, whole);
  checkFamilies(design);
  setStartingValues(design, whole);
  const directions = design.items.map((item) =>
    item.slots.every(({ isHeld }) => isHeld) ? Math.max(0, directionOf(item)) : directionOf(item),
  );
  for (const name of new Set(names.filter((_, item) => directions[item] < 0))) {
    journal.warn(
      "falling-family",
      `In the family "${name}", answers fall as ability rises, so high answers give low abilities. If that is not meant, check the signs in its formula.`,
    );
  }
  warnOfReversals(
    data,
    families,
    directions.map((direction) => direction > 0),
    journal,
  );
  return data;
}
