// Where every parameter of every item lies: in the vector that searches and samplers move, and in a fit.
import { quoteList, ThetakitError } from "@thetakit/core";
import { type Item, type ItemFamily, lengthOf, type Parameter } from "@thetakit/items";
import type { Shape, Values } from "@thetakit/posterior";
import { countCategories, type TraitData } from "./data.js";
import { countTraits, heldParameters, traitOfItem } from "./population/data.js";
import { splitItems } from "./population/items.js";
import { createPopulation, type PopulationSlots } from "./population/parameters.js";
import type { Given } from "./population/regression.js";
import { priorOf } from "./priors.js";
import { createSlot, type Slot } from "./slot.js";

/** A model's families, with the data and options of one fit. */
export interface Problem {
  families: readonly ItemFamily[];
  data: TraitData;
  options: object;
  /** Holds the SD of the trait at this value, whatever the families say. */
  abilitySd?: number;
}

export interface DesignItem extends Item {
  label: string;
  trait: number;
  slots: Slot[];
}

export interface Block {
  offset: number;
  size: number;
}

export interface Design {
  items: DesignItem[];
  slots: Slot[];
  /** The number of free parameters. */
  size: number;
  /** The coordinates of each item's own parameters, and last of all the rest. */
  blocks: Block[];
  /** Of these, `slots` has those that a fit reports. */
  population: PopulationSlots;
  /** The first of the population's SDs. */
  abilitySd: Slot;
  /** For a design of one scale among several: the traits on the others. */
  given?: Given;
  shapes: Record<string, Shape>;
  /** Whether the coordinates reach the edges of the parameters' ranges, as a maximum may. */
  isClosed: boolean;
}

/** About the information that one answer holds on an item's intercept. */
const INFORMATION_PER_ANSWER = 0.2;
const LEAST_ANSWERS = 0.002;

export function familiesOfItems({ families, data }: Pick<Problem, "families" | "data">): ItemFamily[] {
  return data.families.map((name) => {
    const family = families.find((candidate) => candidate.name === name);
    if (family) return family;
    const known = quoteList(families.map((candidate) => candidate.name));
    throw new ThetakitError(
      "invalid-option",
      `The fit has items of the family "${name}", but its model offers ${known}. Use the model that made the fit.`,
    );
  });
}

