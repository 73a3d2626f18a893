// One chain's instance of the vector kernel. assembly/cells.kernel.ts describes the arrays.
import { createArena, type KernelBinary, padToLanes } from "@thetakit/simd";
import type { LsirmData, Sizes } from "../data.js";
import { binary } from "../generated/cells.js";
import { pack } from "./packing.js";

interface CellKernel {
  configure(settings: number): void;
  gradient(items: number, toPeople: number, toItems: number, toThresholds: number): void;
  terms(items: number, sums: number): void;
  drift(first: number, end: number, time: number, origin: number, scale: number): void;
  kick(
    first: number,
    end: number,
    time: number,
    weight: number,
    stiffness: number,
    toPeople: number,
    sums: number,
  ): void;
}

type Planes = "people" | "toPeople" | "coordinates" | "velocities" | "inverseMasses";
type Records = "items" | "toItems" | "bounds" | "toThresholds";

export interface Memory {
  kernel: CellKernel;
  arrays: Record<Planes | Records, Float32Array> & { sums: Float64Array };
  /** The arrays' addresses, as reading a `byteOffset` in every leap is slow. */
  pointers: Record<"toPeople" | "toItems" | "toThresholds" | "sums", number>;
  /** The place in the planes of each ability, and then of each coordinate of the people's positions. */
  places: Int32Array;
  /** The length of an item's record. */
  width: number;
}

const cellKernel: KernelBinary<CellKernel> = { binary };
const KINDS = { binary: 0, continuous: 1, ordinal: 2 };
const CONFIGURED = [
  "starts",
  "blocks",
  "answers",
  "people",
  "items",
  "bounds",
  "row",
  "distances",
  "tallies",
  "coordinates",
  "velocities",
  "inverseMasses",
] as const;

export function createMemory(data: LsirmData, { people, items, dims, thresholds }: Sizes): Memory {
  const { categories } = data;
  const { slots, starts, blocks, answers } = pack(data);
  const axes = Math.max(2, dims);
  const plane = padToLanes(people);
  const planes = ["f32", (axes + 1) * plane] as const;
  const records = ["f32", (axes + 2) * items] as const;
  const { kernel, arrays } = createArena(cellKernel, {
    settings: ["i32", 4 + CONFIGURED.length],
    starts: ["i32", starts],
    blocks: ["i32", blocks],
    answers: ["i32", new Int32Array(answers.buffer)],
    people: planes,
    toPeople: planes,
    coordinates: planes,
    velocities: planes,
    inverseMasses: planes,
    items: records,
    toItems: records,
    bounds: ["f32", (categories + 3) * items],
    toThresholds: ["f32", thresholds * items],
    row: ["f32", plane],
    distances: ["f32", plane],
    tallies: ["f32", 16 * (categories + 2)],
    sums: ["f64", plane],
  });
  const addresses = CONFIGURED.map((name) => arrays[name].byteOffset);
  arrays.settings.set([KINDS[data.response], axes, categories, 4 * plane, ...addresses]);
  kernel.configure(arrays.settings.byteOffset);

  const places = new Int32Array(people * (dims + 1));
  places.set(slots);
  for (let place = 0; place < people * dims; place++) {
    places[people + place] = ((place % dims) + 1) * plane + slots[Math.floor(place / dims)];
  }
  const pointers = {
    toPeople: arrays.toPeople.byteOffset,
    toItems: arrays.toItems.byteOffset,
    toThresholds: arrays.toThresholds.byteOffset,
    sums: arrays.sums.byteOffset,
  };
  return { kernel, arrays, pointers, places, width: axes + 2 };
}
