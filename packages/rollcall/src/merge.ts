import { findColumn, quoteList, type Responses, type Rollcall, selectRows, ThetakitError } from "@thetakit/core";
import { binaryVotes } from "./margins.js";
import { type Reasons, remove } from "./remove.js";

/** Rows that are one person. The merged row has the place and label of `keep`, and the details of `details`. */
export interface Merger {
  rows: readonly number[];
  keep: number;
  details: number;
}

/** Writes each group's first yea or nay into its kept row, and says which rows are then spare. */
export function mergeRows<Data extends Responses>(data: Data, mergers: readonly Merger[]): [Data, Reasons] {
  const votes = binaryVotes(data).values;
  const outside = (data as Partial<Rollcall>).codes?.notInLegislature ?? [];
  const width = data.items.length;
  const values = data.values.slice();
  const detailRows = [...data.people.keys()];
  const spare: Reasons = new Map();
  for (const { rows, keep, details } of mergers) {
    for (let item = 0; item < width; item++) {
      const cells = rows.map((row) => row * width + item);
      const cell =
        cells.find((place) => !Number.isNaN(votes[place])) ??
        cells.find((place) => !outside.includes(data.values[place]));
      if (cell !== undefined) values[keep * width + item] = data.values[cell];
    }
    detailRows[keep] = details;
    for (const row of rows) if (row !== keep) spare.set(row, `merged into ${data.people[keep]}`);
  }
  const personDetails = data.personDetails && selectRows(data.personDetails, detailRows);
  return [{ ...data, values, ...(personDetails && { personDetails }) }, spare];
}

/** What the rows of one person share, or undefined for a row that cannot be matched. */
function identities(rollcall: Rollcall): (string | undefined)[] {
  const [bioguide, ids, states] = ["bioguideId", "icpsrLegis", "icpsrState"].map(
    (name) => findColumn(rollcall.personDetails, name)?.values,
  );
  if (bioguide) return Array.from(bioguide, (id) => (typeof id === "string" ? id : undefined));
  if (!ids || !states) {
    const names = rollcall.personDetails?.columns.map(({ name }) => name) ?? [];
    throw new ThetakitError(
      "invalid-data",
      `Party switchers are found by the detail "bioguideId", or by "icpsrLegis" with "icpsrState", but the people have ` +
        `${names.length > 0 ? quoteList(names) : "no details"}. Give the members file, or list the rows to merge.`,
    );
  }
  // A switcher's new id keeps the last four digits of the old one: Jeffords is 14240 and 94240.
  return rollcall.people.map((label, row) => [label.split(" (")[0], states[row], Number(ids[row]) % 10_000].join("|"));
}

/** Makes one row of each member whom Voteview lists once per party. It keeps the label that voted last. */
export function mergeSwitchers(rollcall: Rollcall): Rollcall {
  const { values, items } = binaryVotes(rollcall);
  const lastVote = (row: number): number =>
    values.subarray(row * items.length, (row + 1) * items.length).findLastIndex((vote) => !Number.isNaN(vote));
  const groups = new Map<string, number[]>();
  identities(rollcall).forEach((key, row) => {
    if (key !== undefined) groups.set(key, [...(groups.get(key) ?? []), row]);
  });
  const mergers = [...groups.values()]
    .filter((rows) => rows.length > 1)
    .map((rows) => {
      const keep = rows.reduce((latest, row) => (lastVote(row) >= lastVote(latest) ? row : latest));
      return { rows, keep, details: keep };
    });
  const [merged, people] = mergeRows(rollcall, mergers);
  return remove(merged, { people });
}
