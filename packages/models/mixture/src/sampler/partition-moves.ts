// Moves on partitions, with K summed out. The occupied clusters are always the first ones.
import type { Step } from "@thetakit/mcmc";
import type { Clusters } from "./clusters.js";
import { PartitionPrior } from "../prior.js";
import { drawOther, Split } from "./split.js";

export class PartitionMoves {
  readonly prior: PartitionPrior;
  private readonly clusters: Clusters;
  private readonly proposal: Split;
  private blocks = 0;

  constructor(clusters: Clusters) {
    this.clusters = clusters;
    this.prior = new PartitionPrior(clusters.componentTerms);
    this.proposal = new Split(clusters);
  }

  /** Call this before the moves of each iteration. It also closes any gaps that a given start left among the labels. */
  begin({ heat }: Step): void {
    const { clusters } = this;
    this.prior.setHeat(heat);
    this.blocks = 0;
    for (let cluster = 0; cluster < clusters.prior.most; cluster++) {
      if (clusters.sizes[cluster] > 0) clusters.pour(cluster, this.blocks++);
    }
  }

  /** Draws each row's cluster in turn, among those of the other rows and one new cluster. */
  sweep({ random, heat }: Step): void {
    const { clusters, prior } = this;
    const { allocations, sizes, people } = clusters;
    const { kernel } = clusters.workspace;
    const { most } = clusters.prior;
    if (people === 1) return;
    for (let cluster = 0; cluster < Math.min(most, this.blocks + 1); cluster++) clusters.refreshScores(cluster);
    let others = -1;
    let bonus = 0;
    for (let row = 0; row < people; row++) {
      const own = allocations[row];
      const isAlone = sizes[own] === 1;
      if (others !== this.blocks - Number(isAlone)) {
        others = this.blocks - Number(isAlone);
        bonus = others < most ? prior.logGrowth(others) / heat : 0;
      }
      const choices = Math.min(most, others + 1);
      const chosen = kernel.chooseCluster(
        row,
        own,
        choices,
        isAlone ? own : choices - 1,
        bonus,
        heat,
        random.uniform(),
      );
      if (chosen !== own) this.transfer(row, own, chosen);
    }
  }

  /**
   * Proposes to split a cluster by sequential allocation from two of its rows. It is the reverse of `merge`, so the
   * two must be tried equally often. Clusters are picked alike whatever their size, as the doubtful ones are small.
   */
  split({ random, heat }: Step): boolean {
    const { clusters, proposal, blocks } = this;
    const cluster = random.integer(blocks);
    if (blocks === clusters.prior.most || clusters.sizes[cluster] < 2) return false;
    proposal.gather(cluster);
    proposal.shuffle(random);
    proposal.sides[1] = 1;
    const logChance = proposal.drawInTurn(random, 2, heat);
    const change = proposal.logTerms() - clusters.logTerm(cluster);
    const logRatio = heat * change + this.logSplitFactor(blocks, proposal.first, proposal.second) - logChance;
    if (logRatio < -random.exponential()) return false;
    proposal.commit(cluster, this.blocks++);
    return true;
  }

  merge({ random, heat }: Step): boolean {
    const { clusters, proposal, blocks } = this;
    if (blocks === 1) return false;
    const first = random.integer(blocks);
    const second = drawOther(random, blocks, first);
    const change = clusters.logTermOfUnion(first, second) - clusters.logTerm(first) - clusters.logTerm(second);
    const margin = heat * change - this.logSplitFactor(blocks - 1, first, second) + random.exponential();
    // The chance of the reverse split is at most 1, so most merges fail without a look at the rows.
    if (margin < 0) return false;
    proposal.gather(first, second);
    proposal.swap(0, random.integer(clusters.sizes[first]));
    proposal.swap(1, clusters.sizes[first] + random.integer(clusters.sizes[second]));
    proposal.shuffle(random, 2);
    if (margin + proposal.weighInTurn(2, heat) < 0) return false;
    clusters.pour(second, first);
    clusters.pour(--this.blocks, second);
    return true;
  }

  /**
   * The prior's share of a split's ratio, and that of picking two anchors in order: a split from t blocks picks them
   * with chance 1 / (t n (n - 1)), and the merge that undoes it with chance 1 / ((t + 1) t n₁ n₂).
   */
  private logSplitFactor(blocks: number, first: number, second: number): number {
    const { sizes } = this.clusters;
    const size = sizes[first] + sizes[second];
    return this.prior.logGrowth(blocks) + Math.log((size * (size - 1)) / ((blocks + 1) * sizes[first] * sizes[second]));
  }

  private transfer(row: number, from: number, to: number): void {
    const { clusters } = this;
    clusters.move(row, to);
    if (to === this.blocks && ++this.blocks < clusters.prior.most) clusters.refreshScores(this.blocks);
    if (clusters.sizes[from] === 0) {
      clusters.pour(--this.blocks, from);
      clusters.refreshScores(this.blocks);
    }
    clusters.refreshScores(from);
    clusters.refreshScores(to);
  }
}
