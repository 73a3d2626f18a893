// The prepared data, and where each parameter lies in the one vector that samplers and maximisers move.
import { countCodes, type Responses } from "@thetakit/core";
import { type Fit, indexedShape, labelledShape, type Shape, type Values } from "@thetakit/posterior";
import type { Item } from "./likelihood.js";
import type { MaximumDetails } from "./methods/details.js";
import type { Settings } from "./options.js";

export interface GgumData {
  /** The cells in the likelihood, in the codes that they were given in. */
  responses: Responses;
  /** The same with the people whom maximum likelihood left out, if there are any. */
  allResponses?: Responses;
  /** By item. */
  categories: Int32Array;
  /** The code of the lowest category. */
  lowestCode: number;
  /** True for the GUM: every discrimination is 1, and the items share their thresholds. */
  shared: boolean;
}

/** The same answers with `shift` added to their codes. */
export function shiftCodes(responses: Responses, shift: number): Responses {
  return shift === 0 ? responses : { ...responses, values: responses.values.map((code) => code + shift) };
}

const recoded = new WeakMap<GgumData, GgumData>();

/** The data with categories counted from 0, as samplers, maximisers and `countCategories` need them. */
export function fromZero(data: GgumData): GgumData {
  if (!data.lowestCode) return data;
  const { responses, allResponses, lowestCode } = data;
  const result = recoded.get(data) ?? {
    ...data,
    lowestCode: 0,
    responses: shiftCodes(responses, -lowestCode),
    ...(allResponses && { allResponses: shiftCodes(allResponses, -lowestCode) }),
  };
  recoded.set(data, result);
  return result;
}

/** A fit of either model. Only maximum likelihood has `details`. */
export type GgumFit = Fit<GgumData, Settings, Partial<MaximumDetails>>;

export interface Layout {
  size: number;
  /** The first place and the end of each parameter. The GUM has no discrimination. */
  ranges: Record<string, readonly [start: number, end: number]>;
  /** By item: the places of its discrimination (-1 where that is 1), its location and its first threshold. */
  discrimination: Int32Array;
  location: Int32Array;
  threshold: Int32Array;
}

export function shapesOf({ responses: { people, items }, categories, shared }: GgumData): Record<string, Shape> {
  const steps = categories.map((count) => count - 1);
  return {
    position: labelledShape(people, "person"),
    ...(!shared && { discrimination: labelledShape(items, "item") }),
    location: labelledShape(items, "item"),
    threshold: shared ? indexedShape(steps[0]) : labelledShape(items, "item", steps),
  };
}

/** Positions, discriminations, locations, then thresholds. With `people` 0, the item parameters alone. */
export function layoutOf({ responses, categories, shared }: GgumData, people = responses.people.length): Layout {
  const locations = people + (shared ? 0 : categories.length);
  const thresholds = locations + categories.length;
  let size = thresholds + (shared ? categories[0] - 1 : 0);
  const threshold = categories.map((count) => (shared ? thresholds : (size += count - 1) - (count - 1)));
  return {
    size,
    ranges: {
      ...(people > 0 && { position: [0, people] }),
      ...(!shared && { discrimination: [people, locations] }),
      location: [locations, thresholds],
      threshold: [thresholds, size],
    },
    discrimination: categories.map((_, item) => (shared ? -1 : people + item)),
    location: categories.map((_, item) => locations + item),
    threshold,
  };
}

/** Views of a vector, by parameter. */
export function splitVector({ ranges }: Layout, vector: Float64Array): Values {
  return Object.fromEntries(Object.entries(ranges).map(([name, [start, end]]) => [name, vector.subarray(start, end)]));
}

/** The items under given values. Their thresholds are views. */
export function itemsOf({ categories, shared }: GgumData, values: Values): Item[] {
  let end = 0;
  return Array.from(categories, (count, item) => {
    const start = shared ? 0 : end;
    end = start + count - 1;
    return {
      discrimination: shared ? 1 : values.discrimination[item],
      location: values.location[item],
      thresholds: values.threshold.subarray(start, end),
    };
  });
}

/** The places of one item's location, its discrimination if that is free, and its thresholds. */
export function placesOf(layout: Layout, item: number, categories: number): Int32Array {
  const thresholds = Array.from({ length: categories - 1 }, (_, step) => layout.threshold[item] + step);
  return Int32Array.from(
    [layout.location[item], layout.discrimination[item], ...thresholds].filter((place) => place >= 0),
  );
}

/** How often each category of each item was chosen. */
export function countCategories({ responses, categories }: Pick<GgumData, "responses" | "categories">): number[][] {
  const most = categories.reduce((longest, count) => Math.max(longest, count));
  const counts = countCodes(responses, { lowestCode: 0, categories: most });
  return Array.from(categories, (count, item) => [...counts.subarray(item * most, item * most + count)]);
}
