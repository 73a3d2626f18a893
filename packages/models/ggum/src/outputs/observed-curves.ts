import { dot, type GivenOptions, option, parseOptions } from "@thetakit/core";
import { checkFit, pointEstimates } from "@thetakit/posterior";
import { fromZero, type GgumFit } from "../data.js";
import { type GgumItem, ggumItems, MODEL_NAMES } from "./items.js";
import { expectedScore } from "../likelihood.js";
import { PACKAGE } from "../package.js";

function spaced(from: number, to: number, points: number): number[] {
  return Array.from({ length: points }, (_, point) =>
    point === points - 1 ? to : from + ((to - from) * point) / (points - 1),
  );
}

const sumOver = (items: readonly GgumItem[], term: (item: GgumItem) => number): number =>
  items.reduce((sum, item) => sum + term(item), 0);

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
    return Float64Array.from(kept, (value) => value - mean);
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
  checkFit(fit, MODEL_NAMES, PACKAGE);
  const { itemPoints, testPoints } = parseOptions(observedOptions, options);
  const items = ggumItems(fit);
  const positions = pointEstimates(fit, "position");
  const { lowestCode } = fit.data;
  const { values } = fromZero(fit.data).responses;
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
