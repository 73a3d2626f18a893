// Lays the observed cells out for the vector kernel.
import type { LsirmData } from "../data.js";

export interface Packing {
  /** Each person's place in the order of the blocks. */
  slots: Int32Array;
  /** Each item's first vector, then the count of all. No item is without one, as the loops test only at their end. */
  starts: Int32Array;
  /** For each vector, the number of its block of four people. */
  blocks: Int32Array;
  /** Four per vector, coded as assembly/scores.ts says, but with an ordinal answer's entry by its number. */
  answers: Float32Array | Int32Array;
}

/** People who skipped the same items become neighbours, so that whole vectors of missing cells can be left out. */
function orderByGaps({ responses: { people, items, values } }: LsirmData): number[] {
  return [...people.keys()].sort((first, second) => {
    for (let item = 0; item < items.length; item++) {
      const isMissing = Number.isNaN(values[first * items.length + item]);
      if (isMissing !== Number.isNaN(values[second * items.length + item])) return isMissing ? 1 : -1;
    }
    return first - second;
  });
}

function encode({ response, categories, lowestCode }: LsirmData, value: number): number {
  if (response === "continuous") return value;
  if (response === "binary") return Number.isNaN(value) ? 0 : Math.LOG2E * (2 * (value - lowestCode) - 1);
  return Number.isNaN(value) ? categories + 1 : value - lowestCode;
}

export function pack(data: LsirmData): Packing {
  const { items, values } = data.responses;
  const order = orderByGaps(data);
  const slots = new Int32Array(order.length);
  order.forEach((person, slot) => (slots[person] = slot));
  const valueAt = (slot: number, item: number): number =>
    slot < order.length ? values[order[slot] * items.length + item] : NaN;

  const starts = new Int32Array(items.length + 1);
  const blocks: number[] = [];
  for (let item = 0; item < items.length; item++) {
    for (let first = 0; first < order.length; first += 4) {
      let lane = 0;
      while (lane < 4 && Number.isNaN(valueAt(first + lane, item))) lane++;
      if (lane < 4) blocks.push(first / 4);
    }
    if (blocks.length === starts[item]) blocks.push(0);
    starts[item + 1] = blocks.length;
  }
  const answers = new (data.response === "ordinal" ? Int32Array : Float32Array)(4 * blocks.length);
  for (let item = 0; item < items.length; item++) {
    for (let cell = 4 * starts[item]; cell < 4 * starts[item + 1]; cell++) {
      answers[cell] = encode(data, valueAt(4 * blocks[cell >> 2] + (cell & 3), item));
    }
  }
  return { slots, starts, blocks: Int32Array.from(blocks), answers };
}
