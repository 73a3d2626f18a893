// What the two samplers share: the start, the state and what is recorded.
import { ThetakitError } from "@thetakit/core";
import { type Random, shuffleInPlace } from "@thetakit/distributions";
import type { Chain, Kernel, StartContext } from "@thetakit/mcmc";
import type { Values } from "@thetakit/posterior";
import { Clusters } from "./clusters.js";
import { drawComponents } from "../parameters.js";
import { type Prior, priorOf, type Settings } from "../options.js";
import type { MixtureData } from "../prepare.js";

export type Labels = Uint8Array | Int32Array;

/** What a kept draw holds beside K. */
export interface Extra {
  allocations: Labels;
  /** K on each hotter rung. */
  hotter: number[];
}

type State = Record<"components" | "allocations" | "sizes" | "counts", Int32Array>;

/** Chains start from 1 to this many random clusters, so that they approach the posterior from both sides. */
const MOST_AT_START = 8;

export function createLabels({ most }: Prior, length: number): Labels {
  return most <= 256 ? new Uint8Array(length) : new Int32Array(length);
}

export function checkWhole(value: number, name: string, least: number, most: number): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw new ThetakitError(
    "invalid-option",
    `Found ${value} as "${name}". Give a whole number from ${least} to ${most}.`,
  );
}

/** Allocates the rows and returns K. */
function setStart(clusters: Clusters, { random, init }: StartContext): number {
  const { most, kind } = clusters.prior;
  const occupied = init.occupied && checkWhole(init.occupied[0], "occupied", 1, Math.min(most, clusters.people));
  const fallback = kind === "fixed" ? most : (occupied ?? 1 + random.integer(Math.min(most, MOST_AT_START)));
  const least = kind === "fixed" ? most : (occupied ?? 1);
  const components = checkWhole(init.components?.[0] ?? fallback, "components", least, most);
  clusters.assign(
    init.allocation?.map((label) => checkWhole(label, "allocation", 1, components) - 1) ??
      shuffleInPlace(
        random,
        clusters.allocations.map((_, row) => row % (occupied ?? components)),
      ),
  );
  return components;
}

/** The raw state under a random numbering, which gives it the law of the model's own draws. */
function recordRaw(clusters: Clusters, components: number, values: Values, random: Random): void {
  const { most } = clusters.prior;
  const numbers = Array.from({ length: most }, (_, label) => label);
  numbers.splice(0, components, ...shuffleInPlace(random, numbers.slice(0, components)));
  clusters.allocations.forEach((label, row) => (values.allocation[row] = numbers[label] + 1));
  drawComponents(clusters, most, random).probabilities.forEach((probability, place) => {
    values.probability[place - (place % most) + numbers[place % most]] = probability;
  });
}

export function startChain(
  data: MixtureData,
  options: Settings,
  context: StartContext,
  createKernel: (clusters: Clusters, components: Int32Array) => Kernel,
): Chain {
  const clusters = new Clusters(data.responses, priorOf(options));
  const components = Int32Array.of(setStart(clusters, context));
  const { allocations, sizes, prior } = clusters;
  const state: State = {
    components,
    allocations,
    sizes: sizes.subarray(0, prior.most),
    counts: clusters.counts.subarray(0, 2 * clusters.items * prior.most),
  };
  return {
    state,
    kernel: createKernel(clusters, components),
    logLikelihood: () => clusters.logLikelihood(),
    heatedLogDensity: () => clusters.logJoint(components[0]),
    record(values, random) {
      values.components[0] = components[0];
      values.occupied[0] = clusters.occupied();
      if (data.simulated) recordRaw(clusters, components[0], values, random);
    },
    recordExtra(_random, hotter: readonly Chain[] = []): Extra {
      const copy = createLabels(prior, allocations.length);
      copy.set(allocations);
      return { allocations: copy, hotter: hotter.map((chain) => (chain.state as State).components[0]) };
    },
  };
}
