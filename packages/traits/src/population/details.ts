// Groups, clusters and weights, from the columns of the people's details.
import {
  type Column,
  describeValue,
  findColumn,
  quoteList,
  quoteOptions,
  type SparseResponses,
  ThetakitError,
} from "@thetakit/core";
import { cellsToFactor } from "@thetakit/formula";
import type { Journal } from "@thetakit/mcmc";
import type { Membership, Population } from "./data.js";

/** With fewer, a group's SD runs to 0, and with few the estimates of a group or of a sandwich are rough. */
const GROUP = { least: 5, sound: 30 };
const MOST_LISTED = 20;
const SOUND_CLUSTERS = 30;
/** Kish's effective share of the sample, below which a few people decide the fit. */
const LEAST_EFFECTIVE_SHARE = 0.1;

export function detailColumn({ personDetails }: SparseResponses, name: string, optionName: string): Column {
  const column = findColumn(personDetails, name);
  if (column) return column;
  const known = personDetails?.columns.map((own) => own.name) ?? [];
  throw new ThetakitError(
    "unknown-label",
    `${optionName}: The people's details have no column "${name}". ` +
      (known.length > 0
        ? `Choose from ${quoteList(known, 20)}.`
        : `Give the data such a column; in code, under "personDetails".`),
  );
}

export const blanksOf = ({ values }: Column): number[] =>
  [...values.keys()].filter((row) => values[row] === null || values[row] === "" || Number.isNaN(values[row]));

/** Levels that nobody has are left out. */
function membershipOf({ name, values, levels }: Column): Membership & { sizes: number[] } {
  const all = cellsToFactor(name, values, levels);
  const counts = all.levels.map(() => 0);
  for (const code of all.values) counts[code]++;
  const used = [...counts.keys()].filter((code) => counts[code] > 0);
  const places = new Map(used.map((code, place) => [code, place]));
  return {
    column: name,
    labels: used.map((code) => all.levels[code]),
    ofPerson: Int32Array.from(all.values, (code) => places.get(code) as number),
    sizes: used.map((code) => counts[code]),
  };
}

export function readGroups(column: Column, isFromFile: boolean, journal: Journal): Membership {
  const { sizes, ...groups } = membershipOf(column);
  const { name } = column;
  const below = (size: number): number[] => [...sizes.keys()].filter((group) => sizes[group] < size);
  const describe = (chosen: number[]): string =>
    chosen
      .slice(0, 8)
      .map((group) => `"${groups.labels[group]}" has ${sizes[group]}`)
      .join(", ") + (chosen.length > 8 ? `, and ${chosen.length - 8} more have as few` : "");
  if (sizes.length < 2) {
    throw new ThetakitError(
      "invalid-data",
      `group: Everyone has "${groups.labels[0]}" in "${name}", so there is nothing to compare. Name another column.`,
    );
  }
  const tiny = below(GROUP.least);
  if (tiny.length > 0) {
    const isNumber = sizes.length > 10 && groups.labels.every((label) => Number.isFinite(Number(label)));
    const cure = isNumber
      ? `If it is a number such as an age, use ${quoteOptions({ covariates: `~ ${name}` })} in its place.`
      : `Join them to another group in the data, or leave their people out${isFromFile ? ` with ${quoteOptions({ dropPeopleWhere: [`${name}=${tiny.map((group) => groups.labels[group]).join("|")}`] })}` : ""}.`;
    throw new ThetakitError(
      "invalid-data",
      `group: In "${name}", ${describe(tiny)}, and a group's mean and SD need at least ${GROUP.least} people. ${cure}`,
    );
  }
  if (below(GROUP.sound).length > 0) {
    journal.warn(
      "small-group",
      `In "${name}", ${describe(below(GROUP.sound))} people, so the mean and SD are rough there. Join small groups, or give the column as a covariate, which needs no SD of its own.`,
    );
  }
  return groups;
}

export function noteGroups({ column, labels, ofPerson }: Membership, journal: Journal): void {
  const sizes = labels.map(() => 0);
  for (const group of ofPerson) sizes[group]++;
  const listed = labels.slice(0, MOST_LISTED).map((label, group) => `"${label}" (${sizes[group]})`);
  journal.note(
    `The groups of "${column}" are ${listed.join(", ")}${labels.length > MOST_LISTED ? " and more" : ""}. ` +
      `The first is the reference, with the mean 0; ${quoteOptions({ reference: [`${column}=${labels[1]}`] })} would choose another.`,
  );
}

export function readClusters(column: Column, journal: Journal): Membership {
  const { sizes, ...clusters } = membershipOf(column);
  if (sizes.length < 2) {
    throw new ThetakitError(
      "invalid-data",
      `clusters: Everyone has "${clusters.labels[0]}" in "${column.name}", and errors need many clusters. Name another column, or none.`,
    );
  }
  if (sizes.length < SOUND_CLUSTERS) {
    journal.warn(
      "few-clusters",
      `"${column.name}" has only ${sizes.length} clusters. With fewer than ${SOUND_CLUSTERS}, clustered errors are noisy and tend to be too small. Cluster by a finer column, or give this one as a covariate.`,
    );
  }
  return clusters;
}

export function readWeights(
  { name, values: cells }: Column,
  people: readonly string[],
  journal: Journal,
): NonNullable<Population["weights"]> {
  const values = Float64Array.from(cells, (cell) => (typeof cell === "number" ? cell : NaN));
  const wrong = [...values.keys()].filter((person) => !(values[person] >= 0 && values[person] < Infinity));
  if (wrong.length > 0) {
    // One word makes texts of a whole column, and the word is what to show.
    const first = wrong.find((person) => !(Number(cells[person]) >= 0)) ?? wrong[0];
    throw new ThetakitError(
      "invalid-data",
      `weights: "${people[first]}" has ${describeValue(cells[first])} in "${name}", and a sampling weight is a number from 0. Correct it or, if it stands for a missing weight, blank it.`,
    );
  }
  const total = values.reduce((sum, weight) => sum + weight, 0);
  if (total === 0)
    throw new ThetakitError("invalid-data", `weights: Everyone has 0 in "${name}". Name another column.`);
  values.set(values.map((weight) => (weight / total) * values.length));
  const share = values.length / values.reduce((sum, weight) => sum + weight * weight, 0);
  const zeros = values.filter((weight) => weight === 0).length;
  const worth = `${values.length} people are worth about ${Math.round(share * values.length)} of equal weight`;
  journal.note(
    `"${name}" gives sampling weights, which were scaled to a mean of 1; ${worth}.` +
      (zeros > 0 ? ` The ${zeros} with the weight 0 are scored, but do not bear on the estimates.` : ""),
  );
  if (share < LEAST_EFFECTIVE_SHARE) {
    const heaviest = people[values.indexOf(values.reduce((most, weight) => Math.max(most, weight)))];
    journal.warn(
      "uneven-weights",
      `The weights in "${name}" are so uneven that ${worth}. Check the largest, that of "${heaviest}", or trim them.`,
    );
  }
  return { column: name, values };
}
