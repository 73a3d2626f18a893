import { createArena, type KernelBinary, packCells, padToLanes } from "@thetakit/simd";
import { countCategories, type GgumData, type Layout } from "../design.js";
import { binary } from "../generated/sweep.js";

/** The exports of `assembly/sweep.kernel.ts`. Arrays are passed as pointers. */
interface SweepKernel {
  attachCells(items: number, count: number, people: number, responses: number): void;
  attachPeople(positions: number, lanes: number, scratch: number): void;
  itemLogLikelihood(item: number, counts: number): number;
  personLogLikelihoods(positions: number, target: number): void;
  proposeSteps(state: number, scales: number): number;
  proposeMirrors(state: number, centre: number, reach: number): number;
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

/** One chain's parameters and data in WebAssembly memory. */
export class Cells {
  readonly kernel: SweepKernel;
  /** All parameters, as the layout orders them. */
  readonly vector: Float64Array;
  /** The positions in float32, as of the last `loadPositions`. */
  readonly lanes: Float32Array;
  readonly scales: Float32Array;
  readonly noise: Int32Array;
  readonly current: Float64Array;
  readonly proposed: Float64Array;
  readonly people: number;
  private readonly countsAt: Int32Array;

  constructor(data: GgumData, layout: Layout) {
    const { starts, indices, values, weights } = packCells(data.responses, { by: "item", contiguous: true });
    const items = data.categories.length;
    this.people = data.responses.people.length;
    const lanes = padToLanes(this.people);
    const { kernel, arrays } = createArena(sweep, {
      vector: ["f64", layout.size],
      one: ["f64", [1]],
      counts: ["f64", countCategories(data).flat()],
      items: ["i32", 6 * items],
      people: ["i32", indices],
      responses: ["f32", values.map((value, slot) => (weights[slot] > 0 ? value : -1))],
      lanes: ["f32", lanes],
      scales: ["f32", lanes],
      scratch: ["f32", 5 * lanes],
      current: ["f64", lanes],
      proposed: ["f64", lanes],
      noise: ["i32", 16],
    });
    const pointer = (place: number): number =>
      place < 0 ? arrays.one.byteOffset : arrays.vector.byteOffset + 8 * place;
    let countsEnd = arrays.counts.byteOffset;
    this.countsAt = data.categories.map((count, item) => {
      const places = [layout.discrimination[item], layout.location[item], layout.threshold[item]];
      arrays.items.set([starts[item], starts[item + 1], count, ...places.map(pointer)], 6 * item);
      countsEnd += 8 * count;
      return countsEnd - 8 * count;
    });
    kernel.attachCells(arrays.items.byteOffset, items, arrays.people.byteOffset, arrays.responses.byteOffset);
    kernel.attachPeople(arrays.lanes.byteOffset, lanes, arrays.scratch.byteOffset);
    this.kernel = kernel;
    this.vector = arrays.vector;
    this.lanes = arrays.lanes;
    this.scales = arrays.scales;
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
    return this.kernel.itemLogLikelihood(item, this.countsAt[item]);
  }
}
