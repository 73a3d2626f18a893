// The distribution of the sum of answers at each value of the trait (Lord and Wingersky 1984; Thissen et al. 1995).
import { quoteList } from "@thetakit/core";
import { itemProbabilities } from "@thetakit/items";
import type { Journal } from "@thetakit/mcmc";
import { isForCounts } from "../options.js";
import { findFalling, objectionToSums, scoresOf } from "./directions.js";
import { densityOf, isMostlyMissing, refuse, type Scale } from "./scales.js";

/** For each score from 0, a row over the nodes. */
export type ScoreTable = Float64Array[];

export interface SumScoreRow {
  /** Of the codes of all items. */
  sum: number;
  /** The posterior mean and SD of someone of whom only the sum is known. */
  estimate: number;
  sd: number;
  /** How many of those who answered every item have this sum, and how many should. */
  observed: number;
  expected: number;
  flagged: boolean;
}

export function refuseCounts({ items, labels }: Scale, statistic: string): void {
  const counts = labels.filter((_, item) => isForCounts(items[item].family));
  if (counts.length === 0) return;
  refuse(
    `${statistic} needs items with a highest answer, and ${quoteList(counts)} hold counts. Use the tables "item-fit" and "q3".`,
  );
}

export function tabulateScores({ items, traits }: Scale, falling: readonly boolean[]): ScoreTable[] {
  return items.map((item, place) => {
    const rows = Array.from({ length: item.categories }, () => new Float64Array(traits.length));
    const out = new Float64Array(item.categories);
    traits.forEach((trait, node) => {
      itemProbabilities(item, trait, out).forEach((chance, category) => (rows[category][node] = Math.max(0, chance)));
    });
    return falling[place] ? rows.reverse() : rows;
  });
}

/** The table of a sum after one more item. */
export function addItem(sums: ScoreTable, item: ScoreTable): ScoreTable {
  const nodes = sums[0].length;
  const memory = new Float64Array((sums.length + item.length - 1) * nodes);
  for (let sum = 0; sum < sums.length; sum++) {
    for (let score = 0; score < item.length; score++) {
      const before = sums[sum];
      const chances = item[score];
      for (let node = 0, at = (sum + score) * nodes; node < nodes; node++) memory[at++] += before[node] * chances[node];
    }
  }
  return Array.from({ length: memory.length / nodes }, (_, sum) => memory.subarray(sum * nodes, (sum + 1) * nodes));
}

export function sumOfPerson({ starts }: Scale, scores: Float64Array, person: number): number {
  let sum = 0;
  for (let cell = starts[person]; cell < starts[person + 1]; cell++) sum += scores[cell];
  return sum;
}

export function sumScores(scale: Scale, journal: Journal): SumScoreRow[] {
  refuseCounts(scale, "A table of sums");
  const objection = objectionToSums(scale) ?? (isMostlyMissing(scale) ? "most cells are missing" : undefined);
  if (objection) refuse(`A sum of all answers cannot place people here, since ${objection}. Score whole patterns.`);
  const { items, starts, traits, weights } = scale;
  const falling = findFalling(scale, journal);
  const [table, scores] = [
    tabulateScores(scale, falling).reduce(addItem, [densityOf(scale)]),
    scoresOf(scale, falling),
  ];
  const observed = new Float64Array(table.length);
  weights.forEach((weight, person) => {
    if (starts[person + 1] - starts[person] === items.length) observed[sumOfPerson(scale, scores, person)] += weight;
  });
  const complete = observed.reduce((sum, count) => sum + count, 0);
  const lowest = items.reduce((sum, { lowestCode }) => sum + lowestCode, 0);
  const rows = table.map((joint, sum) => {
    const moment = (power: number): number =>
      joint.reduce((total, weight, node) => total + weight * traits[node] ** power, 0);
    const [share, estimate] = [moment(0), moment(1) / moment(0)];
    const sd = Math.sqrt(Math.max(0, moment(2) / share - estimate * estimate));
    return { sum: lowest + sum, estimate, sd, observed: observed[sum], expected: complete * share };
  });
  return rows.map((row, sum) => ({ ...row, flagged: sum > 0 && row.estimate < rows[sum - 1].estimate }));
}
