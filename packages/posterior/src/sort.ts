// Draws come from smooth distributions, so spreading them over equal-width buckets sorts them in nearly linear time.

const LARGEST_FOR_INSERTION = 24;
/** Values that span hundreds of orders of magnitude defeat buckets; beyond this depth they are compared instead. */
const DEEPEST = 8;

/** Sorts finite values and keeps where each came from. It reuses its buffers, so results last until the next call. */
export class Sorter {
  readonly sorted: Float64Array;
  /** The original place of each sorted value. */
  readonly order: Int32Array;
  private readonly spareValues: Float64Array;
  private readonly spareOrder: Int32Array;
  private readonly buckets: Int32Array;
  private readonly starts: Int32Array;

  constructor(size: number) {
    this.sorted = new Float64Array(size);
    this.order = new Int32Array(size);
    this.spareValues = new Float64Array(size);
    this.spareOrder = new Int32Array(size);
    this.buckets = new Int32Array(size);
    this.starts = new Int32Array(2 * size + 1);
  }

  /** Takes up to `size` values, and fills as many places of `sorted` and `order`. */
  sort(values: Float64Array): void {
    const { sorted, order } = this;
    sorted.set(values);
    for (let place = 0; place < values.length; place++) order[place] = place;
    this.spread(0, values.length, 0);
    for (let next = 1; next < values.length; next++) {
      const value = sorted[next];
      if (sorted[next - 1] <= value) continue;
      const origin = order[next];
      let place = next;
      for (; place > 0 && sorted[place - 1] > value; place--) {
        sorted[place] = sorted[place - 1];
        order[place] = order[place - 1];
      }
      sorted[place] = value;
      order[place] = origin;
    }
  }

  /** Leaves every value of the range within a short bucket of its final place. */
  private spread(from: number, to: number, depth: number): void {
    const { sorted, order, spareValues, spareOrder, buckets, starts } = this;
    let low = Infinity;
    let high = -Infinity;
    for (let place = from; place < to; place++) {
      const value = (spareValues[place] = sorted[place]);
      spareOrder[place] = order[place];
      if (value < low) low = value;
      if (value > high) high = value;
    }
    if (!(high > low)) return;
    const count = 2 * (to - from);
    const scale = (count - 1) / (high - low);
    if (depth > DEEPEST || !(scale > 0 && scale < Infinity)) {
      order.subarray(from, to).set(this.compare(from, to));
      sorted.subarray(from, to).sort();
      return;
    }
    starts.fill(0, 0, count);
    for (let place = from; place < to; place++) starts[(buckets[place] = ((sorted[place] - low) * scale) | 0)]++;
    const crowded: [number, number][] = [];
    for (let bucket = 0, start = from; bucket < count; bucket++) {
      const members = starts[bucket];
      if (members > LARGEST_FOR_INSERTION) crowded.push([start, start + members]);
      starts[bucket] = start;
      start += members;
    }
    for (let place = from; place < to; place++) {
      const target = starts[buckets[place]]++;
      sorted[target] = spareValues[place];
      order[target] = spareOrder[place];
    }
    for (const [start, end] of crowded) this.spread(start, end, depth + 1);
  }

  private compare(from: number, to: number): Int32Array {
    return Int32Array.from({ length: to - from }, (_, offset) => from + offset)
      .sort((first, second) => this.sorted[first] - this.sorted[second])
      .map((place) => this.order[place]);
  }
}

/** The end of the run of equal values that starts at `start`. */
export function endOfTies(sorted: Float64Array, start: number, size: number): number {
  let end = start + 1;
  while (end < size && sorted[end] === sorted[start]) end++;
  return end;
}
