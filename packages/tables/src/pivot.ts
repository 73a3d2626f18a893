// From one row per response to compressed rows, in time and memory that follow the rows.
import type { SparseResponses } from "@thetakit/core";

/** The distinct labels of a column in order of appearance, with each row's index and each label's first row. */
export interface Factor {
  labels: string[];
  indices: Int32Array;
  firstRows: number[];
}

export function factorOf(cells: readonly string[]): Factor {
  const known = new Map<string, number>();
  const [indices, firstRows] = [new Int32Array(cells.length), [] as number[]];
  cells.forEach((label, row) => {
    indices[row] = row > 0 && label === cells[row - 1] ? indices[row - 1] : (known.get(label) ?? known.size);
    if (indices[row] < known.size) return;
    known.set(label, known.size);
    firstRows.push(row);
  });
  return { labels: [...known.keys()], indices, firstRows };
}

/** A stable counting sort of rows. */
function sortBy({ labels, indices }: Factor, rows: Int32Array): Int32Array {
  const next = new Int32Array(labels.length + 1);
  for (let row = 0; row < indices.length; row++) next[indices[row] + 1]++;
  for (let label = 0; label < labels.length; label++) next[label + 1] += next[label];
  const sorted = new Int32Array(rows.length);
  for (let place = 0; place < rows.length; place++) sorted[next[indices[rows[place]]]++] = rows[place];
  return sorted;
}

/** The rows that one person has for one item, where they are several. */
export type Repeat = number[];

/** `choose` picks the row that counts from each set of repeats. */
export function pivot(
  people: Factor,
  items: Factor,
  values: Float64Array,
  choose: (sets: readonly Repeat[]) => number[],
): Pick<SparseResponses, "starts" | "columns" | "answers"> {
  const order = sortBy(
    people,
    sortBy(
      items,
      new Int32Array(values.length).map((_, row) => row),
    ),
  );
  const sets: Repeat[] = [];
  const isSpare = new Uint8Array(order.length);
  for (let place = 1; place < order.length; place++) {
    const [last, row] = [order[place - 1], order[place]];
    if (people.indices[row] !== people.indices[last] || items.indices[row] !== items.indices[last]) continue;
    if (!isSpare[last]) sets.push([last]);
    sets[sets.length - 1].push(row);
    isSpare[last] = isSpare[row] = 1;
  }
  for (const row of choose(sets)) isSpare[row] = 0;
  const starts = new Int32Array(people.labels.length + 1);
  const [columns, answers] = [new Int32Array(order.length), new Float64Array(order.length)];
  let kept = 0;
  for (let place = 0; place < order.length; place++) {
    const row = order[place];
    if (!isSpare[row] && !Number.isNaN(values[row])) {
      columns[kept] = items.indices[row];
      answers[kept++] = values[row];
    }
    starts[people.indices[row] + 1] = kept;
  }
  if (kept === order.length) return { starts, columns, answers };
  return { starts, columns: columns.slice(0, kept), answers: answers.slice(0, kept) };
}
