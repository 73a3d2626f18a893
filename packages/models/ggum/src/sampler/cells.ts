import { createArena, type KernelBinary, packCells, type PackedCells, padToLanes } from "@thetakit/simd";
import { countCategories, type GgumData, type Layout } from "../data.js";
import { binary } from "../generated/sweep.js";
import { type BlockDesign, type BlockMemory, blockSpace } from "./block.js";

/** The exports of `assembly/sweep.kernel.ts`. Arrays are passed as pointers. */
interface SweepKernel {
  attach(items: number, count: number, positions: number, lanes: number, scratch: number): void;
  notePositions(): void;
  itemLogLikelihood(item: number, moved: boolean): number;
  keepDistances(): void;
  moveBlocks(
    state: number,
    blocks: number,
    count: number,
    current: number,
    proposed: number,
    rounds: number,
    heat: number,
    priorHeat: number,
    facing: number,
    gain: number,
    target: number,
  ): void;
  personLogLikelihoods(positions: number, target: number): void;
  proposeSteps(state: number, scales: number, directions: number): number;
  proposeMirrors(state: number, centre: number, reach: number): number;
  proposeReflections(state: number, scales: number, offsets: number, mean: number, facing: number): number;
  decidePeople(
    state: number,
    current: number,
    proposed: number,
    scales: number,
    directions: number,
    heat: number,
    mean: number,
    precision: number,
    gain: number,
    target: number,
  ): void;
}

const sweep: KernelBinary<SweepKernel> = { binary };
/** Items with more categories than this have no pairs; see `assembly/polynomial.ts`. */
const MOST_FOR_PAIRS = 8;

/** Runs of four people, as `assembly/item.ts` lays them out. */
function writeRuns({ indices, values, weights }: PackedCells, runs: Int32Array): void {
  const responses = new Int32Array(values.buffer, values.byteOffset, values.length);
  for (let slot = 0; slot < values.length; slot++) {
    const at = 12 * (slot >> 2) + (slot & 3);
    runs[at] = responses[slot];
    runs[at + 4] = -weights[slot];
    runs[at + 8] = 4 * indices[slot];
  }
}

/** One chain's parameters and data in WebAssembly memory. */
export class Cells {
  readonly kernel: SweepKernel;
  /** All parameters, as the layout orders them. */
  readonly vector: Float64Array;
  /** The positions in float32, as of the last `loadPositions`. */
  readonly lanes: Float32Array;
  readonly scales: Float32Array;
  /** Which way each person walks: 1 or -1. */
  readonly directions: Float32Array;
  readonly offsets: Float32Array;
  readonly noise: Int32Array;
  readonly current: Float64Array;
  readonly proposed: Float64Array;
  readonly people: number;
  /** By item: as the chain stands, and at a proposal. */
  readonly logLikelihoods: Float64Array;
  readonly proposedItems: Float64Array;
  readonly blockMemory: BlockMemory;
  private readonly positions: Float64Array;
  private readonly occupied: Float32Array;

  constructor(data: GgumData, layout: Layout, blocks: readonly BlockDesign[] = []) {
    const packed = packCells(data.responses, { by: "item", contiguous: true, multiple: 8 });
    const items = data.categories.length;
    this.people = data.responses.people.length;
    const lanes = padToLanes(this.people);
    const pairBytes = Array.from(data.categories, (count, item) =>
      count > MOST_FOR_PAIRS ? 0 : (4 * count - 2) * (packed.starts[item + 1] - packed.starts[item]),
    );
    const { kernel, arrays } = createArena(sweep, {
      vector: ["f64", layout.size],
      one: ["f64", [1]],
      counts: ["f64", countCategories(data).flat()],
      items: ["i32", 8 * items],
      runs: ["i32", 3 * packed.values.length],
      pairs: ["u8", pairBytes.reduce((sum, bytes) => sum + bytes, 0)],
      lanes: ["f32", lanes],
      scales: ["f32", lanes],
      directions: ["f32", lanes],
      offsets: ["f32", lanes],
      scratch: ["f32", 8 * lanes + 60],
      current: ["f64", lanes],
      proposed: ["f64", lanes],
      noise: ["i32", 16],
      logLikelihoods: ["f64", items],
      proposedItems: ["f64", items],
      ...blockSpace(blocks),
    });
    const pointer = (place: number): number =>
      place < 0 ? arrays.one.byteOffset : arrays.vector.byteOffset + 8 * place;
    let [countsAt, pairsAt] = [arrays.counts.byteOffset, arrays.pairs.byteOffset];
    data.categories.forEach((count, item) => {
      const places = [layout.discrimination[item], layout.location[item], layout.threshold[item]];
      const runs = [item, item + 1].map((line) => arrays.runs.byteOffset + 12 * packed.starts[line]);
      arrays.items.set([...runs, count, ...places.map(pointer), countsAt, pairBytes[item] && pairsAt], 8 * item);
      countsAt += 8 * count;
      pairsAt += pairBytes[item];
    });
    writeRuns(packed, arrays.runs);
    kernel.attach(arrays.items.byteOffset, items, arrays.lanes.byteOffset, lanes, arrays.scratch.byteOffset);
    this.kernel = kernel;
    this.vector = arrays.vector;
    this.lanes = arrays.lanes;
    this.scales = arrays.scales;
    this.directions = arrays.directions;
    this.offsets = arrays.offsets;
    this.noise = arrays.noise;
    this.current = arrays.current;
    this.proposed = arrays.proposed;
    this.logLikelihoods = arrays.logLikelihoods;
    this.proposedItems = arrays.proposedItems;
    this.blockMemory = arrays;
    this.positions = arrays.vector.subarray(0, this.people);
    this.occupied = arrays.lanes.subarray(0, this.people);
  }

  loadPositions(): void {
    const { lanes, people } = this;
    lanes.set(this.positions);
    // The padding moves like a person without answers, and must not remember where it went.
    for (let lane = people; lane < lanes.length; lane++) lanes[lane] = 0;
    this.kernel.notePositions();
  }

  storePositions(): void {
    this.positions.set(this.occupied);
  }

  /** At the positions of the last `loadPositions`. */
  itemLogLikelihood(item: number): number {
    return this.kernel.itemLogLikelihood(item, true);
  }
}
