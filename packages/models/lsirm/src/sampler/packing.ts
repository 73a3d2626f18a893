// Lays the observed cells out for the vector kernel.
import { packLines } from "@thetakit/simd";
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
  // Encoded before they are packed, which rounds them to float32.
  const read = (item: number, slot: number): number => {
    const value = values[order[slot] * items.length + item];
    return Number.isNaN(value) ? NaN : encode(data, value);
  };
  const cells = packLines(
    { count: items.length, lengthOf: () => order.length, read },
    { contiguous: true, neverEmpty: true },
  );
  const answers = cells.values.map((answer, cell) => (cells.weights[cell] ? answer : encode(data, NaN)));
  return {
    slots,
    starts: cells.starts.map((start) => start / 4),
    blocks: new Int32Array(answers.length / 4).map((_, vector) => cells.indices[4 * vector] / 4),
    answers: data.response === "ordinal" ? new Int32Array(answers) : answers,
  };
}
