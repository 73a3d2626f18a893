// Where every parameter of every item lies: in the vector that searches and samplers move, and in a fit.
import { quoteList, ThetakitError } from "@thetakit/core";
import { type Item, type ItemFamily, lengthOf, type Parameter, type Prior } from "@thetakit/items";
import type { Shape, Values } from "@thetakit/posterior";
import { countCategories, type TraitData } from "./data.js";
import { ABILITY_SD, priorOf } from "./priors.js";

/** A model's families, with the data and options of one fit. */
export interface Problem {
  families: readonly ItemFamily[];
  data: TraitData;
  options: object;
  /** Holds the SD of the trait at this value, whatever the families say. */
  abilitySd?: number;
}

/** One parameter of one item, or one that items share. */
export interface Slot {
  name: string;
  constraint: Parameter["constraint"];
  prior: Prior;
  flips: boolean;
  isScalar: boolean;
  /** -1 where it is shared. */
  item: number;
  /** Its coordinates are `size` entries from `offset`; its values are those from `element` of the fit's parameter. */
  offset: number;
  size: number;
  element: number;
  values: Float64Array;
  /** Derivatives in `values`, on their way to the coordinates. */
  gradient: Float64Array;
  /** For a difficulty: its item's discrimination. See `stretchOf` in coordinates.ts. */
  slope?: Slot;
  slack: number;
}

export interface DesignItem extends Item {
  label: string;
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
  /** The SD of the trait, which is among `slots` only where it is free. */
  abilitySd: Slot;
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

export function createDesign(problem: Problem, isClosed = false): Design {
  const { data, options } = problem;
  const families = familiesOfItems(problem);
  const isMixed = new Set(families).size > 1;
  const slots: Slot[] = [];
  const shapes: Record<string, { labels: (string | null)[]; indices: (number | null)[]; unit?: "item" }> = {};
  let size = 0;

  function createSlot(name: string, parameter: Parameter, categories: number, item: number): Slot {
    const { constraint, flips = false } = parameter;
    const length = lengthOf(parameter, categories);
    const [values, gradient] = [new Float64Array(length), new Float64Array(length)];
    const place = { offset: size, size: constraint === "centred" ? length - 1 : length, element: 0 };
    const kind = { constraint, flips, isScalar: parameter.length === undefined };
    return { name, prior: priorOf(name, parameter, options), ...kind, item, ...place, values, gradient, slack: 0 };
  }

  function place(slot: Slot, label: string | null): Slot {
    const shape = (shapes[slot.name] ??= { labels: [], indices: [], ...(slot.item >= 0 && { unit: "item" }) });
    slot.element = shape.labels.length;
    for (const index of slot.values.keys()) {
      shape.labels.push(label);
      shape.indices.push(slot.isScalar ? null : index + 1);
    }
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
    const own = Object.entries(family.parameters)
      .filter(([, parameter]) => !parameter.shared)
      .map(([name, parameter]) => place(createSlot(name, parameter, categories, item), label));
    const slope = own.find((slot) => slot.name === "discrimination" && slot.constraint === "positive" && slot.isScalar);
    const location = own.find(({ name }) => name === "difficulty");
    if (slope && location?.prior.kind === "normal") {
      location.slope = slope;
      location.slack = isClosed
        ? 0
        : 1 / (INFORMATION_PER_ANSWER * answersOf(item) * location.prior.sd * location.prior.sd);
    }
    blocks.push({ offset, size: size - offset });
    return { family, categories, label, slots: own, parameters: {} };
  });

  const sharedOffset = size;
  for (const family of new Set(families)) {
    const members = items.filter((item) => item.family === family);
    for (const [name, parameter] of Object.entries(family.parameters).filter(([, { shared }]) => shared)) {
      const slot = place(createSlot(name, parameter, members[0].categories, -1), isMixed ? family.name : null);
      for (const member of members) member.slots.push(slot);
    }
  }
  const abilitySd = createSlot("abilitySd", ABILITY_SD, 2, -1);
  abilitySd.values[0] = problem.abilitySd ?? 1;
  if (problem.abilitySd === undefined && families.some(({ fixedSlope }) => fixedSlope)) place(abilitySd, null);
  blocks.push({ offset: sharedOffset, size: size - sharedOffset });
  for (const item of items) {
    item.parameters = Object.fromEntries(
      item.slots.map(({ name, isScalar, values }) => [name, isScalar ? 0.5 : values]),
    );
  }
  return { items, slots, size, blocks, abilitySd, shapes, isClosed };
}

/** Hands an item's scalars to its family. Its vectors are the slots' own arrays. */
export function refreshItem({ slots, parameters }: DesignItem): void {
  for (const slot of slots) if (slot.isScalar) parameters[slot.name] = slot.values[0];
}

function loadSlots(slots: readonly Slot[], values: Partial<Values>): void {
  for (const { name, element, values: own } of slots) {
    const source = values[name];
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
