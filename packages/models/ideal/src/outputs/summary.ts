import { type GivenOptions, levelOption, option, parseOptions } from "@thetakit/core";
import { describeIntervals, quantile, summarize, unlinkedGroups } from "@thetakit/posterior";
import type { IdealFit } from "../data.js";
import { partiesOf } from "../identify/orientation.js";
import { average, discarding, discardOption, groupPlaces, has } from "./results.js";

export const summaryOptions = {
  level: levelOption,
  sort: option.boolean("Order the legislators by position, within each dimension.", { default: true }),
  discard: discardOption,
};

export type IdealSummaryOptions = GivenOptions<typeof summaryOptions>;

/** A posterior mean with its sd and shortest interval, or a mode with its standard error and normal interval. */
export interface IdealEstimate {
  label: string;
  /** The dimension, from 1. Null with one dimension, and for a difficulty. */
  index: number | null;
  estimate: number;
  sd: number;
  lower: number;
  upper: number;
}

export interface IdealSummary {
  people: (IdealEstimate & { party: string | null })[];
  /** Empty unless the votes' draws were kept. */
  items: (IdealEstimate & { parameter: string; excludesZero: boolean })[];
  /** The mean of each party's estimates, and the quantiles that hold `level` of them: its spread, not the mean's error. */
  parties: { party: string; index: number | null; members: number; mean: number; lower: number; upper: number }[];
}

export function estimatesOf(fit: IdealFit, parameter: string, level: number): IdealEstimate[] {
  if (!has(fit, parameter)) return [];
  return summarize(fit, parameter, { level, interval: "hpd", diagnostics: false }).map(
    ({ label, index, estimate, sd, lower, upper }) => ({ label: label ?? "", index, estimate, sd, lower, upper }),
  );
}

export const percent = (level: number): string => `${Number((100 * level).toPrecision(6))}%`;

/** The name of the intervals of `estimatesOf`. */
export function intervalsOf(fit: IdealFit, parameter: string, level: number): string {
  return describeIntervals(fit, parameter, { level, interval: "hpd" });
}

/** The positions in the data's order, with each legislator's party. */
export function positionRows(fit: IdealFit, level: number): IdealSummary["people"] {
  const parties = partiesOf(fit.data.responses);
  return estimatesOf(fit, "position", level).map(({ label, ...row }, element) => ({
    label,
    party: parties?.[Math.floor(element / fit.data.dims)] ?? null,
    ...row,
  }));
}

/** Tables of legislators, votes and parties. */
export function summarizeIdeal(source: IdealFit, options?: IdealSummaryOptions): IdealSummary {
  const { level, sort, discard } = parseOptions(summaryOptions, options);
  const fit = discarding(source, discard);
  const { dims, responses } = fit.data;
  const people = positionRows(fit, level);
  const parties = groupPlaces(people.length > 0 ? partiesOf(responses) : []).flatMap(([party, members]) =>
    people.slice(0, dims).map(({ index }, dim) => {
      const estimates = members.map((person) => people[person * dims + dim].estimate);
      const [lower, upper] = quantile(estimates, [(1 - level) / 2, (1 + level) / 2]);
      return { party, index, members: members.length, mean: average(estimates), lower, upper };
    }),
  );
  const items = ["discrimination", "difficulty"].flatMap((parameter) =>
    estimatesOf(fit, parameter, level).map((row) => ({ parameter, ...row, excludesZero: row.lower * row.upper > 0 })),
  );
  const groups = unlinkedGroups(fit);
  const groupOf = ({ label }: IdealEstimate): number => groups?.get(label) ?? responses.people.length;
  if (sort)
    people.sort(
      (left, right) =>
        (left.index ?? 0) - (right.index ?? 0) || groupOf(left) - groupOf(right) || left.estimate - right.estimate,
    );
  return { people, items, parties };
}
