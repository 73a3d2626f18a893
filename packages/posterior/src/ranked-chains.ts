import { ThetakitError } from "@thetakit/core";
import { arrangeHalves } from "./chain-set.js";
import { type Passes, ScalarPasses } from "./passes.js";
import { sortedQuantile } from "./quantile.js";
import { vectorPasses } from "./vector-passes.js";

/** Fewer draws do not repay a WebAssembly memory. */
const FEWEST_FOR_VECTORS = 256;

/** Applies `choose` to both, or takes the one that exists: an indicator or a fold of discrete draws can be constant. */
function either(choose: (first: number, second: number) => number, first: number, second: number): number {
  if (Number.isNaN(first)) return second;
  return Number.isNaN(second) ? first : choose(first, second);
}

function choosePasses(chains: number, length: number): Passes {
  try {
    if (length >= 2 && chains * length >= FEWEST_FOR_VECTORS) return vectorPasses(chains, length);
  } catch (error) {
    if (!(error instanceof ThetakitError)) throw error;
  }
  return new ScalarPasses(chains, length);
}

/** The diagnostics of one element at a time, from one sort and without allocating. */
export class RankedChains {
  readonly chains: number;
  readonly length: number;
  private readonly passes: Passes;

  constructor(chains: number, length: number, passes = choosePasses(chains, length)) {
    this.chains = chains;
    this.length = length;
    this.passes = passes;
  }

  get sorted(): Float64Array {
    return this.passes.sorted;
  }

  /** Takes finite draws, chain after chain. */
  load(values: Float64Array): this {
    arrangeHalves(values, this.chains, this.passes.values);
    this.passes.sort();
    return this;
  }

  bulk(): { rhat: number; essBulk: number } {
    const { passes, sorted } = this;
    passes.scoreFolded((sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2);
    const folded = passes.split.centre().rhat();
    passes.scorePlain();
    const plain = passes.split.centre();
    return { rhat: either(Math.max, plain.rhat(), folded), essBulk: plain.ess() };
  }

  essMean(): number {
    const { split, values } = this.passes;
    split.series.set(values.subarray(0, split.series.length));
    return split.centre().ess();
  }

  essQuantile(probability: number): number {
    this.passes.indicate(sortedQuantile(this.sorted, probability));
    return this.passes.split.centre().ess();
  }

  essTail(): number {
    return either(Math.min, this.essQuantile(0.05), this.essQuantile(0.95));
  }
}

const LARGEST_KEPT = 500_000;
let kept: RankedChains | undefined;

/** Loads draws into buffers of their size. Modest buffers are kept, since the next call mostly has the same size. */
export function rankChains(values: Float64Array, chains: number): RankedChains {
  const length = values.length / chains;
  if (kept?.chains === chains && kept.length === length) return kept.load(values);
  const ranked = new RankedChains(chains, length);
  if (values.length <= LARGEST_KEPT) kept = ranked;
  return ranked.load(values);
}
