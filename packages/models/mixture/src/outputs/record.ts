// The kept states of all chains, and how to walk through them.
import { Random } from "@thetakit/distributions";
import type { Fit } from "@thetakit/posterior";
import type { Labels } from "../sampler/chain.js";
import { Clusters } from "../sampler/clusters.js";
import { type Components, drawComponents } from "../parameters.js";
import { priorOf, type Settings } from "../options.js";
import type { MixtureData } from "../prepare.js";

/** The raw draws. They count through the chains in turn, and their labels, from 0, are not matched. */
export interface RawDraws {
  /** K in each draw. */
  components: Int32Array;
  occupied: Int32Array;
  /** At `draw * people + person`. */
  allocations: Labels;
  /** K on the hotter rungs of a tempered run, draw by draw; otherwise empty. */
  hotter: Int32Array;
  /** Decides each draw's weights and probabilities, which are drawn from its allocations when needed. */
  seed: number;
}

export type ClusteringMethod = "stephens" | "ecr" | "ecr-iterative-1";

export interface MixtureDetails {
  raw: RawDraws;
  /** The most frequent K, or the smaller of two. Weights, probabilities and clusterings are given this K. */
  modalComponents: number;
  /** Each person's most frequent cluster, from 0, under each way to relabel. */
  clusterings: Record<ClusteringMethod, number[]>;
  /** At `person * modalComponents + cluster`. */
  classProbabilities: Float64Array;
}

export type MixtureFit = Fit<MixtureData, Settings, MixtureDetails>;

/** Visits kept draws. Going through them in order is cheap, as few rows change from one to the next. */
export class Replay {
  readonly clusters: Clusters;
  readonly raw: RawDraws;
  private readonly streams: Random;

  constructor({ data, options }: Pick<MixtureFit, "data" | "options">, raw: RawDraws) {
    this.clusters = new Clusters(data.responses, priorOf(options));
    this.raw = raw;
    this.streams = new Random(raw.seed);
  }

  allocationsOf(draw: number): Labels {
    const { people } = this.clusters;
    return this.raw.allocations.subarray(draw * people, (draw + 1) * people);
  }

  visit(draw: number): Clusters {
    this.clusters.assign(this.allocationsOf(draw));
    return this.clusters;
  }

  /** Visits a draw and gives its weights and probabilities: the same ones each time. */
  componentsOf(draw: number): Components {
    return drawComponents(this.visit(draw), this.raw.components[draw], this.streams.split(draw));
  }
}

export function drawsAt({ components }: RawDraws, count: number): number[] {
  return [...components.keys()].filter((draw) => components[draw] === count);
}

/** The share of draws at each count from 0 to `most`. */
export function shareByCount(counts: Int32Array, most: number): Float64Array {
  const tally = new Float64Array(most + 1);
  for (const count of counts) tally[count]++;
  return tally.map((times) => times / counts.length);
}
