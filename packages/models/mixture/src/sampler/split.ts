import type { Random } from "@thetakit/distributions";
import type { Clusters } from "./clusters.js";

/** Priors outside this range would overflow the kernel's products. They shape only the proposal, never the target. */
const tame = (prior: number): number => Math.min(1e6, Math.max(1e-6, prior));

/** A proposal to divide the rows of one or two clusters between two sides, whose counts lie in the spare clusters. */
export class Split {
  /** The spare clusters. */
  readonly first: number;
  readonly second: number;
  /** The number of rows. */
  size = 0;
  readonly sides: Uint8Array;
  private readonly members: Int32Array;
  private readonly clusters: Clusters;

  constructor(clusters: Clusters) {
    this.clusters = clusters;
    this.first = clusters.prior.most;
    this.second = this.first + 1;
    this.members = clusters.workspace.members;
    this.sides = clusters.workspace.sides;
  }

  /** Lists the rows of one cluster on side 0, then those of another on side 1. */
  gather(first: number, second = -1): void {
    const { members, sides } = this;
    const { allocations, sizes } = this.clusters;
    let firstEnd = 0;
    let secondEnd = sizes[first];
    for (let row = 0; row < allocations.length; row++) {
      if (allocations[row] === first) members[firstEnd++] = row;
      else if (allocations[row] === second) members[secondEnd++] = row;
    }
    this.size = secondEnd;
    for (let place = 0; place < secondEnd; place++) sides[place] = place < firstEnd ? 0 : 1;
  }

  /** Exchanges two places in the list. */
  swap(place: number, other: number): void {
    const { members, sides } = this;
    const row = members[place];
    const side = sides[place];
    members[place] = members[other];
    sides[place] = sides[other];
    members[other] = row;
    sides[other] = side;
  }

  /** Puts the list in a uniformly random order from `start` on. An order that followed the sides would bias a move. */
  shuffle(random: Random, start = 0): void {
    for (let place = start; place < this.size - 1; place++) this.swap(place, place + random.integer(this.size - place));
  }

  /** Sends each row to side 1 with the given chance. */
  scatter(random: Random, chance: number): void {
    for (let place = 0; place < this.size; place++) this.sides[place] = random.uniform() < chance ? 1 : 0;
  }

  /** Counts the sides as they are listed. */
  tally(): void {
    const { clusters, members, sides } = this;
    clusters.clearCounts(this.first);
    clusters.clearCounts(this.second);
    for (let place = 0; place < this.size; place++) {
      clusters.workspace.kernel.countRow(members[place], this.first + sides[place], 1);
      clusters.sizes[this.first + sides[place]]++;
    }
  }

  /** Draws sides row by row after the anchors, each given the rows before it. Returns the log chance of the result. */
  drawInTurn(random: Random, anchors: number, heat: number): number {
    const { sizes, workspace } = this.clusters;
    for (let place = anchors; place < this.size; place++) workspace.uniforms[place] = random.uniform();
    const logChance = this.allocate(anchors, anchors, heat);
    let seconds = 0;
    for (let place = 0; place < this.size; place++) seconds += this.sides[place];
    sizes[this.first] = this.size - seconds;
    sizes[this.second] = seconds;
    return logChance;
  }

  /** The log chance that `drawInTurn` would give the sides as they are listed. */
  weighInTurn(anchors: number, heat: number): number {
    return this.allocate(anchors, this.size, heat);
  }

  /** What the two sides would add to the log joint probability. */
  logTerms(): number {
    return this.clusters.logTerm(this.first) + this.clusters.logTerm(this.second);
  }

  /** Makes the sides the two given clusters. */
  commit(first: number, second: number): void {
    const { clusters, members, sides } = this;
    for (let place = 0; place < this.size; place++)
      clusters.allocations[members[place]] = sides[place] ? second : first;
    clusters.copyCounts(this.first, first);
    clusters.copyCounts(this.second, second);
  }

  private allocate(anchors: number, forced: number, heat: number): number {
    const { alpha, beta, gamma } = this.clusters.prior;
    const { kernel } = this.clusters.workspace;
    return kernel.allocateInTurn(this.size, anchors, forced, this.first, tame(alpha), tame(beta), tame(gamma), heat);
  }
}

/** Uniform on the labels below `count` other than `taken`. */
export function drawOther(random: Random, count: number, taken: number): number {
  return (taken + 1 + random.integer(count - 1)) % count;
}
