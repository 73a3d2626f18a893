import { type Cell, levelOption, option, parseOptions, ThetakitError } from "@thetakit/core";
import { elementName, getParameter, type ParameterDraws } from "./draws.js";
import { type Interval, roundHalfToEven, sortedEqualTails, sortedQuantile } from "./quantile.js";
import { endOfTies, Sorter } from "./sort.js";
import { detailsFinder, type DrawsSource, requireDraws } from "./source.js";
import { unlinkedGroups } from "./unlinked.js";
import type { Suggested } from "./suggested.js";

export interface RankOptions {
  /** The probability of the equal-tailed interval. Default 0.95. */
  level?: number;
  /** Further quantiles of the rank to report. */
  probabilities?: readonly number[];
  /** Joins each person's or item's details. */
  details?: boolean;
}

export interface RankRow extends Interval {
  label: string | null;
  index: number | null;
  /** From 1, where no item links some groups of people. Ranks are then within the group. */
  linkedGroup?: number;
  /** The posterior median of the rank, where 1 is the lowest. */
  median: number;
  /** The place, from 1, by median rounded to a whole rank. Ties keep the order of the data. */
  order: number;
  /** One for each of `probabilities`. */
  quantiles?: number[];
  details?: Record<string, Cell>;
}

const rankOptions = {
  level: levelOption,
  probabilities: option.numbers("Further quantiles to report.", { min: 0, max: 1 }),
  details: option.boolean("Join the details of people and items.", { default: false }),
};

/** Labelled elements compete within their dimension or period; unlabelled ones all together. */
function rivalGroups({ labels, indices }: ParameterDraws): number[][] {
  const groups = new Map<number, number[]>();
  labels.forEach((label, element) => {
    const key = label === null ? 0 : (indices[element] ?? 0);
    const group = groups.get(key) ?? [];
    groups.set(key, group);
    group.push(element);
  });
  return [...groups].sort(([first], [second]) => first - second).map(([, group]) => group);
}

/** People in no group are placed by the prior alone, and are ranked among themselves. */
function splitRivals(elements: number[], groupOf: (element: number) => number | undefined): number[][] {
  const groups = [...new Set(elements.map(groupOf))].sort((first = Infinity, second = Infinity) => first - second);
  return groups.map((group) => elements.filter((element) => groupOf(element) === group));
}

/** For each element, twice its rank in every draw, which is a whole number even for ties. */
function doubledRanks(values: Float64Array, elements: readonly number[], draws: number): Int32Array[] {
  const ranks = elements.map(() => new Int32Array(draws));
  const sorter = new Sorter(elements.length);
  const current = new Float64Array(elements.length);
  for (let draw = 0; draw < draws; draw++) {
    for (let place = 0; place < elements.length; place++) current[place] = values[elements[place] * draws + draw];
    sorter.sort(current);
    for (let start = 0; start < elements.length;) {
      const end = endOfTies(sorter.sorted, start, elements.length);
      for (const doubled = start + end + 1; start < end; start++) ranks[sorter.order[start]][draw] = doubled;
    }
  }
  return ranks;
}

/**
 * Ranks people (or items) within each draw, separately for each dimension or period, and gives the median and an
 * interval of each one's rank. Ties share their mean rank. Rows are sorted by index, then median.
 */
export function summarizeRanks<Parameter extends string = string>(
  source: DrawsSource<Parameter>,
  parameter: Suggested<NoInfer<Parameter>>,
  options?: RankOptions,
): RankRow[] {
  const { level, probabilities, details } = parseOptions(rankOptions, options);
  const draws = requireDraws(source);
  const ranked = getParameter(draws, parameter);
  const count = draws.chains * draws.length;
  const absent = ranked.values.findIndex((value) => Number.isNaN(value));
  if (absent >= 0) {
    throw new ThetakitError(
      "invalid-data",
      `${elementName(parameter, ranked, Math.floor(absent / count))} is NaN in draw ${(absent % count) + 1}. Rank a parameter that exists in every draw.`,
    );
  }
  const detailsOf = detailsFinder(source, details ? ranked.unit : undefined);
  const groups = ranked.unit === "person" ? unlinkedGroups(source) : undefined;
  const groupOf = (element: number): number | undefined => groups?.get(ranked.labels[element] ?? "");
  return rivalGroups(ranked)
    .flatMap((elements) => splitRivals(elements, groupOf))
    .flatMap((elements) => {
      const rows = doubledRanks(ranked.values, elements, count).map((doubled, place): RankRow => {
        const sorted = new Float64Array(doubled.sort()).map((rank) => rank / 2);
        const label = ranked.labels[elements[place]];
        return {
          label,
          index: ranked.indices[elements[place]],
          ...(groupOf(elements[place]) !== undefined && { linkedGroup: groupOf(elements[place]) }),
          median: sortedQuantile(sorted, 0.5),
          ...sortedEqualTails(sorted, level),
          order: 0,
          ...(probabilities && { quantiles: probabilities.map((probability) => sortedQuantile(sorted, probability)) }),
          ...detailsOf(label),
        };
      });
      const byWholeRank = [...rows].sort(
        (first, second) => roundHalfToEven(first.median) - roundHalfToEven(second.median),
      );
      for (const [place, row] of byWholeRank.entries()) row.order = place + 1;
      return rows.sort((first, second) => first.median - second.median);
    });
}
