// The boundary with the vector kernel.
import { packVotes } from "@thetakit/paths";
import { createArena, type KernelBinary } from "@thetakit/simd";
import { binary } from "../../generated/dynamic.js";
import type { DynamicData } from "../prepare.js";
import type { ItemStore } from "./state.js";

interface Exports {
  connectVotes(groups: number, ...pointers: number[]): void;
  connectItems(...pointers: number[]): void;
  logLikelihood(): number;
  itemEnergy(): number;
  leap(paths: number, drift: number, kick: number, heat: number): void;
  refreshPaths(paths: number): void;
  whitenPaths(paths: number): void;
  pathEnergy(paths: number): number;
  driftPaths(paths: number, time: number): number;
  solvePaths(paths: number, vector: number, from: number, to: number): void;
  weigh(share: number, heat: number): void;
}

const dynamicKernel: KernelBinary<Exports> = { binary };

/** The curvature of a typical vote's log-likelihood, which sets the masses until they are learnt. */
export const TYPICAL_CURVATURE = 0.5;

/** One value per position each, in the order of the kernel's class `Paths`. */
const PATH_ARRAYS = [
  "positions",
  "momenta",
  // The momenta as standard normal values, which stay valid when the mass changes.
  "noise",
  "velocities",
  "lower",
  "upper",
  // The prior, as in `PathNormal`, and what the votes add to its diagonal to make the mass.
  "diagonal",
  "coupling",
  "linear",
  "information",
  // Minus the entries below the diagonal of L, and the reciprocals of D.
  "ratios",
  "inverses",
  // Scratch for a bounce.
  "normal",
] as const;

export type PathArrays = Record<(typeof PATH_ARRAYS)[number], Float64Array> & { pointer: number };

/** Zeros lie on both sides of each array, since the kernel reads pairs and their neighbours. */
const strideOf = (count: number): number => count + (count % 2) + 2;

function carvePaths(memory: Float64Array, header: Int32Array, count: number): PathArrays {
  const arrays = PATH_ARRAYS.map((_, index) => memory.subarray(2 + index * strideOf(count)).subarray(0, count));
  header.set([8 * count, ...arrays.map((array) => array.byteOffset)]);
  const named = Object.fromEntries(PATH_ARRAYS.map((name, index) => [name, arrays[index]]));
  return { ...(named as Omit<PathArrays, "pointer">), pointer: header.byteOffset };
}

export interface Engine {
  paths: PathArrays;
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
    sums: ["f32", 4 * strideOf(data.start.length)],
    pathHeader: ["i32", 1 + PATH_ARRAYS.length],
    paths: ["f64", 2 + PATH_ARRAYS.length * strideOf(data.start.length)],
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
    paths: carvePaths(arrays.paths, arrays.pathHeader, data.start.length),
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
