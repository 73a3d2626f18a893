// Rank normalisation and folding: Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021), section 4.
import { normalQuantile } from "@thetakit/distributions";
import { sortedQuantile } from "./quantile.js";
import { endOfTies, Sorter } from "./sort.js";
import { arrangeHalves, ChainSet } from "./chain-set.js";

/** Applies `choose` to both, or takes the one that exists: an indicator or a fold of discrete draws can be constant. */
function either(choose: (first: number, second: number) => number, first: number, second: number): number {
  if (Number.isNaN(first)) return second;
  return Number.isNaN(second) ? first : choose(first, second);
}

/** The diagnostics of one element at a time, from one sort and without allocating. */
export class RankedChains {
  readonly chains: number;
  readonly length: number;
  private readonly values: Float64Array;
  private readonly sorter: Sorter;
  private readonly split: ChainSet;
  private readonly keys: Float64Array;
  private readonly places: Int32Array;
  /** Normal scores by twice the rank less 2, since ties share a mean rank. NaN until first needed. */
  private readonly scores: Float64Array;

  constructor(chains: number, length: number) {
    this.chains = chains;
    this.length = length;
    this.values = new Float64Array(chains * length);
    this.sorter = new Sorter(chains * length);
    this.split = new ChainSet(2 * chains, length >> 1);
    this.keys = new Float64Array(chains * length);
    this.places = new Int32Array(chains * length);
    this.scores = new Float64Array(2 * this.split.series.length).fill(NaN);
  }

  get sorted(): Float64Array {
    return this.sorter.sorted;
  }

  /** Takes finite draws, chain after chain. */
  load(values: Float64Array): this {
    arrangeHalves(values, this.chains, this.values);
    this.sorter.sort(this.values);
    return this;
  }

  bulk(): { rhat: number; essBulk: number } {
    const folded = this.scoreFolded().rhat();
    const plain = this.scorePlain();
    return { rhat: either(Math.max, plain.rhat(), folded), essBulk: plain.ess() };
  }

  essMean(): number {
    this.split.series.set(this.values.subarray(0, this.split.series.length));
    return this.split.centre().ess();
  }

  essQuantile(probability: number): number {
    const limit = sortedQuantile(this.sorted, probability);
    const { values } = this;
    const { series } = this.split;
    for (let place = 0; place < series.length; place++) series[place] = Number(values[place] <= limit);
    return this.split.centre().ess();
  }

  essTail(): number {
    return either(Math.min, this.essQuantile(0.05), this.essQuantile(0.95));
  }

  private scorePlain(): ChainSet {
    const { keys, places } = this;
    const { sorted, order } = this.sorter;
    const size = this.split.series.length;
    if (size === sorted.length) return this.score(sorted, order);
    for (let rank = 0, count = 0; rank < sorted.length; rank++) {
      if (order[rank] >= size) continue;
      keys[count] = sorted[rank];
      places[count++] = order[rank];
    }
    return this.score(keys, places);
  }

  /** Distances from the median fall from both ends of the sorted draws, so a merge ranks them. */
  private scoreFolded(): ChainSet {
    const { keys, places } = this;
    const { sorted, order } = this.sorter;
    const size = this.split.series.length;
    const median = (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
    for (let low = 0, high = sorted.length - 1, count = size; low <= high;) {
      // Arithmetic in place of a branch, which would be mispredicted half the time.
      const takesHigh = Number(sorted[high] - median > median - sorted[low]);
      const rank = low + takesHigh * (high - low);
      high -= takesHigh;
      low += 1 - takesHigh;
      if (order[rank] >= size) continue;
      keys[--count] = Math.abs(sorted[rank] - median);
      places[count] = order[rank];
    }
    return this.score(keys, places);
  }

  private score(keys: Float64Array, places: Int32Array): ChainSet {
    const { scores } = this;
    const { series } = this.split;
    for (let start = 0; start < series.length;) {
      const end = endOfTies(keys, start, series.length);
      const slot = start + end - 1;
      if (Number.isNaN(scores[slot])) scores[slot] = normalQuantile((slot / 2 + 5 / 8) / (series.length + 1 / 4));
      for (; start < end; start++) series[places[start]] = scores[slot];
    }
    return this.split.centre();
  }
}

const LARGEST_KEPT = 100_000;
let kept: RankedChains | undefined;

/** Loads draws into buffers of their size. Modest buffers are kept, since the next call mostly has the same size. */
export function rankChains(values: Float64Array, chains: number): RankedChains {
  const length = values.length / chains;
  if (kept?.chains === chains && kept.length === length) return kept.load(values);
  const ranked = new RankedChains(chains, length);
  if (values.length <= LARGEST_KEPT) kept = ranked;
  return ranked.load(values);
}
