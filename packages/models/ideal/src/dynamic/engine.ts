// The boundary with the vector kernel.
import { packVotes } from "@thetakit/paths";
import { createArena, type KernelBinary } from "@thetakit/simd";
import { binary } from "../generated/dynamic.js";
import type { DynamicData } from "./prepare.js";
import type { ItemStore } from "./state.js";

interface Exports {
  connectVotes(groups: number, ...pointers: number[]): void;
  connectItems(...pointers: number[]): void;
  logLikelihood(): number;
  itemEnergy(): number;
  leap(drift: number, kick: number, heat: number): void;
  weigh(share: number, heat: number): void;
}

const dynamicKernel: KernelBinary<Exports> = { binary };

/** The curvature of a typical vote's log-likelihood, which sets the masses until they are learnt. */
export const TYPICAL_CURVATURE = 0.5;

export interface Engine {
  kernel: Exports;
  items: ItemStore;
  momenta: Float32Array;
  masses: Float32Array;
  /** Hands the kernel these positions and clears its sums. */
  load(positions: Float64Array): void;
  /** What the last pass added up for a position. */
  sum(place: number): number;
}

export function createEngine(data: DynamicData): Engine {
  const packed = packVotes(data);
  const groups = packed.starts.length - 1;
  const { kernel, arrays } = createArena(dynamicKernel, {
    starts: ["i32", packed.starts],
    rows: ["i32", packed.rows],
    positions: ["f32", data.start.length],
    sums: ["f32", 4 * data.start.length],
    items: ["f32", 8 * groups],
    momenta: ["f32", 8 * groups],
    masses: ["f32", 8 * groups],
    means: ["f32", 8 * groups],
    precisions: ["f32", 8 * groups],
  });
  const { starts, rows, positions, sums, items, momenta, masses, means, precisions } = arrays;
  kernel.connectVotes(groups, ...[starts, rows, positions, sums].map((array) => array.byteOffset));
  kernel.connectItems(...[items, momenta, masses, means, precisions].map((array) => array.byteOffset));
  const places = packed.slots.map((slot) => 8 * (slot >> 2) + (slot & 3));
  // A lane with no item stays at 0, as it gets no momentum.
  precisions.fill(1);
  places.forEach((place, item) => {
    means[place] = data.prior.difficultyMean[item];
    means[place + 4] = data.prior.discriminationMean[item];
    precisions[place] = data.prior.difficultyPrecision[item];
    precisions[place + 4] = data.prior.discriminationPrecision[item];
  });
  precisions.forEach((precision, place) => {
    masses[place] = precision + TYPICAL_CURVATURE * (starts[(place >> 3) + 1] - starts[place >> 3]);
  });
  return {
    kernel,
    items: { values: items, places, stride: 4 },
    momenta,
    masses,
    load(values) {
      positions.set(values);
      sums.fill(0);
    },
    sum: (place) => sums[4 * place] + sums[4 * place + 1] + sums[4 * place + 2] + sums[4 * place + 3],
  };
}
