// The memory of the kernel for unit slopes, and the two sides of the table as that kernel sees them.
import { type Arena, createArena, type KernelBinary, packCells, type PackedCells, padToLanes } from "@thetakit/simd";
import type { Design, RaschData } from "../data.js";
import { binary } from "../generated/unit-slopes.js";
import type { Parameters } from "../parameters.js";

export interface UnitSlopesKernel {
  bindSizes(steps: number, items: number, lanes: number): void;
  bindCells(starts: number, offsets: number, masks: number, scratch: number): void;
  bindFactors(people: number, items: number, weights: number): void;
  placePeople(points: number): number;
  expectByPerson(out: number): void;
  expectByItem(out: number): void;
  normalizeByPerson(out: number): void;
  normalizeByItem(out: number): void;
  expectByCategory(out: number): number;
  propose(block: number, stride: number, state: number, heat: number, precision: number, correlation: number): void;
}

const LANES = 4;
const unitSlopesKernel: KernelBinary<UnitSlopesKernel> = { binary };

/** The rows of a block, in the order of assembly/propose.ts. */
const ROWS = [
  // Observed total scores.
  "totals",
  // Two effects that bracket the bulk of the full conditional, and the expected totals there.
  "low",
  "high",
  "expectedLow",
  "expectedHigh",
  // The effects of the chain's state.
  "current",
  // The normal approximation to the full conditional.
  "centres",
  "sds",
  // Proposed effects, and by how much each must raise the heated log-likelihood to be accepted.
  "proposals",
  "leastGains",
] as const;

/** A float32 for each person or item, with its pointer. */
export interface Row {
  values: Float32Array;
  at: number;
}

/** People or items. A member's effect is its parameter's distance from the prior mean, in the direction that raises scores. */
export interface Side extends Record<(typeof ROWS)[number], Row> {
  isPeople: boolean;
  count: number;
  /** Abilities or locations, which are `mean + sign * effect`. */
  parameters: Float64Array;
  mean: number;
  sign: number;
  /** The bytes of a row. */
  stride: number;
}

type Slot<Type> = readonly [Type, number | ArrayLike<number>];
type Layout = Record<"starts" | "offsets" | "stream", Slot<"i32">> &
  Record<"masks" | "scratch" | "personFactors" | "itemFactors" | "weights" | "people" | "items", Slot<"f32">> &
  Record<"sums", Slot<"f64">>;

export type Workspace = Arena<UnitSlopesKernel, Layout> & Record<"people" | "items", Side>;

function rowsOf(block: Float32Array): Record<(typeof ROWS)[number], Row> & { stride: number } {
  const lanes = block.length / ROWS.length;
  const rows = ROWS.map((name, row) => {
    const values = block.subarray(row * lanes, (row + 1) * lanes);
    return [name, { values, at: values.byteOffset }];
  });
  return { ...(Object.fromEntries(rows) as Record<(typeof ROWS)[number], Row>), stride: 4 * lanes };
}

/** The items' lines as they are packed, and then the same vectors of cells in a line for each vector of people. */
function linesOf(
  { starts, indices, weights }: PackedCells,
  lanes: number,
): Pick<Layout, "starts" | "offsets" | "masks"> {
  const [items, slots] = [starts.length - 1, indices.length];
  const lines = new Int32Array(items + 1 + lanes / LANES);
  lines.set(starts);
  for (let slot = 0; slot < slots; slot += LANES) lines[items + 1 + indices[slot] / LANES] += LANES;
  for (let line = items + 1; line < lines.length; line++) lines[line] += lines[line - 1];
  const [offsets, masks, next] = [new Int32Array((2 * slots) / LANES), new Float32Array(2 * slots), lines.slice(items)];
  masks.set(weights);
  for (let item = 0; item < items; item++) {
    for (let slot = starts[item]; slot < starts[item + 1]; slot += LANES) {
      const twin = next[indices[slot] / LANES];
      next[indices[slot] / LANES] += LANES;
      offsets[slot / LANES] = 4 * indices[slot];
      offsets[twin / LANES] = 4 * item;
      masks.copyWithin(twin, slot, slot + LANES);
    }
  }
  return { starts: ["i32", lines], offsets: ["i32", offsets], masks: ["f32", masks] };
}

export function createWorkspace(design: Design, data: RaschData, parameters: Parameters): Workspace {
  const cells = packCells(data.responses, { by: "item", contiguous: true });
  const { starts, indices, values, weights: masks } = cells;
  const [lanes, categories] = [padToLanes(design.people), design.steps + 1];
  const { kernel, arrays } = createArena<UnitSlopesKernel, Layout>(unitSlopesKernel, {
    ...linesOf(cells, lanes),
    scratch: ["f32", LANES * Math.max(4, design.steps)],
    personFactors: ["f32", lanes],
    itemFactors: ["f32", design.items],
    weights: ["f32", 2 * LANES * Math.max(4, categories)],
    people: ["f32", ROWS.length * lanes],
    items: ["f32", ROWS.length * padToLanes(design.items)],
    sums: ["f64", Math.max(lanes, design.items, categories)],
    stream: ["i32", 4 * LANES],
  });
  arrays.weights.fill(1, 0, LANES);
  const at = (name: keyof Layout): number => arrays[name].byteOffset;
  kernel.bindSizes(design.steps, design.items, lanes);
  kernel.bindCells(at("starts"), at("offsets"), at("masks"), at("scratch"));
  kernel.bindFactors(at("personFactors"), at("itemFactors"), at("weights"));
  const sideOf = (isPeople: boolean): Side => ({
    isPeople,
    count: isPeople ? design.people : design.items,
    parameters: isPeople ? parameters.ability : parameters.location,
    mean: (isPeople ? design.abilityPrior : design.locationPrior).mean,
    sign: !isPeople && design.isRating ? -1 : 1,
    ...rowsOf(isPeople ? arrays.people : arrays.items),
  });
  const [people, items] = [sideOf(true), sideOf(false)];
  for (let item = 0; item < design.items; item++) {
    for (let slot = starts[item]; slot < starts[item + 1]; slot++) {
      const score = values[slot] - masks[slot] * data.lowestCode;
      people.totals.values[indices[slot]] += score;
      items.totals.values[item] += score;
    }
  }
  return { kernel, arrays, people, items };
}
