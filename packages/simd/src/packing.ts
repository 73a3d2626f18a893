import type { Responses } from "@thetakit/core";

/** Float32 values in one vector. */
export const LANES = 4;

/** The smallest multiple of `multiple` that holds `count`. */
export function padToLanes(count: number, multiple: number = LANES): number {
  return Math.ceil(count / multiple) * multiple;
}

export interface PackingOptions {
  /** `item` gives one line per item, whose slots are people; `person` gives the reverse. */
  by: "item" | "person";
  /**
   * Keep every aligned run of four neighbours that has an observed cell, blanks included, so that one vector load at
   * the first slot's index replaces a gather. It suits data that are dense, or sparse in blocks such as terms of office.
   */
  contiguous?: boolean;
  /** Lines are padded to a multiple of this many slots. Default 4; use 8 for a loop over two vectors at once. */
  multiple?: number;
  /** Give a line without observed cells one blank vector, for loops that test only at their end. */
  neverEmpty?: boolean;
}

/** Cells in an arrangement of the caller's own. */
export interface Lines {
  count: number;
  lengthOf(line: number): number;
  /** NaN where the cell is missing. */
  read(line: number, index: number): number;
}

/** The observed cells, line by line, in whole vectors. */
export interface PackedCells {
  /** Line `k` has the slots from `starts[k]` up to `starts[k + 1]`. */
  starts: Int32Array;
  /** The observed cells of each line. Unless contiguous, they come first and the padding last. */
  counts: Int32Array;
  /** Each slot's person (by item) or item (by person). Padding points inside an array padded to whole vectors. */
  indices: Int32Array;
  /** Each slot's response; 0 in blanks and padding. */
  values: Float32Array;
  /** 1 for an observed cell; 0 in blanks and padding. */
  weights: Float32Array;
}

/** Packs the observed cells for vector loops, so that sparse data cost what those cells cost. */
export function packCells({ people, items, values }: Responses, options: PackingOptions): PackedCells {
  const [count, length, lineStride, stride] =
    options.by === "item"
      ? [items.length, people.length, 1, items.length]
      : [people.length, items.length, items.length, 1];
  return packLines(
    { count, lengthOf: () => length, read: (line, index) => values[line * lineStride + index * stride] },
    options,
  );
}

/** `packCells` for cells in another order or grouping than that of a response matrix. */
export function packLines(lines: Lines, options: Omit<PackingOptions, "by">): PackedCells {
  const { contiguous = false, multiple = LANES, neverEmpty = false } = options;
  const run = contiguous ? LANES : 1;
  const isKept = (line: number, first: number, length: number): boolean => {
    const end = Math.min(first + run, length);
    for (let index = first; index < end; index++) if (!Number.isNaN(lines.read(line, index))) return true;
    return false;
  };

  const starts = new Int32Array(lines.count + 1);
  for (let line = 0; line < lines.count; line++) {
    const length = lines.lengthOf(line);
    let slots = 0;
    for (let first = 0; first < length; first += run) if (isKept(line, first, length)) slots += run;
    starts[line + 1] = starts[line] + padToLanes(neverEmpty ? Math.max(slots, 1) : slots, multiple);
  }

  const counts = new Int32Array(lines.count);
  const indices = new Int32Array(starts[lines.count]);
  const values = new Float32Array(indices.length);
  const weights = new Float32Array(indices.length);
  for (let line = 0; line < lines.count; line++) {
    const length = lines.lengthOf(line);
    for (let first = 0, slot = starts[line]; first < length; first += run) {
      if (!isKept(line, first, length)) continue;
      for (let index = first; index < first + run; index++, slot++) {
        const value = index < length ? lines.read(line, index) : NaN;
        indices[slot] = index;
        if (Number.isNaN(value)) continue;
        values[slot] = value;
        weights[slot] = 1;
        counts[line]++;
      }
    }
  }
  return { starts, counts, indices, values, weights };
}
