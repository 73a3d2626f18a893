// Turns the raw states of all chains into the results of a fit.
import { ThetakitError } from "@thetakit/core";
import type { Random } from "@thetakit/distributions";
import type { Journal } from "@thetakit/mcmc";
import {
  createDraws,
  type Draws,
  indexedShape,
  labelledShape,
  scalarShape,
  spaceEvenly,
  writeDraw,
} from "@thetakit/posterior";
import { createLabels, type Extra } from "../sampler/chain.js";
import { classProbabilities, permuteColumns } from "../parameters.js";
import { collectDraws, type ModalDraw, relabelByAllocations, relabelByProbabilities } from "../identify.js";
import { type Prior, priorOf } from "../options.js";
import { drawsAt, type MixtureFit, type RawDraws, Replay, shareByCount } from "../outputs/record.js";

type SampledFit = MixtureFit & { draws: Draws };

/** The most class probabilities to hold at once. */
const PROBABILITY_BUDGET = 6_000_000;
const FEWEST_DRAWS = 50;
/** The most relabelled probabilities to keep: 2 GB, of which there are two copies for a time. */
const MOST_VALUES = 2 ** 28;

function gatherRaw({ draws, data }: SampledFit, extras: readonly Extra[], prior: Prior, random: Random): RawDraws {
  const people = data.responses.people.length;
  const allocations = createLabels(prior, extras.length * people);
  extras.forEach((extra, draw) => {
    allocations.set(extra.allocations, draw * people);
  });
  return {
    components: Int32Array.from(draws.parameters.components.values),
    occupied: Int32Array.from(draws.parameters.occupied.values),
    allocations,
    hotter: Int32Array.from(extras.flatMap((extra) => extra.hotter)),
    seed: random.bits() >>> 0,
  };
}

function findMode(raw: RawDraws, { most, kind }: Prior, journal: Journal): number {
  const shares = shareByCount(raw.components, most);
  if (kind !== "fixed" && shares[most] > 0.05) {
    journal.warn(
      "max-clusters-reached",
      `K is at its limit of ${most} in ${Math.round(100 * shares[most])}% of draws, so the limit shapes the answer. Raise "maxClusters".`,
    );
  }
  return shares.indexOf(Math.max(...shares));
}

/** Adds the relabelled draws, which are NaN wherever K is not the modal one. */
function addDraws(fit: SampledFit, replay: Replay, modal: readonly ModalDraw[], permutations: number[][]): void {
  const { chains, length, parameters } = fit.draws;
  const count = modal[0].weights.length;
  const auxiliary = { ...scalarShape(), auxiliary: true };
  const shapes = {
    weight: indexedShape(count),
    probability: labelledShape(fit.data.responses.items, "item", count),
    completeLogLikelihood: auxiliary,
    logJoint: auxiliary,
  };
  const added = createDraws(shapes, chains, length);
  for (const { values } of Object.values(added.parameters)) values.fill(NaN);
  modal.forEach(({ draw, weights, probabilities, completeLogLikelihood }, place) => {
    writeDraw(added, draw, {
      weight: permuteColumns(weights, permutations[place]),
      probability: permuteColumns(probabilities, permutations[place]),
      completeLogLikelihood: Float64Array.of(completeLogLikelihood),
    });
  });
  replay.raw.components.forEach((components, draw) => {
    added.parameters.logJoint.values[draw] = replay.visit(draw).logJoint(components);
  });
  fit.draws = { chains, length, parameters: { ...parameters, ...added.parameters } };
}

function checkSize(draws: number, components: number, items: number): void {
  if (draws * components * items <= MOST_VALUES) return;
  throw new ThetakitError(
    "limit-exceeded",
    `${draws} draws of ${items} items in ${components} components are too many to hold. Lower "draws" and raise "thin".`,
  );
}

export function finish(
  fit: SampledFit,
  { journal, random, extras }: { journal: Journal; random: Random; extras: readonly (readonly unknown[])[] },
): void {
  const prior = priorOf(fit.options);
  const kept = extras.flatMap((chain) => chain.slice(0, fit.draws.length)) as Extra[];
  const raw = gatherRaw(fit, kept, prior, random);
  const replay = new Replay(fit, raw);
  const { clusters } = replay;
  const modalComponents = findMode(raw, prior, journal);
  checkSize(kept.length, modalComponents, clusters.items);
  const modal = collectDraws(replay, drawsAt(raw, modalComponents));
  const { ecr, "ecr-iterative-1": iterative } = relabelByAllocations(modal, fit.data.truth);
  addDraws(fit, replay, modal, ecr.permutations);
  journal.note(
    `Weights, probabilities and clusterings rest on the ${modal.length} of ${kept.length} draws with K = ${modalComponents}, ` +
      `relabelled by ECR over all chains. Clusters are numbered ${fit.data.truth ? 'to match "truth"' : "from the largest"}.`,
  );

  const cells = clusters.people * modalComponents;
  const places = spaceEvenly([...modal.keys()], Math.max(FEWEST_DRAWS, Math.floor(PROBABILITY_BUDGET / cells)));
  if (places.length < modal.length) {
    journal.note(`Class probabilities and Stephens' clustering use ${places.length} of those draws, evenly spaced.`);
  }
  const chosen = places.map((place) => modal[place]);
  const classes = chosen.map((drawn) => classProbabilities(clusters, drawn));
  const stephens = relabelByProbabilities(
    clusters,
    chosen,
    (place) => classes[place],
    fit.data.truth ?? ecr.clustering,
  );
  const mean = new Float64Array(cells);
  classes.forEach((probabilities, turn) => {
    const matched = permuteColumns(probabilities, ecr.permutations[places[turn]]);
    for (let cell = 0; cell < cells; cell++) mean[cell] += matched[cell];
  });
  fit.details = {
    raw,
    modalComponents,
    clusterings: { stephens: stephens.clustering, ecr: ecr.clustering, "ecr-iterative-1": iterative.clustering },
    classProbabilities: mean.map((sum) => sum / classes.length),
  };
}
