// Columns that are made from the items: sums, means, percents and grades.
import { FEWEST_COLUMNS, FEWEST_ROWS, type Profile, sampleRows } from "./profile.js";

/** With more items than this, only the sum of all is tried, and not those of subscales. */
const MOST_ITEMS_WITH_SUBSCALES = 150;

/** By sampled row: the sum of the items before each place, and how many of them were answered. */
interface Running {
  value: number;
  sums: Float64Array;
  counts: Float64Array;
}

/** A few rows may have been edited since the total was made. */
function holds(rows: readonly Running[], predict: (row: Running) => number, tolerance: number): boolean {
  let [misses, first, varies] = [0, NaN, false];
  for (const row of rows) {
    if (!(Math.abs(predict(row) - row.value) <= tolerance) && 10 * ++misses > rows.length) return false;
    if (Number.isNaN(first)) first = row.value;
    varies ||= row.value !== first;
  }
  return varies;
}

/** What a column is of a run of the items, in words, if it is made from one. */
export function describeTotal(column: Profile, items: readonly Profile[]): string | undefined {
  // With two values, a column cannot be told from an item that happens to agree with the rest.
  if (items.length < FEWEST_COLUMNS || column.codes.length <= 2) return undefined;
  const rows = sampleRows(column.values.length).flatMap((row): Running | [] => {
    const [sums, counts] = [new Float64Array(items.length + 1), new Float64Array(items.length + 1)];
    items.forEach(({ values }, item) => {
      sums[item + 1] = sums[item] + (values[row] || 0);
      counts[item + 1] = counts[item] + Number(!Number.isNaN(values[row]));
    });
    return Number.isNaN(column.values[row]) ? [] : { value: column.values[row], sums, counts };
  });
  if (rows.length < FEWEST_ROWS) return undefined;
  const total = (part: (row: Running) => number): number => rows.reduce((sum, row) => sum + part(row), 0);
  const [ownTotal, before] = [
    total(({ value }) => value),
    [...items.keys(), items.length].map((end) => total(({ sums }) => sums[end])),
  ];
  const spread = column.sample[column.sample.length - 1] - column.sample[0];
  const shortest = items.length > MOST_ITEMS_WITH_SUBSCALES ? items.length : FEWEST_COLUMNS;
  for (let length = items.length; length >= shortest; length--) {
    for (let first = 0, end = length; end <= items.length; first++, end++) {
      const sum = ({ sums }: Running): number => sums[end] - sums[first];
      const ratio = ownTotal / (before[end] - before[first]);
      const which =
        length === items.length ? "the other items" : `"${items[first].field.name}" to "${items[end - 1].field.name}"`;
      // Where one item at most is chosen, a sum cannot be told from a copy or a complement of the rest.
      const isSummed = (): boolean => rows.filter((row) => sum(row) > 1).length >= FEWEST_ROWS / 2;
      if (holds(rows, sum, 1e-6) && isSummed()) return `is the sum of ${which}`;
      const mean = (row: Running): number => sum(row) / (row.counts[end] - row.counts[first]);
      if (!column.isWhole && holds(rows, mean, 0.051)) return `is the mean of ${which}`;
      if (Math.abs(ratio - 1 / length) > 1e-3 && holds(rows, (row) => ratio * sum(row), 0.015 * spread) && isSummed())
        return `is in proportion to the sum of ${which}`;
    }
  }
  return undefined;
}