/** Its items are those of `splitItems`. */
export function createDesign(problem: Problem, isClosed = false): Design {
  const [data, { options }] = [splitItems(problem.data), problem];
  const families = familiesOfItems({ ...problem, data });
  const isMixed = new Set(families).size > 1;
  const slots: Slot[] = [];
  const shapes: Record<string, { labels: (string | null)[]; indices: (number | null)[]; unit?: "item" }> = {};
  let size = 0;

  function slotOf(
    name: string,
    parameter: Parameter,
    categories: number,
    item: number,
    trait: number,
    held?: number[],
  ): Slot {
    const { constraint, flips = false } = parameter;
    const kind = { name, constraint, flips, prior: priorOf(name, parameter, options), item, traits: [trait] };
    const length = parameter.length === undefined ? undefined : lengthOf(parameter, categories);
    const slot = createSlot({ ...kind, ...(held && { isHeld: true }) }, length);
    slot.values.set(held ?? []);
    return slot;
  }

  function place(slot: Slot, label: string | null, ownIndex: number | null = null): Slot {
    const shape = (shapes[slot.name] ??= { labels: [], indices: [], ...(slot.item >= 0 && { unit: "item" }) });
    slot.element = shape.labels.length;
    for (const index of slot.values.keys()) {
      shape.labels.push(label);
      shape.indices.push(slot.isScalar ? ownIndex : index + 1);
    }
    slot.offset = size;
    size += slot.size;
    slots.push(slot);
    return slot;
  }

  const counts = countCategories(data);
  // A step beside a category that nobody chose is held by its prior alone, however many answered the item.
  const answersOf = (item: number): number =>
    LEAST_ANSWERS +
    (families[item].countLogProbabilities
      ? counts[item].reduce((sum, count) => sum + count)
      : counts[item].length * Math.min(...counts[item]));
  const blocks: Block[] = [];
  const items = families.map((family, item): DesignItem => {
    const [label, categories, offset] = [data.observed.items[item], data.categories[item], size];
    const trait = traitOfItem(data.population, item);
    const held = heldParameters(data.population, label);
    const own = Object.entries(family.parameters)
      .filter(([, parameter]) => !parameter.shared)
      .map(([name, parameter]) => place(slotOf(name, parameter, categories, item, trait, held?.[name]), label));
    const slope = own.find((slot) => slot.name === "discrimination" && slot.constraint === "positive" && slot.isScalar);
    const location = own.find(({ name }) => name === "difficulty");
    if (!held && slope && location?.prior.kind === "normal") {
      location.slope = slope;
      location.slack = isClosed
        ? 0
        : 1 / (INFORMATION_PER_ANSWER * answersOf(item) * location.prior.sd * location.prior.sd);
    }
    blocks.push({ offset, size: size - offset });
    return { family, categories, label, trait, slots: own, parameters: {} };
  });

  const sharedOffset = size;
  const byTrait = Array.from({ length: countTraits(data.population) }, (_, trait) =>
    items.filter((item) => item.trait === trait),
  );
  // Scales have units of their own, so items share a parameter only within one.
  byTrait.forEach((onScale, trait) => {
    for (const family of new Set(onScale.map((item) => item.family))) {
      const members = onScale.filter((item) => item.family === family);
      const label = [data.population?.scales?.labels[trait] ?? [], isMixed ? family.name : []].flat().join(" ") || null;
      const held = members.map((member) => heldParameters(data.population, member.label)).find(Boolean);
      for (const [name, parameter] of Object.entries(family.parameters).filter(([, { shared }]) => shared)) {
        const slot = place(slotOf(name, parameter, members[0].categories, -1, trait, held?.[name]), label);
        for (const member of members) member.slots.push(slot);
      }
    }
  });
  const anchored = byTrait.map((own) => own.some(({ label }) => heldParameters(data.population, label)));
  const freeSds = byTrait.map(
    (own, trait) => problem.abilitySd === undefined && (anchored[trait] || own.some(({ family }) => family.fixedSlope)),
  );
  const { slots: population, reported } = createPopulation(data.population, options, freeSds, anchored);
  for (const slot of population.sds) slot.values[0] = problem.abilitySd ?? 1;
  const taken = reported.find(({ slot }) => Object.hasOwn(shapes, slot.name));
  if (taken) {
    throw new ThetakitError(
      "invalid-option",
      `A family has a parameter "${taken.slot.name}", which is also the name of one of the population's. Rename it in the family.`,
    );
  }
  for (const { slot, label, index } of reported) place(slot, label, index);
  blocks.push({ offset: sharedOffset, size: size - sharedOffset });
  for (const item of items) {
    item.parameters = Object.fromEntries(
      item.slots.map(({ name, isScalar, isHeld, values }) => [name, !isScalar ? values : isHeld ? values[0] : 0.5]),
    );
  }
  return { items, slots, size, blocks, population, abilitySd: population.sds[0], shapes, isClosed };
}

/** Hands an item's scalars to its family. Its vectors are the slots' own arrays. */
export function refreshItem({ slots, parameters }: DesignItem): void {
  for (const slot of slots) if (slot.isScalar) parameters[slot.name] = slot.values[0];
}

function loadSlots(slots: readonly Slot[], values: Partial<Values>): void {
  for (const { name, element, values: own, isHeld } of slots) {
    const source = isHeld ? undefined : values[name];
    if (source) for (let index = 0; index < own.length; index++) own[index] = source[element + index];
  }
}

/** Sets the design's parameters from those that `values` has. */
export function loadValues(design: Design, values: Partial<Values>): void {
  loadSlots(design.slots, values);
  design.items.forEach(refreshItem);
}

/** The same for one item. */
export function loadItem(item: DesignItem, values: Partial<Values>): DesignItem {
  loadSlots(item.slots, values);
  refreshItem(item);
  return item;
}

export function storeValues(design: Design, values: Values): Values {
  for (const slot of design.slots) values[slot.name].set(slot.values, slot.element);
  return values;
}
