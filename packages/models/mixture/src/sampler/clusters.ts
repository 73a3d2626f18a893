import type { Responses } from "@thetakit/core";
import { logComponentTerms } from "../likelihood.js";
import type { Prior } from "../options.js";
import { createWorkspace, type Workspace } from "./workspace.js";

/** lnΓ(prior + count) - lnΓ(prior), for every count. */
function tabulateRising(prior: number, people: number): Float64Array {
  const table = new Float64Array(people + 1);
  for (let count = 0; count < people; count++) table[count + 1] = table[count] + Math.log(prior + count);
  return table;
}

/** An allocation of the rows to clusters, with its counts and the terms of its log joint probability. */
export class Clusters {
  readonly people: number;
  readonly items: number;
  readonly prior: Prior;
  readonly workspace: Workspace;
  readonly allocations: Int32Array;
  /** By cluster, the two spare ones included. */
  readonly sizes: Int32Array;
  readonly counts: Int32Array;
  /** By K. */
  readonly componentTerms: Float64Array;
  /** By a cluster's size. */
  readonly sizeTerms: Float64Array;
  private readonly zeroTerms: Float64Array;
  private readonly oneTerms: Float64Array;
  private readonly totalTerms: Float64Array;
  private readonly terms: Float64Array;

  /** All rows start in cluster 0. */
  constructor(responses: Responses, prior: Prior) {
    const people = (this.people = responses.people.length);
    this.items = responses.items.length;
    this.prior = prior;
    this.workspace = createWorkspace(responses, prior);
    this.allocations = new Int32Array(people);
    this.sizes = new Int32Array(prior.most + 2);
    this.counts = this.workspace.counts;
    this.componentTerms = logComponentTerms(prior, people);
    this.sizeTerms = tabulateRising(prior.gamma, people);
    this.zeroTerms = tabulateRising(prior.beta, people);
    this.oneTerms = tabulateRising(prior.alpha, people);
    this.totalTerms = tabulateRising(prior.alpha + prior.beta, people);
    this.terms = new Float64Array(prior.most);
    this.sizes[0] = people;
    for (let row = 0; row < people; row++) this.workspace.kernel.countRow(row, 0, 1);
  }

  move(row: number, to: number): void {
    const from = this.allocations[row];
    this.workspace.kernel.countRow(row, from, -1);
    this.workspace.kernel.countRow(row, to, 1);
    this.sizes[from]--;
    this.sizes[to]++;
    this.allocations[row] = to;
  }

  assign(allocations: ArrayLike<number>): void {
    for (let row = 0; row < this.people; row++) {
      if (allocations[row] !== this.allocations[row]) this.move(row, allocations[row]);
    }
  }

  /** Moves all rows of one cluster to another. */
  pour(from: number, to: number): void {
    if (from === to) return;
    const { allocations, counts, sizes } = this;
    const width = 2 * this.items;
    for (let row = 0; row < allocations.length; row++) if (allocations[row] === from) allocations[row] = to;
    for (let code = 0; code < width; code++) {
      counts[to * width + code] += counts[from * width + code];
      counts[from * width + code] = 0;
    }
    sizes[to] += sizes[from];
    sizes[from] = 0;
  }

  /** Gives a cluster the counts and size of another, and leaves the allocations to the caller. */
  copyCounts(from: number, to: number): void {
    const width = 2 * this.items;
    this.counts.copyWithin(to * width, from * width, (from + 1) * width);
    this.sizes[to] = this.sizes[from];
  }

  clearCounts(cluster: number): void {
    this.counts.fill(0, 2 * this.items * cluster, 2 * this.items * (cluster + 1));
    this.sizes[cluster] = 0;
  }

  /** Scores are a function of the counts, so they are rebuilt when needed and are no part of a chain's state. */
  refreshScores(cluster: number): void {
    const size = this.sizes[cluster];
    const { gamma } = this.prior;
    this.workspace.kernel.refreshScores(cluster, Math.log(gamma + size), Math.log(gamma + Math.max(0, size - 1)));
  }

  occupied(): number {
    let occupied = 0;
    for (let cluster = 0; cluster < this.prior.most; cluster++) if (this.sizes[cluster] > 0) occupied++;
    return occupied;
  }

  /** The log probability of a cluster's cells. */
  logMarginal(cluster: number): number {
    const { counts, zeroTerms, oneTerms, totalTerms } = this;
    let sum = 0;
    for (let at = 2 * this.items * cluster, end = at + 2 * this.items; at < end; at += 2) {
      sum += zeroTerms[counts[at]] + oneTerms[counts[at + 1]] - totalTerms[counts[at] + counts[at + 1]];
    }
    return sum;
  }

  /** All that a cluster adds to the log joint probability. */
  logTerm(cluster: number): number {
    return this.sizeTerms[this.sizes[cluster]] + this.logMarginal(cluster);
  }

  /** The `logTerm` that two clusters would have as one. */
  logTermOfUnion(first: number, second: number): number {
    const { counts, zeroTerms, oneTerms, totalTerms } = this;
    const shift = 2 * this.items * (second - first);
    let sum = this.sizeTerms[this.sizes[first] + this.sizes[second]];
    for (let at = 2 * this.items * first, end = at + 2 * this.items; at < end; at += 2) {
      const zeros = counts[at] + counts[at + shift];
      const ones = counts[at + 1] + counts[at + shift + 1];
      sum += zeroTerms[zeros] + oneTerms[ones] - totalTerms[zeros + ones];
    }
    return sum;
  }

  logLikelihood(): number {
    return this.sumOverClusters(false);
  }

  logJoint(components: number): number {
    return this.componentTerms[components] + this.sumOverClusters(true);
  }

  /**
   * Sums in sorted order, so that a partition gives the same bits under any labels. Rank-based diagnostics would
   * otherwise take rounding noise for a difference between chains.
   */
  private sumOverClusters(withSizes: boolean): number {
    const { terms, sizes } = this;
    for (let cluster = 0; cluster < terms.length; cluster++) {
      if (sizes[cluster] === 0) terms[cluster] = 0;
      else terms[cluster] = withSizes ? this.logTerm(cluster) : this.logMarginal(cluster);
    }
    let sum = 0;
    for (const term of terms.sort()) sum += term;
    return sum;
  }
}
