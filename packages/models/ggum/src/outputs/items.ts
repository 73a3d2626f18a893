// Item parameters as users give and get them.
import {
  type AnyResponses,
  describeValue,
  quoteList,
  readNewResponses,
  type Responses,
  type ResponsesInput,
  type SparseResponses,
  ThetakitError,
  toResponses,
} from "@thetakit/core";
import { checkFit, pointEstimates } from "@thetakit/posterior";
import { type GgumFit, itemsOf, shapesOf, shiftCodes } from "../data.js";
import type { Item } from "../likelihood.js";
import { MOST_CATEGORIES } from "../options.js";
import { PACKAGE } from "../package.js";

export interface GgumItem {
  label: string;
  discrimination: number;
  location: number;
  /** One fewer than the item has categories. */
  thresholds: number[];
}

/** Item parameters as one list each. */
export interface GgumColumns {
  labels?: readonly string[];
  /** Default: all 1. */
  discrimination?: ArrayLike<number>;
  location: ArrayLike<number>;
  /** One row per item. */
  thresholds: readonly ArrayLike<number>[];
  /**
   * `plain` (the default) rows hold τ_1 to τ_C. `leading-zero` rows have a 0 before those, as in bggum. `symmetric`
   * rows are τ_1 to τ_C, 0, −τ_C to −τ_1, padded with zeros at both ends, as in the R package GGUM.
   */
  layout?: "plain" | "leading-zero" | "symmetric";
}

/** A fit, or item parameters from anywhere. */
export type GgumSource = GgumFit | GgumColumns | readonly (Item & { label?: string })[];

function refuse(message: string): never {
  throw new ThetakitError("invalid-data", message);
}

const isList = (value: unknown): boolean => Array.isArray(value) || ArrayBuffer.isView(value);

export function isFit(source: GgumSource): source is GgumFit {
  const given: unknown = source;
  return typeof given === "object" && given !== null && "data" in given && "model" in given;
}

export const MODEL_NAMES = ["ggum", "gum"];

function readThresholds(given: ArrayLike<number>, layout: string, item: number): number[] {
  const row = isList(given) ? Array.from(given) : [];
  const shown = `Row ${item + 1} of "thresholds" is ${describeValue(given)}.`;
  if (layout === "plain") return row;
  if (layout === "leading-zero")
    return row[0] === 0 ? row.slice(1) : refuse(`${shown} Start it with 0, or change "layout".`);
  if (layout !== "symmetric")
    refuse(`"layout" is "${layout}". Use ${quoteList(["plain", "leading-zero", "symmetric"])}.`);
  if (row.length % 2 === 0 || row.some((value, place) => Math.abs(value + row[row.length - 1 - place]) > 1e-9)) {
    refuse(`${shown} Make its second half the first one reversed and negated, around a 0, or change "layout".`);
  }
  return row.slice(
    row.findIndex((value) => value !== 0),
    (row.length - 1) / 2,
  );
}

function fromColumns(columns: GgumColumns): (Item & { label?: string })[] {
  if (!isList((columns as Partial<GgumColumns> | null | undefined)?.location) || !isList(columns.thresholds)) {
    refuse(
      `Found ${describeValue(columns)} in place of items. Give an awaited fit, a list of items, or lists "location" and "thresholds".`,
    );
  }
  const { labels, discrimination, location, thresholds, layout = "plain" } = columns;
  for (const [name, list] of Object.entries({ labels, discrimination, thresholds })) {
    if (list && list.length !== location.length)
      refuse(`"${name}" has ${list.length} entries for ${location.length} locations. Give one per item.`);
  }
  return thresholds.map((row, item) => ({
    label: labels?.[item],
    discrimination: discrimination ? discrimination[item] : 1,
    location: location[item],
    thresholds: readThresholds(row, layout, item),
  }));
}

function checkItem(given: (Partial<Item> & { label?: string }) | null, index: number): GgumItem {
  const { label = `Item ${index + 1}`, discrimination = NaN, location = NaN, thresholds = [] } = given ?? {};
  const steps = Array.from(thresholds);
  const problem = (name: string, value: unknown, cure: string): never =>
    refuse(`Item "${label}" has ${describeValue(value)} as "${name}". Give ${cure}.`);
  if (!Number.isFinite(discrimination) || discrimination <= 0)
    problem("discrimination", discrimination, "a number above 0");
  if (!Number.isFinite(location)) problem("location", location, "a finite number");
  if (steps.length === 0 || steps.length >= MOST_CATEGORIES || !steps.every(Number.isFinite)) {
    problem("thresholds", thresholds, `1 to ${MOST_CATEGORIES - 1} finite numbers`);
  }
  return { label, discrimination, location, thresholds: steps };
}

/** The items of a fit, at their posterior means or maximum; or given ones, checked and in the plain layout. */
export function ggumItems(source: GgumSource): GgumItem[] {
  if (isFit(source)) {
    checkFit(source, MODEL_NAMES, PACKAGE);
    const names = Object.keys(shapesOf(source.data)).filter((name) => name !== "position");
    const values = Object.fromEntries(names.map((name) => [name, pointEstimates(source, name)]));
    return itemsOf(source.data, values).map((item, index) =>
      checkItem({ ...item, label: source.data.responses.items[index] }, index),
    );
  }
  const items = Array.isArray(source) ? (source as Item[]) : fromColumns(source as GgumColumns);
  if (items.length === 0) refuse("There are no items. Give at least one.");
  return items.map(checkItem);
}

/** The code of a source's lowest category. */
export function lowestCodeOf(source: GgumSource): number {
  return isFit(source) ? source.data.lowestCode : 0;
}

/** New responses in the items' order. Bare rows match by position, and all else by label. */
export function readResponses(input: AnyResponses, source: GgumSource, items: readonly GgumItem[]): SparseResponses {
  const fitted = {
    items: items.map(({ label }) => label),
    scale: { lowestCode: lowestCodeOf(source), categories: items.map(({ thresholds }) => thresholds.length + 1) },
    cure: "Code the new answers as the items are.",
  };
  return readNewResponses(isFit(source) ? source : { notes: [], dropped: [], options: {} }, fitted, input);
}

/** The same as a full table, with categories from 0. */
export function alignResponses(input: ResponsesInput, source: GgumSource, items: readonly GgumItem[]): Responses {
  return shiftCodes(toResponses(readResponses(input, source, items)), -lowestCodeOf(source));
}
