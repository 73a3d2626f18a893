import { findColumn, type Rollcall } from "@thetakit/core";
import { binaryVotes } from "./margins.js";

/** The rows of each party, sorted by name, with a blank party last. Empty without a detail `party`. */
export function partyMembers(rollcall: Rollcall): [string | null, number[]][] {
  const members = new Map<string | null, number[]>();
  findColumn(rollcall.personDetails, "party")?.values.forEach((value, row) => {
    const party = value === null || Number.isNaN(value) ? null : String(value);
    const rows = members.get(party) ?? [];
    rows.push(row);
    members.set(party, rows);
  });
  return [...members].sort(([left], [right]) => (left !== null && (right === null || left < right) ? -1 : 1));
}

/** The commonest values that are not blank. */
function commonest(values: readonly number[]): number[] {
  const counts = new Map<number, number>();
  for (const value of values) if (!Number.isNaN(value)) counts.set(value, (counts.get(value) ?? 0) + 1);
  const most = Math.max(...counts.values());
  return [...counts.keys()].filter((value) => counts.get(value) === most);
}

/**
 * Each person's agreement with their party in percent; null in a party of one or two.
 * `votes-cast` compares yeas and nays with the party's majority, where it has one. `raw-codes` is pscl's rule: it
 * compares every cell with the party's commonest code (the smallest on a tie), so that absence counts as disloyalty.
 */
export function partyLoyalty(rollcall: Rollcall, rule: "votes-cast" | "raw-codes"): (number | null)[] {
  const isRaw = rule === "raw-codes";
  const { values, people, items } = isRaw ? rollcall : binaryVotes(rollcall);
  const [agreed, compared] = [new Int32Array(people.length), new Int32Array(people.length)];
  for (const [party, rows] of partyMembers(rollcall)) {
    if (party === null || rows.length < 3) continue;
    for (let item = 0; item < items.length; item++) {
      const cells = rows.map((row) => values[row * items.length + item]);
      const leaders = commonest(cells);
      if (!isRaw && leaders.length !== 1) continue;
      const position = leaders.length > 0 ? Math.min(...leaders) : NaN;
      cells.forEach((cell, member) => {
        if (isRaw || !Number.isNaN(cell)) compared[rows[member]]++;
        if (cell === position || (isRaw && leaders.length === 0)) agreed[rows[member]]++;
      });
    }
  }
  return Array.from(compared, (count, row) => (count > 0 ? (100 * agreed[row]) / count : null));
}
