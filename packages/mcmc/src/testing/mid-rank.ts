/** NaN, which marks a value that a draw lacks, sorts first and ties with itself. */
export const orLowest = (value: number): number => (Number.isNaN(value) ? -Infinity : value);

/** How many of the sorted values lie below this one, with a half for each that equals it. */
export function midRank(sorted: Float64Array, value: number): number {
  const target = orLowest(value);
  const countBelow = (inclusive: boolean): number => {
    let [low, high] = [0, sorted.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (sorted[middle] < target || (inclusive && sorted[middle] === target)) low = middle + 1;
      else high = middle;
    }
    return low;
  };
  return (countBelow(false) + countBelow(true)) / 2;
}
