// The moves of the allocation sampler (Nobile and Fearnside 2007), on K labelled components of which some may be empty.
import { drawBeta, logBeta, logChoose } from "@thetakit/distributions";
import type { Step } from "@thetakit/mcmc";
import type { Clusters } from "./clusters.js";
import { drawOther, Split } from "./split.js";

/** The symmetric beta shape under which an ejection from `size` rows leaves a side empty with the given chance. */
export function solveEjectionShape(size: number, emptyChance: number): number {
  // The chance falls from 1 to 2^(1 - size) as the shape grows, so a small cluster may end at the upper limit.
  let low = 1e-8;
  let high = 1e3;
  for (let round = 0; round < 30; round++) {
    const shape = Math.sqrt(low * high);
    if (2 * Math.exp(logBeta(shape, shape + size) - logBeta(shape, shape)) > emptyChance) low = shape;
    else high = shape;
  }
  return high;
}

export class AllocationMoves {
  private readonly proposal: Split;
  /** By size, filled when first needed. */
  private readonly ejectionShapes: Float64Array;

  constructor(
    private readonly clusters: Clusters,
    private readonly components: Int32Array,
    private readonly emptyChance: number,
  ) {
    this.proposal = new Split(clusters);
    this.ejectionShapes = new Float64Array(clusters.people + 1);
  }

  /** Lets any component become the last, which is the one that is absorbed. */
  exchangeLabels({ random }: Step): void {
    const { clusters, components } = this;
    if (components[0] === 1) return;
    const first = random.integer(components[0]);
    const second = drawOther(random, components[0], first);
    const spare = this.proposal.first;
    clusters.clearCounts(spare);
    clusters.pour(first, spare);
    clusters.pour(second, first);
    clusters.pour(spare, second);
  }

  sweep({ random, heat }: Step): void {
    const { clusters } = this;
    const { kernel } = clusters.workspace;
    const components = this.components[0];
    for (let cluster = 0; cluster < components; cluster++) clusters.refreshScores(cluster);
    for (let row = 0; row < clusters.people; row++) {
      const own = clusters.allocations[row];
      const chosen = kernel.chooseCluster(row, own, components, 0, 0, heat, random.uniform());
      if (chosen === own) continue;
      clusters.move(row, chosen);
      clusters.refreshScores(own);
      clusters.refreshScores(chosen);
    }
  }

  /** Divides the rows of two components anew, by one of the three moves that keep K. */
  redivide(move: "resplit" | "transfer" | "sequential", step: Step): boolean {
    const { clusters, components, proposal } = this;
    const { random, heat } = step;
    if (components[0] === 1) return false;
    const first = random.integer(components[0]);
    const second = drawOther(random, components[0], first);
    if (move === "transfer" && clusters.sizes[first] === 0) return false;
    proposal.gather(first, second);
    const logProposalRatio = this[move](step, clusters.sizes[first], clusters.sizes[second]);
    const change = proposal.logTerms() - clusters.logTerm(first) - clusters.logTerm(second);
    if (heat * change + logProposalRatio < -random.exponential()) return false;
    proposal.commit(first, second);
    return true;
  }

  ejectOrAbsorb(step: Step): boolean {
    if (this.clusters.prior.kind === "fixed") return false;
    return step.random.uniform() < this.ejectionChance(this.components[0]) ? this.eject(step) : this.absorb(step);
  }

  /** M1. It proposes from the prior of the allocations. */
  private resplit({ random }: Step, firstSize: number, secondSize: number): number {
    const { proposal } = this;
    const { sizes, sizeTerms, prior } = this.clusters;
    proposal.scatter(random, drawBeta(random, prior.gamma, prior.gamma));
    proposal.tally();
    return (
      sizeTerms[firstSize] +
      sizeTerms[secondSize] -
      sizeTerms[sizes[proposal.first]] -
      sizeTerms[sizes[proposal.second]]
    );
  }

  /** M2. It moves a random set of the first component's rows. */
  private transfer({ random }: Step, firstSize: number, secondSize: number): number {
    const { proposal } = this;
    const moved = 1 + random.integer(firstSize);
    for (let place = 0; place < moved; place++) {
      proposal.swap(place, place + random.integer(firstSize - place));
      proposal.sides[place] = 1;
    }
    proposal.tally();
    return (
      Math.log(firstSize / (secondSize + moved)) + logChoose(firstSize, moved) - logChoose(secondSize + moved, moved)
    );
  }

  /** M3. It allocates the rows one at a time, in a random order. */
  private sequential({ random, heat }: Step): number {
    this.proposal.shuffle(random);
    return this.proposal.weighInTurn(0, heat) - this.proposal.drawInTurn(random, 0, heat);
  }

  private eject({ random, heat }: Step): boolean {
    const { clusters, components, proposal } = this;
    const cluster = random.integer(components[0]);
    const shape = this.ejectionShape(clusters.sizes[cluster]);
    proposal.gather(cluster);
    proposal.scatter(random, drawBeta(random, shape, shape));
    proposal.tally();
    const logRatio = this.logEjectionRatio(components[0], proposal.first, proposal.second, heat);
    if (logRatio < -random.exponential()) return false;
    proposal.commit(cluster, components[0]++);
    return true;
  }

  private absorb({ random, heat }: Step): boolean {
    const last = this.components[0] - 1;
    const cluster = random.integer(last);
    if (-this.logEjectionRatio(last, cluster, last, heat) < -random.exponential()) return false;
    this.clusters.pour(last, cluster);
    this.components[0]--;
    return true;
  }

  /** For the ejection from `components` components that turns the union of two clusters into those two. */
  private logEjectionRatio(components: number, staying: number, leaving: number, heat: number): number {
    const { clusters } = this;
    const { sizes, componentTerms } = clusters;
    const shape = this.ejectionShape(sizes[staying] + sizes[leaving]);
    const change = clusters.logTerm(staying) + clusters.logTerm(leaving) - clusters.logTermOfUnion(staying, leaving);
    return (
      heat * (change + componentTerms[components + 1] - componentTerms[components]) +
      Math.log((1 - this.ejectionChance(components + 1)) / this.ejectionChance(components)) +
      logBeta(shape, shape) -
      logBeta(shape + sizes[staying], shape + sizes[leaving])
    );
  }

  private ejectionChance(components: number): number {
    if (components === this.clusters.prior.most) return 0;
    return components === 1 ? 1 : 0.5;
  }

  private ejectionShape(size: number): number {
    return (this.ejectionShapes[size] ||= solveEjectionShape(size, this.emptyChance));
  }
}
