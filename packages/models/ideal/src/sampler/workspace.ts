// The memory that the vector kernel works in. Arrays of units have one padded row per coordinate.
import { createArena, type KernelBinary, packCells, padToLanes } from "@thetakit/simd";
import { type Problem, type Side, SIDES, sizeOf } from "../data.js";
import { binary } from "../generated/ideal.js";

export interface IdealKernel {
  locate(block: number): void;
  propose(block: number, heat: number): void;
  refresh(cells: number): void;
  totalCost(cells: number): number;
  personGradients(cells: number): void;
  itemGradients(cells: number): void;
  updateItems(cells: number): void;
  updatePeople(cells: number): void;
}

const idealKernel: KernelBinary<IdealKernel> = { binary };

/** The length of each array of one side, in the order of the kernel's class `Block`. */
// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- the names are the type
function blockLengths(size: number, stride: number) {
  return {
    /** Raw values. People have the row of -1 too. */
    value: (size + 1) * stride,
    trial: size * stride,
    /** The reference in raw coordinates, and the log-likelihood's gradient there. */
    point: size * stride,
    gradient: size * stride,
    priorMean: size * stride,
    priorPrecision: size * stride,
    /** Masks: the coordinates that are not constants, and the units that follow the frame. */
    free: size * stride,
    framed: stride,
    frame: 2 * size * size + size,
    /** The proposal, in the frame: a t distribution at centre + gain · gradient, with a Cholesky factor. */
    reference: size * stride,
    centre: size * stride,
    gain: size * size * stride,
    factor: size * size * stride,
    /** The correlation between a value and its proposal. */
    persistence: stride,
    /** Half of the degrees of freedom plus the size: a whole number, so that a gamma draw is a product of uniforms. */
    shape: stride,
    /** Normal draws, then a product of uniforms for the mixing variance, then a uniform for the decision. */
    noise: (size + 2) * stride,
    /** The value and the gradient in the frame, from which warm-up learns. */
    seen: 2 * size * stride,
    slack: stride,
    accepted: stride,
    work: 8 * size,
  };
}

export type BlockArrays = Record<keyof ReturnType<typeof blockLengths>, Float32Array>;

export interface Block extends BlockArrays {
  pointer: number;
  count: number;
  size: number;
  stride: number;
}

export interface Workspace extends Record<Side, Block> {
  kernel: IdealKernel;
  /** The pointer that passes over cells take. */
  cells: number;
  /** Each cell's -log Phi at the current values. */
  costs: Float32Array;
}

/** The bits of a mask, which are not a number. */
export function maskOf(array: Float32Array): Int32Array {
  return new Int32Array(array.buffer, array.byteOffset, array.length);
}

function carveBlock(memory: Float32Array, header: Int32Array, count: number, size: number): Block {
  const stride = padToLanes(count);
  let end = 0;
  const entries = Object.entries(blockLengths(size, stride)).map(([name, length]): [string, Float32Array] => {
    end += padToLanes(length);
    return [name, memory.subarray(end - padToLanes(length)).subarray(0, length)];
  });
  header.set([size, 4 * stride, ...entries.map(([, array]) => array.byteOffset)]);
  return { ...(Object.fromEntries(entries) as BlockArrays), pointer: header.byteOffset, count, size, stride };
}

export function createWorkspace({ responses, dims }: Problem): Workspace {
  const { starts, indices, values, weights } = packCells(responses, { by: "item", contiguous: true, multiple: 8 });
  const [peopleLength, itemsLength] = SIDES.map((side) => {
    const lengths = Object.values(blockLengths(sizeOf(side, dims), padToLanes(responses[side].length)));
    return lengths.reduce((sum, length) => sum + padToLanes(length), 0);
  });
  const longestLine = padToLanes(responses.people.length, 8);
  const { kernel, arrays } = createArena(idealKernel, {
    header: ["i32", 16],
    peopleHeader: ["i32", 32],
    itemsHeader: ["i32", 32],
    people: ["f32", peopleLength],
    items: ["f32", itemsLength],
    starts: ["i32", starts],
    // For each vector of cells, where its four people lie in a row, in bytes.
    offsets: ["i32", indices.length / 4],
    // 1 for a yea and -1 for a nay. A blank has 0, and so a constant cost that cancels in every ratio.
    signs: ["f32", values.length],
    costs: ["f32", values.length],
    trialCosts: ["f32", values.length],
    line: ["f32", longestLine],
    partialChanges: ["f32", longestLine],
    changes: ["f64", longestLine],
  });
  const { header, offsets, signs, costs, trialCosts, line, partialChanges, changes } = arrays;
  for (let slot = 0; slot < values.length; slot++) signs[slot] = 2 * values[slot] - weights[slot];
  for (let vector = 0; vector < offsets.length; vector++) offsets[vector] = 4 * indices[4 * vector];
  const people = carveBlock(arrays.people, arrays.peopleHeader, responses.people.length, dims);
  const items = carveBlock(arrays.items, arrays.itemsHeader, responses.items.length, dims + 1);
  people.value.fill(-1, dims * people.stride);
  const pointers = [arrays.starts, offsets, signs, costs, trialCosts, line, partialChanges, changes];
  header.set([people.pointer, items.pointer, items.count, ...pointers.map((array) => array.byteOffset)]);
  return { kernel, cells: header.byteOffset, costs, people, items };
}

/** Copies rows of `width` into the lanes. */
export function toLanes(rows: Float64Array, width: number, block: Block, lanes: Float32Array): void {
  const { size, count, stride } = block;
  for (let row = 0; row < size; row++) {
    for (let unit = 0; unit < count; unit++) lanes[row * stride + unit] = rows[unit * width + row];
  }
}
