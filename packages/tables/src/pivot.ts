// From one row per response to compressed rows, in time and memory that follow the rows.
import { describeValue, type SparseResponses } from "@thetakit/core";
import type { Frame } from "./fields.js";
import { plural } from "./report.js";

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

/** `earlier[row]` is the first row of the same person and item, or -1. A repeat must give the same response. */
function checkRepeats({ sheet, lines }: Frame, factors: Factor[], values: Float64Array, earlier: Int32Array): void {
  const examples: string[] = [];
  let count = 0;
  earlier.forEach((first, row) => {
    if (first < 0) return;
    if (!Object.is(values[first], values[row])) {
      const [person, item] = factors.map(({ labels, indices }) => describeValue(labels[indices[row]]));
      throw sheet.report.error(
        `Lines ${lines[first]} and ${lines[row]} give different responses of ${person} to ${item}. Keep one.`,
      );
    }
    if (count++ < 5) examples.push(`line ${lines[row]} repeats line ${lines[first]}`);
  });
  if (count > 0)
    sheet.report.warn("duplicate-rows", `Left out ${plural(count, "duplicate row")}: ${examples.join(", ")}.`);
}

export function pivot(
  frame: Frame,
  people: Factor,
  items: Factor,
  values: Float64Array,
): Pick<SparseResponses, "starts" | "columns" | "answers"> {
  const order = sortBy(
    people,
    sortBy(
      items,
      new Int32Array(values.length).map((_, row) => row),
    ),
  );
  const earlier = new Int32Array(order.length).fill(-1);
  const starts = new Int32Array(people.labels.length + 1);
  const [columns, answers] = [new Int32Array(order.length), new Float64Array(order.length)];
  let kept = 0;
  for (let place = 0, first = -1; place < order.length; place++) {
    const row = order[place];
    if (first >= 0 && people.indices[row] === people.indices[first] && items.indices[row] === items.indices[first]) {
      earlier[row] = first;
      continue;
    }
    first = row;
    if (!Number.isNaN(values[row])) {
      columns[kept] = items.indices[row];
      answers[kept++] = values[row];
    }
    starts[people.indices[row] + 1] = kept;
  }
  checkRepeats(frame, [people, items], values, earlier);
  if (kept === order.length) return { starts, columns, answers };
  return { starts, columns: columns.slice(0, kept), answers: answers.slice(0, kept) };
}
