// S-X²: each item's answers against the model's, among people with equal sums (Orlando and Thissen 2000; Kang and
// Chen 2008). People who answered the same items took one form, and the forms' chi-squares add up.
import { dot } from "@thetakit/core";
import { chiSquaredSurvival } from "@thetakit/distributions";
import type { Journal } from "@thetakit/mcmc";
import { adjustPValues } from "../dif/adjust.js";
import { findFalling, scoresOf } from "./directions.js";
import { densityOf, refuse, type Scale } from "./scales.js";
import { addItem, refuseCounts, type ScoreTable, sumOfPerson, tabulateScores } from "./sum-scores.js";

const LEAST_PEOPLE = 50;
const LEAST_ITEMS = 3;
const FALSE_DISCOVERY_RATE = 0.05;

export interface SX2Row {
  label: string;
  /** Those whose answers were used. */
  people: number;
  statistic: number;
  df: number;
  pValue: number;
  adjustedPValue: number;
  flagged: boolean;
}

/** The people in one group of sums, by their score on the item. */
type Group = { observed: number; expected: number }[];

function formsOf({ people, starts, columns }: Scale): number[][] {
  const forms = new Map<string, number[]>();
  for (const person of people.keys()) {
    if (starts[person + 1] - starts[person] < LEAST_ITEMS) continue;
    const key = columns.subarray(starts[person], starts[person + 1]).join();
    if (!forms.has(key)) forms.set(key, []);
    forms.get(key)?.push(person);
  }
  return [...forms.values()].filter((members) => members.length >= LEAST_PEOPLE);
}

/** Yields, item by item, the table of the sum of all the others. Halving lets them share most of the work. */
function* restTables(items: readonly ScoreTable[], outside: ScoreTable): Generator<ScoreTable> {
  if (items.length === 1) {
    yield outside;
    return;
  }
  const [left, right] = [items.slice(0, items.length >> 1), items.slice(items.length >> 1)];
  yield* restTables(left, right.reduce(addItem, outside));
  yield* restTables(right, left.reduce(addItem, outside));
}

const joinCells = (one: Group[number], other: Group[number]): Group[number] => ({
  observed: one.observed + other.observed,
  expected: one.expected + other.expected,
});
const joinGroups = (one: Group, other: Group): Group => one.map((cell, score) => joinCells(cell, other[score]));

/** The lowest and highest sums fix the answer. Those next to them rule some scores out, and join the nearest that does not. */
function groupsOf(observed: Float64Array[], item: ScoreTable, rest: ScoreTable): Group[] {
  const groups = observed.map((counts, sum) => {
    const joint = item.map((chances, score) =>
      sum >= score && sum - score < rest.length ? dot(chances, rest[sum - score]) : 0,
    );
    const people = counts.reduce((total, count) => total + count, 0);
    const share = joint.reduce((total, chance) => total + chance, 0);
    return joint.map((chance, score) => ({ observed: counts[score], expected: people && (people * chance) / share }));
  });
  const [inner, edge] = [groups.slice(1, -1), item.length - 1];
  if (inner.length < 2 * edge) return [inner.reduce(joinGroups)];
  return [inner.slice(0, edge).reduce(joinGroups), ...inner.slice(edge, -edge), inner.slice(-edge).reduce(joinGroups)];
}

/** Joins neighbours from the first on, until each part is large enough. What is left over joins the last part. */
function pool<Part>(
  parts: readonly Part[],
  join: (one: Part, other: Part) => Part,
  suffices: (part: Part) => boolean,
): Part[] {
  const pooled: Part[] = [];
  let open: Part | undefined;
  for (const part of parts) {
    open = open === undefined ? part : join(open, part);
    if (!suffices(open)) continue;
    pooled.push(open);
    open = undefined;
  }
  if (open !== undefined && pooled.length > 0) pooled.push(join(pooled.pop() as Part, open));
  return pooled;
}

/** Scores are pooled within a group, and groups until each has two cells. */
function chiSquareOf(groups: readonly Group[], leastExpected: number): { statistic: number; df: number } {
  const cellsOf = (group: Group): Group => pool(group, joinCells, ({ expected }) => expected > leastExpected);
  let [statistic, df] = [0, 0];
  for (const cells of pool(groups, joinGroups, (group) => cellsOf(group).length > 1).map(cellsOf)) {
    for (const { observed, expected } of cells) statistic += (observed - expected) ** 2 / expected;
    df += cells.length - 1;
  }
  return { statistic, df };
}

/** Kish's factor, which makes weights sum to the size of an equally precise simple sample. */
function effectiveShare({ weights }: Scale, members: readonly number[]): number {
  const moment = (power: number): number => members.reduce((sum, person) => sum + weights[person] ** power, 0);
  return moment(1) / moment(2);
}

export function testItems(scale: Scale, journal: Journal, { leastExpected }: { leastExpected: number }): SX2Row[] {
  refuseCounts(scale, "S-X2");
  const { starts, columns, weights, items, labels } = scale;
  const forms = formsOf(scale);
  const used = forms.reduce((sum, members) => sum + members.length, 0);
  const rule = `${LEAST_PEOPLE} people who answered the same ${LEAST_ITEMS} or more items`;
  if (used === 0)
    refuse(
      `S-X2 compares people with equal sums, so it needs ${rule}. Use the table "item-fit", which takes any gaps.`,
    );
  if (used < weights.length)
    journal.note(`S-X2 leaves out ${weights.length - used} of ${weights.length} people, who are not among ${rule}.`);
  const falling = findFalling(scale);
  const [tables, scores] = [tabulateScores(scale, falling), scoresOf(scale, falling)];
  const totals = items.map(({ parameterCount }) => ({ people: 0, statistic: 0, df: -parameterCount }));
  for (const members of forms) {
    const form = Array.from(columns.subarray(starts[members[0]], starts[members[0] + 1]));
    const [sums, share] = [members.map((person) => sumOfPerson(scale, scores, person)), effectiveShare(scale, members)];
    let place = 0;
    for (const rest of restTables(
      form.map((item) => tables[item]),
      [densityOf(scale, members)],
    )) {
      const [table, total] = [tables[form[place]], totals[form[place]]];
      const observed = Array.from({ length: rest.length + table.length - 1 }, () => new Float64Array(table.length));
      members.forEach((person, at) => (observed[sums[at]][scores[starts[person] + place]] += share * weights[person]));
      const { statistic, df } = chiSquareOf(groupsOf(observed, table, rest), leastExpected);
      total.people += members.length;
      total.statistic += statistic;
      total.df += df;
      place++;
    }
  }
  const untested = labels.filter((_, item) => totals[item].df <= 0).length;
  if (untested > 0)
    journal.note(`${untested} of the items have no more groups of sums than parameters, and so no test.`);
  const pValues = totals.map(({ statistic, df }) => (df > 0 ? chiSquaredSurvival(statistic, df) : NaN));
  const adjusted = adjustPValues(pValues, "fdr");
  return totals.map(({ people, statistic, df }, item) => ({
    label: labels[item],
    people,
    statistic: df > 0 ? statistic : NaN,
    df: Math.max(0, df),
    pValue: pValues[item],
    adjustedPValue: adjusted[item],
    flagged: adjusted[item] < FALSE_DISCOVERY_RATE,
  }));
}
