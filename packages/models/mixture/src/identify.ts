// Relabelling of the draws at the modal K, over all chains at once.
import { type MethodRelabelling, relabel } from "@thetakit/label-switching";
import type { Labels } from "./sampler/chain.js";
import type { Clusters } from "./sampler/clusters.js";
import { completeLogLikelihood, type Components } from "./parameters.js";
import type { Replay } from "./outputs/record.js";

export interface ModalDraw extends Components {
  draw: number;
  allocations: Labels;
  completeLogLikelihood: number;
}

export interface Relabelled {
  /** By modal draw: the old label that becomes each new one. */
  permutations: number[][];
  clustering: number[];
}

export function collectDraws(replay: Replay, draws: readonly number[]): ModalDraw[] {
  return draws.map((draw) => {
    const drawn = replay.componentsOf(draw);
    const complete = completeLogLikelihood(replay.clusters, drawn);
    return { ...drawn, draw, allocations: replay.allocationsOf(draw), completeLogLikelihood: complete };
  });
}

/** With one component or one person there are no labels to match. */
function leaveAlone(modal: readonly ModalDraw[]): Relabelled | undefined {
  const { weights, allocations } = modal[0];
  if (weights.length > 1 && allocations.length > 1) return undefined;
  return {
    permutations: modal.map(({ allocations: [own] }) => [own, ...[...weights.keys()].filter((label) => label !== own)]),
    clustering: Array.from(allocations, () => 0),
  };
}

function relabelled({ permutations, clustering = [] }: MethodRelabelling): Relabelled {
  return { permutations, clustering };
}

/** Largest first, and of equal ones the one with the earliest member. Monte Carlo noise seldom changes this order. */
function orderBySize(clustering: readonly number[], components: number): number[] {
  const sizes = new Int32Array(components);
  for (const label of clustering) sizes[label]++;
  return [...sizes.keys()].sort((a, b) => sizes[b] - sizes[a] || clustering.indexOf(a) - clustering.indexOf(b));
}

/** ECR, whose pivot is the draw with the largest complete log-likelihood, and its first iterative form. */
export function relabelByAllocations(
  modal: readonly ModalDraw[],
  truth: readonly number[] | undefined,
): Record<"ecr" | "ecr-iterative-1", Relabelled> {
  const trivial = leaveAlone(modal);
  if (trivial) return { ecr: trivial, "ecr-iterative-1": trivial };
  const components = modal[0].weights.length;
  const pivot = modal.reduce(
    (best, draw, place) => (draw.completeLogLikelihood > modal[best].completeLogLikelihood ? place : best),
    0,
  );
  const allocations = modal.map((draw) => draw.allocations);
  const { results } = relabel({ allocations, components }, { method: ["ecr", "ecr-iterative-1"], pivot, truth });
  const [ecr, iterative] = results.map(relabelled);
  if (truth) return { ecr, "ecr-iterative-1": iterative };
  const order = orderBySize(ecr.clustering, components);
  const reorder = ({ permutations, clustering }: Relabelled): Relabelled => ({
    permutations: permutations.map((permutation) => order.map((label) => permutation[label])),
    clustering: clustering.map((label) => order.indexOf(label)),
  });
  return { ecr: reorder(ecr), "ecr-iterative-1": reorder(iterative) };
}

/** Stephens' method, aligned with a target clustering. `read` gives the class probabilities of `modal[place]`. */
export function relabelByProbabilities(
  { people }: Clusters,
  modal: readonly ModalDraw[],
  read: (place: number) => Float64Array,
  target: readonly number[],
): Relabelled {
  const trivial = leaveAlone(modal);
  if (trivial) return trivial;
  const probabilities = { draws: modal.length, observations: people, components: modal[0].weights.length, read };
  const allocations = modal.map((draw) => draw.allocations);
  return relabelled(relabel({ allocations, probabilities }, { method: "stephens", truth: target }).results[0]);
}
