// The boundary with the vector kernel.
import type { Random } from "@thetakit/distributions";
import { packVotes, type PathData } from "@thetakit/paths";
import { createArena, type KernelBinary } from "@thetakit/simd";
import { binary } from "../generated/unfolding.js";
import type { ItemPrior } from "../options.js";
import type { ItemStore } from "./state.js";
import { likelihoodTable } from "./table.js";

interface Exports {
  sumByPosition(arrays: number, firstGroup: number, endGroup: number, sums: number): void;
  moveItems(
    arrays: number,
    firstGroup: number,
    endGroup: number,
    heat: number,
    jumps: number,
    kinds: number,
    walks: number,
  ): number;
}

const unfoldingKernel: KernelBinary<Exports> = { binary };

/** The kernel's kinds of jump, by how often each is tried: a fresh side, a fresh item, a rescaling, a reflection. */
const JUMP_KINDS = [0, 0, 0, 0, 0, 1, 2, 3];

/** Moves of each item within its present mode, per pass. */
const WALKS = 3;

/** Given a `period`, a pass reads only that period's votes. */
export interface Engine {
  items: ItemStore;
  /** Writes each position's log-likelihood, were the positions these. */
  sumByPosition(positions: Float64Array, sums: Float64Array, period?: number): void;
  /** Returns the share of walks that were accepted. */
  moveItems(positions: Float64Array, heat: number, random: Random, jumps: number, period?: number): number;
}

/** The prior, then the distribution of fresh sides, which leans from the prior towards the voters. */
function kernelPrior({ slopeMean, slopeSd, cutpointMean, cutpointSd }: ItemPrior): number[] {
  const [first, second] = cutpointMean;
  const typicalSlope = Math.max(0, (slopeMean[0] - slopeMean[1]) / 2) + 0.45 * slopeSd;
  const spread = Math.sqrt(cutpointSd * cutpointSd + 0.25 * (first + second) * (first + second));
  const precisions = [1 / (slopeSd * slopeSd), 1 / (cutpointSd * cutpointSd)];
  return [
    ...slopeMean,
    ...cutpointMean,
    ...precisions,
    Math.log(typicalSlope),
    0.375 * (first - second),
    0.55 * spread,
  ];
}

export function createEngine(data: PathData, prior: ItemPrior): Engine {
  const packed = packVotes(data);
  const groups = packed.starts.length - 1;
  const { kernel, arrays } = createArena(unfoldingKernel, {
    table: ["f32", likelihoodTable()],
    starts: ["i32", packed.starts],
    rows: ["i32", packed.rows],
    // Lanes with no item need slopes of the right signs too.
    items: ["f32", new Float32Array(16 * groups).map((_, place) => [1, 0, -1, 0][(place >> 2) & 3])],
    positions: ["f32", data.start.length],
    itemPrior: ["f32", kernelPrior(prior)],
    stream: ["i32", 16],
    addresses: ["i32", 7],
    pairs: ["f64", 2 * data.start.length],
  });
  const { table, starts, rows, items, positions, itemPrior, stream, addresses, pairs } = arrays;
  // The fields of `Arrays` in assembly/layout.ts.
  addresses.set([table, starts, rows, items, positions, itemPrior, stream].map((array) => array.byteOffset));
  const layout = addresses.byteOffset;
  const firstGroup = (period = 0): number => packed.periodStarts[period];
  const endGroup = (period = data.paths.periodCount - 1): number => packed.periodStarts[period + 1];
  return {
    items: { values: items, places: packed.slots.map((slot) => 16 * (slot >> 2) + (slot & 3)), stride: 4 },
    sumByPosition(at, sums, period) {
      positions.set(at);
      kernel.sumByPosition(layout, firstGroup(period), endGroup(period), pairs.fill(0).byteOffset);
      for (let place = 0; place < sums.length; place++) sums[place] = pairs[2 * place] + pairs[2 * place + 1];
    },
    moveItems(at, heat, random, jumps, period) {
      positions.set(at);
      for (let word = 0; word < stream.length; word++) stream[word] = random.bits();
      let kinds = 0;
      for (let jump = 0; jump < jumps; jump++) kinds = 4 * kinds + JUMP_KINDS[random.integer(JUMP_KINDS.length)];
      return (
        kernel.moveItems(layout, firstGroup(period), endGroup(period), heat, jumps, kinds, WALKS) / (4 * groups * WALKS)
      );
    },
  };
}
