import type { PathData } from "./prepare.js";
import { itemsByPeriod, membersByPeriod } from "./spans.js";

const LANES = 4;

/** Votes for vector loops whose four lanes are items of one period. Anyone who voted on none of the four has no row. */
export interface PackedVotes {
  /** Group `g` has the rows from `starts[g]` up to `starts[g + 1]`. */
  starts: Int32Array;
  /** Two words a row: the place of the position, then four signed bytes that are 1 (yes), −1 (no) or 0 (missing). */
  rows: Int32Array;
  /** For each item, 4 × its group + its lane. */
  slots: Int32Array;
}

export function packVotes({ responses, paths, start }: PathData): PackedVotes {
  const { values, items } = responses;
  const slots = new Int32Array(items.length);
  const starts = [0];
  const rows: number[] = [];
  const members = membersByPeriod(paths);
  itemsByPeriod(paths).forEach((chosen, period) => {
    // In order of position, every nth row is a fair sample, and neighbours read the same parts of a table.
    const voters = members[period].sort((first, second) => start[first.position] - start[second.position]);
    for (let first = 0; first < chosen.length; first += LANES) {
      const group = chosen.slice(first, first + LANES);
      group.forEach((item, lane) => (slots[item] = LANES * (starts.length - 1) + lane));
      for (const { person, position } of voters) {
        let word = 0;
        for (let lane = 0; lane < group.length; lane++) {
          const vote = values[person * items.length + group[lane]];
          if (!Number.isNaN(vote)) word |= (vote === 1 ? 1 : 255) << (8 * lane);
        }
        if (word !== 0) rows.push(position, word);
      }
      starts.push(rows.length / 2);
    }
  });
  return { starts: Int32Array.from(starts), rows: Int32Array.from(rows), slots };
}
