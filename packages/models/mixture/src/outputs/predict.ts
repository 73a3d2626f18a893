import {
  cellColumns,
  listCells,
  parseOptions,
  readNewResponses,
  type ResponsesInput,
  type Table,
  toResponses,
} from "@thetakit/core";
import { checkFit, type PredictOptions, predictOptionSchema, spaceEvenly } from "@thetakit/posterior";
import { Clusters } from "../sampler/clusters.js";
import { classProbabilities, permuteColumns } from "../parameters.js";
import { collectDraws, relabelByAllocations } from "../identify.js";
import { priorOf } from "../options.js";
import { type MixtureMembershipRow, membershipRows } from "./outputs.js";
import { PACKAGE } from "../package.js";
import { toBinaryResponses } from "../prepare.js";
import { drawsAt, type MixtureFit, Replay } from "./record.js";

/**
 * The mean over draws of each cell's expected probability. Sums run by cluster, and a person settles up only on
 * leaving one, so the cost is not people by items by draws.
 */
export function meanProbabilities(replay: Replay, draws: readonly number[]): Float64Array {
  const { people, items, prior, counts } = replay.clusters;
  const running = new Float64Array(prior.most * items);
  const sums = new Float64Array(people * items);
  const settle = (person: number, cluster: number, sign: number): void => {
    for (let item = 0; item < items; item++) sums[person * items + item] += sign * running[cluster * items + item];
  };
  let last = replay.allocationsOf(draws[0]);
  for (const draw of draws) {
    const next = replay.allocationsOf(draw);
    for (let person = 0; person < people; person++) {
      if (next[person] === last[person]) continue;
      settle(person, last[person], 1);
      settle(person, next[person], -1);
    }
    last = next;
    replay.visit(draw);
    for (let place = 0; place < replay.raw.components[draw] * items; place++) {
      const ones = prior.alpha + counts[2 * place + 1];
      running[place] += ones / (ones + prior.beta + counts[2 * place]);
    }
  }
  for (let person = 0; person < people; person++) settle(person, last[person], 1);
  return sums.map((sum) => Math.min(1, Math.max(0, sum / draws.length)));
}

/**
 * One row per cell: `person`, `item`, `observed`, and the posterior mean of the chance of a 1 in the person's cluster,
 * over all K (`probability`) and given the modal K (`probabilityAtMode`). For a missing cell this is its estimate.
 */
export function predictMixture(fit: MixtureFit, options?: PredictOptions): Table {
  const { responses } = checkFit(fit, ["mixture"], PACKAGE).data;
  const { cells: which, maxDraws = Infinity } = parseOptions(predictOptionSchema, options);
  const cells = listCells(responses, which);
  const { raw, modalComponents } = fit.details;
  const replay = new Replay(fit, raw);
  const overall = meanProbabilities(replay, spaceEvenly([...raw.components.keys()], maxDraws));
  const atMode = meanProbabilities(replay, spaceEvenly(drawsAt(raw, modalComponents), maxDraws));
  return {
    columns: [
      ...cellColumns(responses, cells),
      { name: "probability", values: Float64Array.from(cells, (cell) => overall[cell]) },
      { name: "probabilityAtMode", values: Float64Array.from(cells, (cell) => atMode[cell]) },
    ],
  };
}

/** Class probabilities of new people, given the modal K. They do not change the clusters. */
export function scoreMixture(fit: MixtureFit, newData: ResponsesInput): MixtureMembershipRow[] {
  const { raw, modalComponents } = checkFit(fit, ["mixture"], PACKAGE).details;
  const responses = toBinaryResponses(toResponses(readNewResponses(fit, fit.data.responses, newData)));
  const clusters = new Clusters(responses, priorOf(fit.options));
  const modal = collectDraws(new Replay(fit, raw), drawsAt(raw, modalComponents));
  const { permutations } = relabelByAllocations(modal, fit.data.truth).ecr;
  const sums = new Float64Array(responses.people.length * modalComponents);
  modal.forEach((drawn, place) => {
    const matched = permuteColumns(classProbabilities(clusters, drawn), permutations[place]);
    for (let cell = 0; cell < sums.length; cell++) sums[cell] += matched[cell];
  });
  return membershipRows(
    responses.people,
    sums.map((sum) => sum / modal.length),
  );
}
