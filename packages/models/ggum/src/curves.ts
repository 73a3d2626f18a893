import { findLabel, type GivenOptions, option, parseOptions, type Reference } from "@thetakit/core";
import { dot, type GgumFit } from "./design.js";
import { checkFit, type GgumItem, ggumItems, type GgumSource, lowestCodeOf, pointEstimates } from "./items.js";
import { expectedScore, information, probabilities } from "./likelihood.js";
import { refuseOption } from "./options.js";

export const curveOptions = {
  range: option.numbers("The lowest and highest position. The default is -4 to 4.", { length: 2 }),
  points: option.integer("How many equally spaced positions.", { min: 2, max: 100_000, default: 100 }),
  items: option.custom<readonly Reference[]>("The items to include. The default is all.", {
    expects: "a list of labels or indices",
    accepts: (value) =>
      Array.isArray(value) && value.every((entry) => typeof entry === "string" || typeof entry === "number"),
    flag: "texts",
  }),
  centred: option.boolean("Measure positions from each item's location. The test's curves stay as they are.", {
    default: false,
  }),
};
export type GgumCurveOptions = GivenOptions<typeof curveOptions>;

export interface GgumCurves {
  categories: { item: string; category: number; position: number; probability: number }[];
  items: { item: string; position: number; expected: number; information: number }[];
  /** Sums over the chosen items. */
  test: { position: number; expected: number; information: number }[];
}

function spaced(from: number, to: number, points: number): number[] {
  return Array.from({ length: points }, (_, point) =>
    point === points - 1 ? to : from + ((to - from) * point) / (points - 1),
  );
}

const sumOver = (items: readonly GgumItem[], term: (item: GgumItem) => number): number =>
  items.reduce((sum, item) => sum + term(item), 0);

/** Category probabilities, expected answers and information along the scale, at the items' point estimates. */
export function ggumCurves(source: GgumSource, options?: GgumCurveOptions): GgumCurves {
  const { range = [-4, 4], points, items: chosen, centred } = parseOptions(curveOptions, options);
  const [from, to] = range;
  if (from >= to) refuseOption("range", `is [${from}, ${to}]. Give the lower end first.`);
  const all = ggumItems(source);
  const labels = all.map(({ label }) => label);
  const items = chosen?.map((reference) => all[findLabel(labels, reference, "items")]) ?? all;
  const shown = centred ? items.map((item) => ({ ...item, location: 0 })) : items;
  const lowest = lowestCodeOf(source);
  const positions = spaced(from, to, points);
  return {
    categories: shown.flatMap((item) =>
      positions.flatMap((position) =>
        probabilities(item, position).map((probability, category) => ({
          item: item.label,
          category: category + lowest,
          position,
          probability,
        })),
      ),
    ),
    items: shown.flatMap((item) =>
      positions.map((position) => ({
        item: item.label,
        position,
        expected: lowest + expectedScore(item, position),
        information: information(item, position),
      })),
    ),
    test: positions.map((position) => ({
      position,
      expected: sumOver(items, (item) => lowest + expectedScore(item, position)),
      information: sumOver(items, (item) => information(item, position)),
    })),
  };
}

export const observedOptions = {
  itemPoints: option.integer("Bins for each item.", { min: 2, max: 100_000, default: 50 }),
  testPoints: option.integer("Bins for the total score.", { min: 2, max: 100_000, default: 100 }),
};
export type GgumObservedOptions = GivenOptions<typeof observedOptions>;

/** The people from `position` up to the next bin's: how many, their mean score (NaN if none), and the curve there. */
export interface GgumBin {
  position: number;
  people: number;
  observed: number;
  expected: number;
}

export interface GgumObservedCurves {
  items: (GgumBin & { item: string })[];
  /** Of the total score, in which a missing answer counts as the lowest category. */
  test: GgumBin[];
  /** Of observed with expected, over each item's bins, the test's bins, and all cells. */
  correlations: { items: { item: string; correlation: number }[]; test: number; cells: number };
}

/** Over the pairs whose first value is present. */
function correlate(observed: readonly number[], expected: readonly number[]): number {
  const [left, right] = [observed, expected].map((list) => {
    const kept = list.filter((_, place) => !Number.isNaN(observed[place]));
    const mean = kept.reduce((sum, value) => sum + value, 0) / kept.length;
    return kept.map((value) => value - mean);
  });
  return dot(left, right) / Math.sqrt(dot(left, left) * dot(right, right));
}

function binScores(
  edges: number[],
  positions: Float64Array,
  scoreOf: (person: number) => number,
  curve: (position: number) => number,
): GgumBin[] {
  const bins = edges.map((position) => ({ position, people: 0, observed: 0, expected: curve(position) }));
  positions.forEach((position, person) => {
    const score = scoreOf(person);
    if (Number.isNaN(score)) return;
    const bin = bins[edges.findLastIndex((edge) => edge <= position)];
    bin.people++;
    bin.observed += score;
  });
  return bins.map((bin) => ({ ...bin, observed: bin.observed / bin.people }));
}

/** Mean observed scores beside the expected ones, with people binned by their estimated position. */
export function ggumObservedCurves(fit: GgumFit, options?: GgumObservedOptions): GgumObservedCurves {
  checkFit(fit);
  const { itemPoints, testPoints } = parseOptions(observedOptions, options);
  const items = ggumItems(fit);
  const positions = pointEstimates(fit, "position");
  const {
    responses: { values },
    lowestCode,
  } = fit.data;
  const from = positions.reduce((least, position) => Math.min(least, position), -4);
  const to = positions.reduce((most, position) => Math.max(most, position), 4);
  const rowOf = (person: number): Float64Array => values.subarray(person * items.length, (person + 1) * items.length);
  const byItem = items.map((item, index) =>
    binScores(
      spaced(from, to, itemPoints),
      positions,
      (person) => lowestCode + values[person * items.length + index],
      (position) => lowestCode + expectedScore(item, position),
    ),
  );
  const test = binScores(
    spaced(from, to, testPoints),
    positions,
    (person) => rowOf(person).reduce((sum, value) => sum + lowestCode + (value || 0), 0),
    (position) => sumOver(items, (item) => lowestCode + expectedScore(item, position)),
  );
  const overBins = (bins: GgumBin[]): number =>
    correlate(
      bins.map(({ observed }) => observed),
      bins.map(({ expected }) => expected),
    );
  const expectedCells = Array.from(values, (_, cell) =>
    expectedScore(items[cell % items.length], positions[Math.floor(cell / items.length)]),
  );
  return {
    items: byItem.flatMap((bins, index) => bins.map((bin) => ({ item: items[index].label, ...bin }))),
    test,
    correlations: {
      items: byItem.map((bins, index) => ({ item: items[index].label, correlation: overBins(bins) })),
      test: overBins(test),
      cells: correlate(Array.from(values), expectedCells),
    },
  };
}
