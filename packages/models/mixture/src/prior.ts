import { drawCategoricalFromLogs, logGamma, logSumExp, type Random } from "@thetakit/distributions";

/**
 * The prior of a partition once K is summed out (Miller and Harrison 2018). A partition into t blocks stands for
 * K! / (K - t)! labelled states at each K of at least t. Heat acts on those states, so it spares the factorials.
 */
export class PartitionPrior {
  private readonly componentTerms: Float64Array;
  private readonly logFactorials: Float64Array;
  private readonly logWeights: Float64Array;
  private readonly logTotals: Float64Array;
  private heat = 1;

  constructor(componentTerms: Float64Array) {
    this.componentTerms = componentTerms;
    this.logFactorials = componentTerms.map((_, count) => logGamma(count + 1));
    this.logWeights = new Float64Array(componentTerms.length);
    this.logTotals = new Float64Array(componentTerms.length).fill(NaN);
  }

  setHeat(heat: number): void {
    if (heat !== this.heat) this.logTotals.fill(NaN);
    this.heat = heat;
  }

  /** The log of the factor by which the prior rises from `blocks` blocks to one more. */
  logGrowth(blocks: number): number {
    return this.logTotal(blocks + 1) - this.logTotal(blocks);
  }

  drawComponents(random: Random, blocks: number): number {
    return drawCategoricalFromLogs(random, this.weigh(blocks));
  }

  /** P(K | blocks), by K. */
  componentProbabilities(blocks: number): Float64Array {
    const logTotal = this.logTotal(blocks);
    return this.weigh(blocks).map((log) => Math.exp(log - logTotal));
  }

  private logTotal(blocks: number): number {
    if (Number.isNaN(this.logTotals[blocks])) this.logTotals[blocks] = logSumExp(this.weigh(blocks));
    return this.logTotals[blocks];
  }

  private weigh(blocks: number): Float64Array {
    const { logWeights, logFactorials, componentTerms, heat } = this;
    logWeights.fill(-Infinity);
    for (let count = blocks; count < logWeights.length; count++) {
      logWeights[count] = logFactorials[count] - logFactorials[count - blocks] + heat * componentTerms[count];
    }
    return logWeights;
  }
}
