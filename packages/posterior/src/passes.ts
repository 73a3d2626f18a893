// Rank normalisation and folding: Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021), section 4.
import { normalQuantile } from "@thetakit/distributions";
import { ChainSet } from "./chain-set.js";
import { endOfTies, Sorter } from "./sort.js";

/** The passes over one element's draws. Fill `values`, half chain after half chain, and `sort`; the rest fill `split`. */
export interface Passes {
  readonly values: Float64Array;
  readonly sorted: Float64Array;
  readonly split: ChainSet;
  sort(): void;
  /** The normal scores of the distances from the median. */
  scoreFolded(median: number): void;
  /** The normal scores of the draws. It follows `scoreFolded`. */
  scorePlain(): void;
  /** 1 for each draw up to `limit`, else 0. */
  indicate(limit: number): void;
}

/** A slot is twice the rank less 2, since ties share a mean rank. */
export function normalScore(slot: number, size: number): number {
  return normalQuantile((slot / 2 + 5 / 8) / (size + 1 / 4));
}

/** For few draws, and for engines without WebAssembly. */
export class ScalarPasses implements Passes {
  readonly values: Float64Array;
  readonly sorted: Float64Array;
  readonly split: ChainSet;
  private readonly sorter: Sorter;
  private readonly keys: Float64Array;
  private readonly places: Int32Array;
  /** By slot; NaN until first needed. */
  private readonly scores: Float64Array;

  constructor(chains: number, length: number) {
    this.values = new Float64Array(chains * length);
    this.sorter = new Sorter(chains * length);
    this.sorted = this.sorter.sorted;
    this.split = new ChainSet(2 * chains, length >> 1);
    this.keys = new Float64Array(chains * length);
    this.places = new Int32Array(chains * length);
    this.scores = new Float64Array(2 * this.split.series.length).fill(NaN);
  }

  sort(): void {
    this.sorter.sort(this.values);
  }

  /** Distances from the median fall from both ends of the sorted draws, so a merge ranks them. */
  scoreFolded(median: number): void {
    const { keys, places } = this;
    const { sorted, order } = this.sorter;
    const size = this.split.series.length;
    for (let low = 0, high = sorted.length - 1, count = size; low <= high;) {
      const rank = sorted[high] - median > median - sorted[low] ? high-- : low++;
      if (order[rank] >= size) continue;
      keys[--count] = Math.abs(sorted[rank] - median);
      places[count] = order[rank];
    }
    this.score();
  }

  scorePlain(): void {
    const { keys, places } = this;
    const { sorted, order } = this.sorter;
    const size = this.split.series.length;
    for (let rank = 0, count = 0; rank < sorted.length; rank++) {
      if (order[rank] >= size) continue;
      keys[count] = sorted[rank];
      places[count++] = order[rank];
    }
    this.score();
  }

  indicate(limit: number): void {
    const { values } = this;
    const { series } = this.split;
    for (let place = 0; place < series.length; place++) series[place] = Number(values[place] <= limit);
  }

  private score(): void {
    const { keys, places, scores } = this;
    const { series } = this.split;
    for (let start = 0; start < series.length;) {
      const end = endOfTies(keys, start, series.length);
      const slot = start + end - 1;
      if (Number.isNaN(scores[slot])) scores[slot] = normalScore(slot, series.length);
      for (; start < end; start++) series[places[start]] = scores[slot];
    }
  }
}
