import { createArena, type KernelBinary, packCells, type PackedCells, padToLanes } from "@thetakit/simd";
import { countCategories, type GgumData, type Layout } from "../design.js";
import { binary } from "../generated/sweep.js";

/** The exports of `assembly/sweep.kernel.ts`. Arrays are passed as pointers. */
interface SweepKernel {
  attach(items: number, count: number, positions: number, lanes: number, scratch: number): void;
  itemLogLikelihood(item: number, counts: number, row: number, moved: boolean): number;
  personLogLikelihoods(positions: number, target: number): void;
  proposeSteps(state: number, scales: number): number;
  proposeMirrors(state: number, centre: number, reach: number): number;
  proposeReflections(state: number, scales: number, offsets: number, mean: number, facing: number): number;
  decidePeople(
    state: number,
    current: number,
    proposed: number,
    scales: number,
    heat: number,
    mean: number,
    precision: number,
    gain: number,
    target: number,
  ): void;
}

const sweep: KernelBinary<SweepKernel> = { binary };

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
  readonly offsets: Float32Array;
  readonly noise: Int32Array;
  readonly current: Float64Array;
  readonly proposed: Float64Array;
  readonly people: number;
  private readonly countsAt: Int32Array;
  private keptRow: number;
  private spareRow: number;

  constructor(data: GgumData, layout: Layout) {
    const packed = packCells(data.responses, { by: "item", contiguous: true });
    const items = data.categories.length;
    this.people = data.responses.people.length;
    const lanes = padToLanes(this.people);
    const { kernel, arrays } = createArena(sweep, {
      vector: ["f64", layout.size],
      one: ["f64", [1]],
      counts: ["f64", countCategories(data).flat()],
      items: ["i32", 6 * items],
      runs: ["i32", 3 * packed.values.length],
      firstRow: ["f32", lanes + 16],
      secondRow: ["f32", lanes + 16],
      lanes: ["f32", lanes],
      scales: ["f32", lanes],
      offsets: ["f32", lanes],
      scratch: ["f32", 7 * lanes + 24],
      current: ["f64", lanes],
      proposed: ["f64", lanes],
      noise: ["i32", 16],
    });
    const pointer = (place: number): number =>
      place < 0 ? arrays.one.byteOffset : arrays.vector.byteOffset + 8 * place;
    let countsEnd = arrays.counts.byteOffset;
    this.countsAt = data.categories.map((count, item) => {
      const places = [layout.discrimination[item], layout.location[item], layout.threshold[item]];
      const runs = [item, item + 1].map((line) => arrays.runs.byteOffset + 12 * packed.starts[line]);
      arrays.items.set([...runs, count, ...places.map(pointer)], 6 * item);
      countsEnd += 8 * count;
      return countsEnd - 8 * count;
    });
    writeRuns(packed, arrays.runs);
    kernel.attach(arrays.items.byteOffset, items, arrays.lanes.byteOffset, lanes, arrays.scratch.byteOffset);
    this.keptRow = arrays.firstRow.byteOffset;
    this.spareRow = arrays.secondRow.byteOffset;
    this.kernel = kernel;
    this.vector = arrays.vector;
    this.lanes = arrays.lanes;
    this.scales = arrays.scales;
    this.offsets = arrays.offsets;
    this.noise = arrays.noise;
    this.current = arrays.current;
    this.proposed = arrays.proposed;
  }

  loadPositions(): void {
    const { lanes, vector, people } = this;
    for (let person = 0; person < people; person++) lanes[person] = vector[person];
    // The padding moves like a person without answers, and must not remember where it went.
    for (let lane = people; lane < lanes.length; lane++) lanes[lane] = 0;
  }

  storePositions(): void {
    const { lanes, vector, people } = this;
    for (let person = 0; person < people; person++) vector[person] = lanes[person];
  }

  itemLogLikelihood(item: number): number {
    return this.kernel.itemLogLikelihood(item, this.countsAt[item], this.spareRow, true);
  }

  /** Keeps the distances of the last `itemLogLikelihood` for `afterThresholdMove`. */
  keepDistances(): void {
    const row = this.spareRow;
    this.spareRow = this.keptRow;
    this.keptRow = row;
  }

  /** The log-likelihood, at a third of the cost, of the item whose distances were kept. */
  afterThresholdMove(item: number): number {
    return this.kernel.itemLogLikelihood(item, this.countsAt[item], this.keptRow, false);
  }
}
