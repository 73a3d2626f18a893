// The kernel of posteriors on a grid, and the arrays that it works on.
import { type Arena, createArena, type KernelBinary } from "@thetakit/simd";
import { binary } from "../generated/posterior.js";
import type { Patterns } from "./patterns.js";
import type { Units } from "./units.js";

type Call<Result> = (...values: (number | boolean)[]) => Result;
type Exports = Record<"joinRows" | "splitCounts", Call<void>> &
  Record<"weigh" | "integrate" | "pickGap" | "integratePopulation" | "weighInPopulation" | "weighList", Call<number>>;
const posterior: KernelBinary<Exports> = { binary };

/** The fields of `Arrays` in assembly/population.ts that follow its sizes. */
const ADDRESSES = [
  "table",
  "counts",
  "rows",
  "starts",
  "lists",
  "groups",
  "frequencies",
  "priorMeans",
  "priorCovariances",
  "means",
  "covariances",
  "likelihoods",
  "weights",
  "sites",
  "findings",
] as const;
/** The fields before them. */
export const SIZES = { traits: 0, rowBytes: 1, inLogs: 2 };
/** The numbers in a `Site`, the first of which is the sum of its trait's weights. */
export const SITE_LENGTH = 10;
/** As in assembly/rows.ts. */
export const FINDINGS = { narrowness: 1, edge: 2, unsettled: 3, correction: 4 };

type Integers = "pairs" | "starts" | "rows" | "lists" | "groups" | "addresses";
type Layout = Record<Exclude<(typeof ADDRESSES)[number], Integers> | "sums", readonly ["f64", number | Float64Array]> &
  Record<Integers, readonly ["i32", number | Int32Array]>;

export type PosteriorArena = Arena<Exports, Layout>;

/** Units whose priors differ, with each one's group. */
export interface Crowd {
  units: Units;
  groups: Int32Array;
  groupCount: number;
  traits: number;
}

export function createPosteriorArena(
  patterns: Patterns,
  rowCount: number,
  nodes: number,
  crowd?: Crowd,
): PosteriorArena {
  const { traits = 1, groupCount = 0, groups = new Int32Array(0) } = crowd ?? {};
  const arena = createArena<Exports, Layout>(posterior, {
    table: ["f64", rowCount * nodes],
    counts: ["f64", rowCount * nodes],
    weights: ["f64", traits * nodes + 1],
    sums: ["f64", nodes],
    findings: ["f64", 5],
    frequencies: ["f64", patterns.frequencies],
    pairs: ["i32", patterns.pairs],
    starts: ["i32", patterns.starts],
    rows: ["i32", patterns.rows],
    lists: ["i32", crowd?.units.lists ?? 0],
    groups: ["i32", groups],
    priorMeans: ["f64", groups.length * traits],
    priorCovariances: ["f64", groupCount * traits * traits],
    means: ["f64", groups.length * traits],
    covariances: ["f64", groups.length * traits * traits],
    likelihoods: ["f64", traits * nodes],
    sites: ["f64", traits * SITE_LENGTH],
    addresses: ["i32", Object.keys(SIZES).length + ADDRESSES.length],
  });
  arena.arrays.addresses.set([traits, 0, 0, ...ADDRESSES.map((name) => arena.arrays[name].byteOffset)]);
  return arena;
}
