import {
  type Option,
  option,
  type OptionSchema,
  type ParsedOptions,
  quoteList,
  recodeOptions,
  scaleOptions,
} from "@thetakit/core";
import type { ItemFamily } from "@thetakit/items";
import { marginalMaximum } from "./methods/mml.js";
import { populationOptions } from "./population/options.js";
import { priorOptions } from "./priors.js";

export const MOST_CATEGORIES = 128;
/** 160 MB of draws in a default run. */
export const MOST_DRAWN_PEOPLE = 5000;

/** Families by item, as `q1:q20=3pl,q21:q25=gpcm` or as `{ "q1:q20": "3pl" }`. */
export type FamilyChoice = string | Readonly<Record<string, string>>;

function familiesOption(names: readonly string[]): Option<FamilyChoice | undefined> {
  return option.custom<FamilyChoice>(
    `Each item's family, as in "q1:q20=3pl,q21,q25=gpcm". A name alone is for all other items, and the default is the first that suits an item's categories: ${names.join(", ")}.`,
    {
      expects: `items and their families, as in "q1:q20=${names[0]}". The families are ${quoteList(names, Infinity)}`,
      accepts: (value) =>
        typeof value === "string" ||
        (typeof value === "object" &&
          value !== null &&
          !Array.isArray(value) &&
          Object.values(value).every((name) => typeof name === "string")),
      flag: "text",
    },
  );
}

const categoryOptions = {
  categories: option.integer(
    "The levels of a scale that all items share. The default gives each item its own, up to its highest code.",
    {
      min: 2,
      max: MOST_CATEGORIES,
    },
  ),
};

const mirrorOptions = {
  positive: option.reference("A person who is to lie above 0, where the data leave the direction of the scale open."),
};

const methodOptions = {
  ...marginalMaximum.options,
  maxIterations: option.integer("For every method but mcmc: the most iterations.", { min: 1 }),
  abilityDraws: option.boolean(
    `Keep draws of the abilities, not just their summaries. The default is to, up to ${MOST_DRAWN_PEOPLE} abilities.`,
  ),
  targetRate: option.number(
    "For the samplers hamiltonian and nuts: the acceptance rate that warm-up aims at. Default: 0.9, or 0.8 where the posterior is nearly normal.",
    {
      above: 0,
      below: 1,
    },
  ),
};

/** All that a model of items may offer. Each offers those that bear on its families. */
export type ItemOptionSchema = typeof categoryOptions &
  typeof scaleOptions &
  typeof recodeOptions &
  typeof mirrorOptions &
  typeof populationOptions &
  typeof methodOptions & { families: Option<FamilyChoice | undefined> } & Record<
    `${string}${"Mean" | "Sd" | "Alpha" | "Beta"}`,
    Option<number | undefined>
  >;

export type ItemOptions = Partial<ParsedOptions<ItemOptionSchema>>;

export const isForCounts = (family: ItemFamily): boolean => family.countLogProbabilities !== undefined;

export function optionsOf(families: readonly ItemFamily[], own: OptionSchema, isMixed: boolean): OptionSchema {
  const scaled = families.filter((family) => !isForCounts(family));
  const canFlip = families.some(({ parameters }) => Object.values(parameters).some(({ flips }) => flips));
  return {
    ...(isMixed && { families: familiesOption(families.map(({ name }) => name)) }),
    ...own,
    ...Object.fromEntries(Object.entries(populationOptions).filter(([name]) => !Object.hasOwn(own, name))),
    ...(scaled.some(({ categories }) => categories === undefined) && categoryOptions),
    ...(scaled.length > 0 ? { ...scaleOptions, ...recodeOptions } : { missingCode: scaleOptions.missingCode }),
    ...(canFlip && mirrorOptions),
    ...priorOptions(families),
    ...methodOptions,
  };
}
