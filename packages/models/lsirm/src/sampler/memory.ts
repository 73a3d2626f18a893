// One chain's instance of the vector kernel. assembly/cells.kernel.ts describes the arrays.
import { createArena, type KernelBinary, padToLanes } from "@thetakit/simd";
import type { LsirmData, Sizes } from "../data.js";
import { binary } from "../generated/cells.js";
import { pack } from "./packing.js";

interface CellKernel {
  configure(settings: number): void;
  gradient(items: number, toItems: number, toThresholds: number): void;
  terms(items: number, sums: number): void;
  drift(time: number, mean: number, spread: number, scale: number): void;
  kick(first: number, end: number, time: number, weight: number, stiffness: number, sums: number): void;
}

type OfPeople = "people" | "coordinates" | "velocities" | "inverseMasses" | "forces";
type OfItems = "items" | "toItems" | "bounds" | "toThresholds";

export interface Memory {
  kernel: CellKernel;
  arrays: Record<OfPeople | OfItems, Float32Array> & { sums: Float64Array };
  /** The arrays' addresses, as reading a `byteOffset` in every leap is slow. */
  pointers: Record<"toItems" | "toThresholds" | "sums", number>;
  /** Each person's place in `sums`. */
  slots: Int32Array;
  /** The place in `coordinates` and its like of each ability, and then of each coordinate of the people's positions. */
  places: Int32Array;
  /** The places of the same values in `people`. Their derivatives are four further on. */
  valuePlaces: Int32Array;
  /** The length of an item's record. */
  width: number;
}

const cellKernel: KernelBinary<CellKernel> = { binary };
/** Values in an entry of the table of categories. */
const ENTRY = 20;
const KINDS = { binary: 0, continuous: 1, ordinal: 2 };
const CONFIGURED = [
  "starts",
  "blocks",
  "answers",
  "people",
  "items",
  "bounds",
  "row",
  "table",
  "coordinates",
  "velocities",
  "inverseMasses",
  "forces",
] as const;

function toAddresses(numbers: Int32Array, start: number, bytes: number): void {
  for (let place = 0; place < numbers.length; place++) numbers[place] = start + bytes * numbers[place];
}

export function createMemory(data: LsirmData, { people, items, dims, thresholds }: Sizes): Memory {
  const { categories } = data;
  const { slots, starts, blocks, answers } = pack(data);
  const axes = Math.max(2, dims);
  const padded = padToLanes(people);
  const perPerson = ["f32", (axes + 1) * padded] as const;
  const records = ["f32", (axes + 2) * items] as const;
  const { kernel, arrays } = createArena(cellKernel, {
    settings: ["i32", 4 + CONFIGURED.length],
    starts: ["i32", starts],
    blocks: ["i32", blocks],
    answers: ["i32", new Int32Array(answers.buffer)],
    people: ["f32", 2 * (axes + 1) * padded],
    coordinates: perPerson,
    velocities: perPerson,
    inverseMasses: perPerson,
    forces: perPerson,
    items: records,
    toItems: records,
    bounds: ["f32", (categories + 3) * items],
    toThresholds: ["f32", thresholds * items],
    row: ["f32", 2 * padded],
    table: ["f32", ENTRY * (categories + 2)],
    sums: ["f64", padded],
  });
  const addresses = CONFIGURED.map((name) => arrays[name].byteOffset);
  arrays.settings.set([KINDS[data.response], axes, categories, padded / 4, ...addresses]);
  kernel.configure(arrays.settings.byteOffset);
  toAddresses(arrays.blocks, arrays.people.byteOffset, 32 * (axes + 1));
  if (data.response === "ordinal") toAddresses(arrays.answers, arrays.table.byteOffset, 4 * ENTRY);

  const placeOf = (slot: number, own: number): number => 4 * ((slot >> 2) * (axes + 1) + own) + (slot & 3);
  const places = Int32Array.from({ length: people * (dims + 1) }, (_, place) =>
    place < people
      ? placeOf(slots[place], 0)
      : placeOf(slots[Math.floor((place - people) / dims)], 1 + ((place - people) % dims)),
  );
  const valuePlaces = places.map((place) => 2 * place - (place & 3));
  const pointers = {
    toItems: arrays.toItems.byteOffset,
    toThresholds: arrays.toThresholds.byteOffset,
    sums: arrays.sums.byteOffset,
  };
  return { kernel, arrays, pointers, slots, places, valuePlaces, width: axes + 2 };
}
