// Each person's answers as a short list of table rows. Answers that often occur together get one joined row, and
// people with equal lists are counted once, so that a pass over the data touches far fewer rows than there are cells.
import type { CodedAnswers } from "../data.js";

export interface Patterns {
  /** By item: the categories or counts that have a row, and the first of those rows. Row 0 is the prior's. */
  tabulated: Int32Array[];
  firstRows: Int32Array;
  /** Two earlier rows for each joined row. Those follow the items' rows. */
  pairs: Int32Array;
  /** Pattern k has `rows` from `starts[k]` up to `starts[k + 1]`, and stands for `frequencies[k]` people. */
  starts: Int32Array;
  rows: Int32Array;
  frequencies: Float64Array;
  ofPerson: Int32Array;
}

interface Lists {
  starts: Int32Array;
  rows: Int32Array;
}

/** A joined row costs about three uses to make and to split, and more in the cache. */
const LEAST_USES = 12;
/** A round that shortens the lists by less than this share is the last. */
const LEAST_GAIN = 0.02;

/** An item of counts has rows only for the counts that it was given. */
function listTabulated({ observed, categories }: CodedAnswers, isCount: readonly boolean[]): Int32Array[] {
  const seen = isCount.map((counts) => (counts ? new Set([0]) : undefined));
  if (isCount.includes(true)) observed.answers.forEach((count, cell) => seen[observed.columns[cell]]?.add(count));
  return seen.map((counts, item) => Int32Array.from(counts ?? new Array(categories[item]).keys()).sort());
}

function listRows(data: CodedAnswers, tabulated: Int32Array[], firstRows: Int32Array): Lists {
  const { observed, lowestCodes, categories } = data;
  const { people, columns, answers } = observed;
  const places = tabulated.map((own, item) =>
    own.length === categories[item] && own.at(-1) === own.length - 1
      ? undefined
      : new Map(Array.from(own, (count, place) => [count, place])),
  );
  const starts = observed.starts.map((start, person) => start + person);
  const rows = new Int32Array(starts[people.length]);
  for (let person = 0; person < people.length; person++) {
    for (let cell = observed.starts[person]; cell < observed.starts[person + 1]; cell++) {
      const item = columns[cell];
      const category = answers[cell] - lowestCodes[item];
      rows[cell + person + 1] = firstRows[item] + (places[item]?.get(category) ?? category);
    }
  }
  return { starts, rows };
}

/**
 * One round of joining, in place: neighbours in a list become one row where they are frequent and come from the two
 * halves of one run of `2^level` items. Fixed runs make different people offer the same pairs.
 */
function joinNeighbours({ starts, rows }: Lists, positions: number[], pairs: number[], level: number): void {
  const known = new Map<number, number>();
  const uses: number[] = [];
  const candidates = new Int32Array(starts[starts.length - 1]).fill(-1);
  const halves = Int32Array.from(positions, (position) => position >> level);
  for (let list = 0; list < starts.length - 1; list++) {
    for (let at = starts[list]; at < starts[list + 1] - 1; at++) {
      if ((halves[rows[at]] ^ halves[rows[at + 1]]) !== 1) continue;
      const key = rows[at] * halves.length + rows[at + 1];
      let candidate = known.get(key);
      if (candidate === undefined) known.set(key, (candidate = uses.push(0) - 1));
      uses[(candidates[at] = candidate)]++;
    }
  }
  const joined = new Int32Array(uses.length);
  for (let list = 0, at = 0, kept = 0; list < starts.length - 1; starts[++list] = kept) {
    for (const end = starts[list + 1]; at < end; at++) {
      const candidate = candidates[at];
      if (candidate < 0 || uses[candidate] < LEAST_USES) {
        rows[kept++] = rows[at];
        continue;
      }
      if (joined[candidate] === 0) {
        joined[candidate] = positions.push(positions[rows[at]]) - 1;
        pairs.push(rows[at], rows[at + 1]);
      }
      rows[kept++] = joined[candidate];
      at++;
    }
  }
}

/** Counts equal lists once, and sorts them by length, so that the kernel's loops are predictable. */
function countLists({ starts, rows }: Lists): Pick<Patterns, "starts" | "rows" | "frequencies" | "ofPerson"> {
  const people = starts.length - 1;
  const order = Float64Array.from(
    { length: people },
    (_, person) => (starts[person + 1] - starts[person]) * people + person,
  );
  const kept = { starts: new Int32Array(people + 1), rows: new Int32Array(starts[people]) };
  const [frequencies, ofPerson] = [new Float64Array(people), new Int32Array(people)];
  const known = new Map<number, number>();
  let count = 0;
  for (const key of order.sort()) {
    const person = key % people;
    const [from, length] = [starts[person], starts[person + 1] - starts[person]];
    let hash = 0;
    for (let at = from; at < from + length; at++) hash = Math.imul(hash ^ rows[at] ^ (hash >>> 15), 0x2c1b3c6d) >> 1;
    let pattern = known.get(hash) ?? count;
    let isSame = pattern < count && kept.starts[pattern + 1] - kept.starts[pattern] === length;
    for (let at = 0; isSame && at < length; at++) isSame = kept.rows[kept.starts[pattern] + at] === rows[from + at];
    if (!isSame) {
      known.set(hash, (pattern = count++));
      for (let at = 0; at < length; at++) kept.rows[kept.starts[pattern] + at] = rows[from + at];
      kept.starts[count] = kept.starts[pattern] + length;
    }
    frequencies[(ofPerson[person] = pattern)]++;
  }
  return {
    starts: kept.starts.slice(0, count + 1),
    rows: kept.rows.slice(0, kept.starts[count]),
    frequencies: frequencies.slice(0, count),
    ofPerson,
  };
}

/** Calls `visit` with each row of a list that is not a joined one: the prior's, and one for each answer. */
export function forEachRow(
  { starts, rows, pairs, firstRows }: Patterns,
  list: number,
  visit: (row: number) => void,
): void {
  const firstJoined = firstRows[firstRows.length - 1];
  const open = (row: number): void => {
    if (row < firstJoined) {
      visit(row);
      return;
    }
    open(pairs[2 * (row - firstJoined)]);
    open(pairs[2 * (row - firstJoined) + 1]);
  };
  for (let at = starts[list]; at < starts[list + 1]; at++) open(rows[at]);
}

export function findPatterns(data: CodedAnswers, isCount: readonly boolean[]): Patterns {
  const tabulated = listTabulated(data, isCount);
  const firstRows = new Int32Array(tabulated.length + 1).fill(1);
  tabulated.forEach((own, item) => (firstRows[item + 1] = firstRows[item] + own.length));
  const lists = listRows(data, tabulated, firstRows);
  const positions = [0, ...tabulated.flatMap((own, item) => Array.from(own, () => item + 1))];
  const pairs: number[] = [];
  const length = (): number => lists.starts[lists.starts.length - 1];
  for (let level = 0, before = Infinity; length() < (1 - LEAST_GAIN) * before; level++) {
    before = length();
    joinNeighbours(lists, positions, pairs, level);
  }
  return { tabulated, firstRows, pairs: Int32Array.from(pairs), ...countLists(lists) };
}
