import { packLines } from "@thetakit/simd";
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
  const count = responses.items.length;
  const members = membersByPeriod(paths);
  const voters = Array.from(paths.itemPeriods, (period) => members[period]);
  const { starts, indices, values } = packLines(
    {
      count,
      lengthOf: (item) => voters[item].length,
      read: (item, voter) => responses.values[voters[item][voter].person * count + item],
    },
    { multiple: 1 },
  );
  voters.forEach((own, item) => {
    for (let vote = starts[item]; vote < starts[item + 1]; vote++) indices[vote] = own[indices[vote]].position;
  });
  return { starts, places: indices, yeas: new Uint8Array(values) };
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

/** Up to four items of one period, with everyone who has a position in it. */
interface Group {
  items: number[];
  voters: { person: number; position: number }[];
}

function groupItems(data: PathData): Group[][] {
  const { paths, start } = data;
  const splits = describeSplits(data, start);
  const members = membersByPeriod(paths);
  return itemsByPeriod(paths).map((items, period) => {
    // In order of position, every nth row is a fair sample, and neighbours read the same parts of a table.
    const voters = members[period].sort((first, second) => start[first.position] - start[second.position]);
    // Items that split the voters alike are sure of the same rows, which a kernel can then pass over.
    items.sort((first, second) => splits[first] - splits[second]);
    return Array.from({ length: Math.ceil(items.length / LANES) }, (_, group) => ({
      items: items.slice(LANES * group, LANES * (group + 1)),
      voters,
    }));
  });
}

export function packVotes(data: PathData): PackedVotes {
  const { values, items } = data.responses;
  const byPeriod = groupItems(data);
  const periodStarts = new Int32Array(byPeriod.length + 1);
  byPeriod.forEach((own, period) => (periodStarts[period + 1] = periodStarts[period] + own.length));
  const groups = byPeriod.flat();
  // A group's line runs voter by voter, so that each vector is one voter's row.
  const read = (group: number, cell: number): number => {
    const { items: own, voters } = groups[group];
    return cell % LANES < own.length
      ? 2 * values[voters[cell >> 2].person * items.length + own[cell % LANES]] - 1
      : NaN;
  };
  const cells = packLines(
    { count: groups.length, lengthOf: (group) => LANES * groups[group].voters.length, read },
    { contiguous: true },
  );
  const starts = cells.starts.map((start) => start / LANES);
  const words = new Int32Array(new Int8Array(cells.values).buffer);
  const rows = new Int32Array(2 * words.length);
  const slots = new Int32Array(items.length);
  groups.forEach(({ items: own, voters }, group) => {
    own.forEach((item, lane) => (slots[item] = LANES * group + lane));
    for (let row = starts[group]; row < starts[group + 1]; row++) {
      rows[2 * row] = voters[cells.indices[LANES * row] / LANES].position;
      rows[2 * row + 1] = words[row];
    }
  });
  return { starts, rows, slots, periodStarts };
}
