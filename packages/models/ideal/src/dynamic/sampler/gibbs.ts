// The sampler of Martin and Quinn (2002), in float64, with each path drawn in linear time.
import { drawTruncatedNormal, type Random } from "@thetakit/distributions";
import { type Chain, gibbsSweep, type Sampler, type StartContext } from "@thetakit/mcmc";
import { listVotes, PathNormal, runLengths, type VoteList } from "@thetakit/paths";
import { cellLogLikelihood } from "../../likelihood.js";
import type { DynamicSettings } from "../options.js";
import type { DynamicData } from "../prepare.js";
import { DynamicState } from "./state.js";

/** Draws the latent utilities of an item's votes, and then the item from its regression on them. */
function drawItem(
  { prior }: DynamicData,
  state: DynamicState,
  votes: VoteList,
  utilities: Float64Array,
  item: number,
  random: Random,
): void {
  const { values } = state.items;
  let onDifficulty = prior.difficultyPrecision[item];
  let onDiscrimination = prior.discriminationPrecision[item];
  let cross = 0;
  let difficultyTerm = onDifficulty * prior.difficultyMean[item];
  let discriminationTerm = onDiscrimination * prior.discriminationMean[item];
  for (let vote = votes.starts[item]; vote < votes.starts[item + 1]; vote++) {
    const position = state.positions[votes.places[vote]];
    const sign = 2 * votes.yeas[vote] - 1;
    utilities[vote] =
      sign * drawTruncatedNormal(random, sign * (values[2 * item + 1] * position - values[2 * item]), 1, 0);
    onDifficulty++;
    cross -= position;
    onDiscrimination += position * position;
    difficultyTerm -= utilities[vote];
    discriminationTerm += position * utilities[vote];
  }
  const marginal = onDiscrimination - (cross * cross) / onDifficulty;
  const mean = (discriminationTerm - (cross * difficultyTerm) / onDifficulty) / marginal;
  values[2 * item + 1] = mean + random.normal() / Math.sqrt(marginal);
  values[2 * item] =
    (difficultyTerm - cross * values[2 * item + 1]) / onDifficulty + random.normal() / Math.sqrt(onDifficulty);
}

function start(data: DynamicData, _options: DynamicSettings, context: StartContext): Chain {
  const items = data.responses.items.length;
  const values = new Float64Array(2 * items);
  const state = new DynamicState(data, context, {
    values,
    places: new Int32Array(items).map((_, item) => 2 * item),
    stride: 1,
  });
  const votes = listVotes(data);
  const { starts, places, yeas } = votes;
  const utilities = new Float64Array(places.length);
  const conditional = new PathNormal(state.positions.length);
  return {
    state: [state.positions, values, state.stepVariances],
    kernel: gibbsSweep({
      prior({ random }) {
        state.moveWithinPrior(random);
      },
      items({ random }) {
        for (let item = 0; item < items; item++) drawItem(data, state, votes, utilities, item, random);
      },
      positions({ random }) {
        conditional.copy(state.pathPrior);
        for (let item = 0; item < items; item++) {
          for (let vote = starts[item]; vote < starts[item + 1]; vote++) {
            conditional.diagonal[places[vote]] += values[2 * item + 1] * values[2 * item + 1];
            conditional.linear[places[vote]] += values[2 * item + 1] * (utilities[vote] + values[2 * item]);
          }
        }
        conditional.updatePaths(state.positions, data, random);
      },
    }),
    logLikelihood() {
      let sum = 0;
      for (let item = 0; item < items; item++) {
        for (let vote = starts[item]; vote < starts[item + 1]; vote++) {
          sum += cellLogLikelihood(yeas[vote], values[2 * item + 1] * state.positions[places[vote]] - values[2 * item]);
        }
      }
      return sum;
    },
    record(target) {
      state.record(target);
    },
  };
}

export const gibbs: Sampler<DynamicData, DynamicSettings> = {
  description: "The classical sampler with one latent utility per vote. It mixes more slowly.",
  tempering: false,
  defaults: (data) => runLengths(data, { iterations: 10_000, valuesPerItem: 2 }),
  start,
};
