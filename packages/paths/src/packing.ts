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
  /** Period `t` has the groups from `periodStarts[t]` up to `periodStarts[t + 1]`. */
  periodStarts: Int32Array;
}

/** The observed votes, item by item, for plain loops. */
export interface VoteList {
  /** Item `j` has the votes from `starts[j]` up to `starts[j + 1]`. */
  starts: Int32Array;
  /** The place of each voter's position. */
  places: Int32Array;
  /** 1 for a yes and 0 for a no. */
  yeas: Uint8Array;
}

export function listVotes({ responses, paths }: PathData): VoteList {
  const width = responses.items.length;
  const members = membersByPeriod(paths);
  const starts = new Int32Array(width + 1);
  const [places, yeas]: number[][] = [[], []];
  for (let item = 0; item < width; item++) {
    for (const { person, position } of members[paths.itemPeriods[item]]) {
      const vote = responses.values[person * width + item];
      if (Number.isNaN(vote)) continue;
      places.push(position);
      yeas.push(vote);
    }
    starts[item + 1] = places.length;
  }
  return { starts, places: Int32Array.from(places), yeas: Uint8Array.from(yeas) };
}

/** Each item's share of yeas, never quite 0 or 1: positive if the yeas lie above the nays, and negative otherwise. */
export function describeSplits(data: PathData, positions: Float64Array): Float64Array {
  const { starts, places, yeas } = listVotes(data);
  return Float64Array.from(data.responses.items, (_, item) => {
    const count = starts[item + 1] - starts[item];
    let [yes, sum, product] = [0, 0, 0];
    for (let vote = starts[item]; vote < starts[item + 1]; vote++) {
      yes += yeas[vote];
      sum += positions[places[vote]];
      product += yeas[vote] * positions[places[vote]];
    }
    return ((product * count >= sum * yes ? 1 : -1) * (yes + 0.5)) / (count + 1);
  });
}

export function packVotes(data: PathData): PackedVotes {
  const { responses, paths, start } = data;
  const splits = describeSplits(data, start);
  const { values, items } = responses;
  const slots = new Int32Array(items.length);
  const periodStarts = new Int32Array(paths.periodCount + 1);
  const starts = [0];
  const rows: number[] = [];
  const members = membersByPeriod(paths);
  itemsByPeriod(paths).forEach((chosen, period) => {
    // In order of position, every nth row is a fair sample, and neighbours read the same parts of a table.
    const voters = members[period].sort((first, second) => start[first.position] - start[second.position]);
    // Items that split the voters alike are sure of the same rows, which a kernel can then pass over.
    chosen.sort((first, second) => splits[first] - splits[second]);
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
    periodStarts[period + 1] = starts.length - 1;
  });
  return { starts: Int32Array.from(starts), rows: Int32Array.from(rows), slots, periodStarts };
}
