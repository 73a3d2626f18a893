// The passes of the diagnostics in WebAssembly, still in float64.
import { createArena, type KernelBinary } from "@thetakit/simd";
import { ChainSet } from "./chain-set.js";
import { binary } from "./generated/diagnostics.js";
import { normalScore, type Passes } from "./passes.js";
import { Sorter } from "./sort.js";

type Procedure = "extendScores" | "foldLevels" | "rankLevels" | "spreadScores" | "indicate";
type Measure = "sort" | "findLevels" | "centre" | "laggedProducts";
/** See assembly/diagnostics.kernel.ts. */
type Kernel = Record<Procedure, (...numbers: number[]) => void> & Record<Measure, (...numbers: number[]) => number>;

const KERNEL: KernelBinary<Kernel> = { binary };
/** The sort's grid has about 2^7 cells for each draw. */
const SPARE_BITS = 7;
/** From this slot on, the kernel's Taylor steps are good to 1e-13. */
const TAIL_SLOTS = 256;
/** Near this many lags, going on lag by lag would cost more than a transform. */
const DIRECT_LAGS = 400;

class VectorChainSet extends ChainSet {
  private readonly kernel: Kernel;

  constructor(chains: number, length: number, series: Float64Array, kernel: Kernel) {
    super(chains, length, series);
    this.kernel = kernel;
  }

  protected override subtractMeans(): number {
    const { kernel, series, length, means } = this;
    for (let chain = 0; chain < means.length; chain++) {
      means[chain] = kernel.centre(series.byteOffset + 8 * chain * length, length);
    }
    return this.directProducts(0);
  }

  protected override isSlow(lag: number): boolean {
    return lag >= DIRECT_LAGS;
  }

  protected override directProducts(lag: number): number {
    return this.kernel.laggedProducts(this.series.byteOffset, this.means.length, this.length, lag);
  }
}

/** Takes chains of at least 2 draws. Throws where WebAssembly, or the memory, is not to be had. */
export function vectorPasses(chains: number, length: number): Passes {
  const total = chains * length;
  const size = 2 * chains * (length >> 1);
  const bits = Math.min((32 - Math.clz32(total) + SPARE_BITS) >> 1, 15);
  const { kernel, arrays } = createArena(KERNEL, {
    values: ["f64", total],
    sorted: ["f64", total],
    order: ["i32", total],
    counters: ["i32", 2 << bits],
    scores: ["f64", 2 * size],
    levelOf: ["i32", size],
    below: ["i32", size + 4],
    slots: ["i32", size],
    byLevel: ["f64", size + 1],
    series: ["f64", size],
  });
  const [values, sorted, order, counters, scores, levelOf, below, slots, byLevel, series] = Object.values(arrays).map(
    ({ byteOffset }) => byteOffset,
  );
  const known = Math.min(TAIL_SLOTS, size);
  for (let slot = 0; slot < known; slot++) arrays.scores[slot] = normalScore(slot, size);
  kernel.extendScores(scores, known, size);
  let sorter: Sorter | undefined;
  let levels = 0;
  return {
    values: arrays.values,
    sorted: arrays.sorted,
    split: new VectorChainSet(2 * chains, length >> 1, arrays.series, kernel),
    sort(): void {
      if (kernel.sort(values, total, bits, counters, order, sorted)) return;
      (sorter ??= new Sorter(total)).sort(arrays.values);
      arrays.sorted.set(sorter.sorted);
      arrays.order.set(sorter.order);
    },
    scoreFolded(median): void {
      levels = kernel.findLevels(sorted, order, total, size, median, levelOf, below, byLevel);
      kernel.foldLevels(byLevel, below, levels, slots);
      kernel.spreadScores(scores, slots, levels, byLevel, levelOf, size, series);
    },
    scorePlain(): void {
      kernel.rankLevels(below, levels, slots);
      kernel.spreadScores(scores, slots, levels, byLevel, levelOf, size, series);
    },
    indicate(limit): void {
      kernel.indicate(values, size, limit, series);
    },
  };
}
