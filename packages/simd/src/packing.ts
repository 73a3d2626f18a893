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
export function packCells(responses: Responses, options: PackingOptions): PackedCells {
  const { by, contiguous = false, multiple = LANES } = options;
  const [people, items] = [responses.people.length, responses.items.length];
  const [lines, width, lineStride, stride] = by === "item" ? [items, people, 1, items] : [people, items, items, 1];
  const run = contiguous ? LANES : 1;
  const read = (line: number, index: number): number =>
    index < width ? responses.values[line * lineStride + index * stride] : NaN;
  const isKept = (line: number, first: number): boolean => {
    for (let index = first; index < first + run; index++) if (!Number.isNaN(read(line, index))) return true;
    return false;
  };

  const starts = new Int32Array(lines + 1);
  for (let line = 0; line < lines; line++) {
    let slots = 0;
    for (let first = 0; first < width; first += run) if (isKept(line, first)) slots += run;
    starts[line + 1] = starts[line] + padToLanes(slots, multiple);
  }

  const counts = new Int32Array(lines);
  const indices = new Int32Array(starts[lines]);
  const values = new Float32Array(starts[lines]);
  const weights = new Float32Array(starts[lines]);
  for (let line = 0; line < lines; line++) {
    for (let first = 0, slot = starts[line]; first < width; first += run) {
      if (!isKept(line, first)) continue;
      for (let index = first; index < first + run; index++, slot++) {
        indices[slot] = index;
        if (Number.isNaN(read(line, index))) continue;
        values[slot] = read(line, index);
        weights[slot] = 1;
        counts[line]++;
      }
    }
  }
  return { starts, counts, indices, values, weights };
}
