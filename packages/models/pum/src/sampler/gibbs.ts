// The data-augmentation sampler, in float64. It shares no likelihood code with the default one but `logProbability`.
import { drawTruncatedNormal, type Random } from "@thetakit/distributions";
import { type Chain, gibbsSweep, type Sampler, type StartContext } from "@thetakit/mcmc";
import { listVotes, type PathData, PathNormal, runLengths, type VoteList } from "@thetakit/paths";
import { logProbability } from "../likelihood.js";
import type { Settings } from "../options.js";
import { PriorMoves } from "./prior-moves.js";
import { drawSlope } from "../simulate.js";
import { recordState, sidePlace, startState, type State } from "./state.js";
import { drawUtilities, updateUtilities } from "./utilities.js";

/** The share of iterations that try to flip the items. */
const FLIP_SHARE = 0.2;

class Augmented {
  readonly state: State;
  readonly utilities: Float64Array;
  readonly priorMoves: PriorMoves;
  private readonly data: PathData;
  private readonly options: Settings;
  private readonly votes: VoteList;
  private readonly conditional: PathNormal;
  private readonly saved = new Float64Array(4);

  constructor(data: PathData, options: Settings, context: StartContext) {
    const places = Int32Array.from(data.responses.items, (_, item) => 4 * item);
    this.data = data;
    this.options = options;
    this.votes = listVotes(data);
    this.state = startState(data, options, context, { values: new Float64Array(4 * places.length), places, stride: 1 });
    this.priorMoves = new PriorMoves(data, options, this.state);
    this.conditional = new PathNormal(this.state.positions.length);
    this.utilities = new Float64Array(3 * this.votes.places.length);
    for (let item = 0; item < places.length; item++) this.moveUtilities(item, drawUtilities, context.random);
  }

  moveUtilities(item: number, move: typeof drawUtilities, random: Random): void {
    const { starts, yeas } = this.votes;
    for (let vote = starts[item]; vote < starts[item + 1]; vote++) {
      move(this.utilities, 3 * vote, this.gap(4 * item, vote), this.gap(4 * item + 2, vote), yeas[vote] === 1, random);
    }
  }

  logLikelihood(item: number): number {
    const { starts, yeas } = this.votes;
    let sum = 0;
    for (let vote = starts[item]; vote < starts[item + 1]; vote++) {
      sum += logProbability(this.gap(4 * item, vote), this.gap(4 * item + 2, vote), yeas[vote] === 1);
    }
    return sum;
  }

  drawPositions(random: Random): void {
    const { conditional, utilities } = this;
    const { starts, places } = this.votes;
    const { values } = this.state.items;
    this.priorMoves.refresh();
    conditional.copy(this.priorMoves.prior);
    for (let at = 0; at < values.length; at += 2) {
      for (let vote = starts[at >> 2]; vote < starts[(at >> 2) + 1]; vote++) {
        conditional.diagonal[places[vote]] += values[at] * values[at];
        conditional.linear[places[vote]] += values[at] * (values[at] * values[at + 1] - utilities[3 * vote + (at & 2)]);
      }
    }
    conditional.updatePaths(this.state.positions, this.data, random);
  }

  /** The slope, then the cutpoint, of an item's first (0) or second (1) side. */
  drawSide(item: number, side: number, random: Random): void {
    const { slopeMean, slopeSd, cutpointMean, cutpointSd } = this.options;
    const { starts, places } = this.votes;
    const { positions, items, orientations } = this.state;
    const at = sidePlace(this.state, item, side);
    let precision = 1 / (slopeSd * slopeSd);
    let linear = orientations[item] * slopeMean[side] * precision;
    let utilitySum = 0;
    let positionSum = 0;
    for (let vote = starts[item]; vote < starts[item + 1]; vote++) {
      const offset = positions[places[vote]] - items.values[at + 1];
      precision += offset * offset;
      linear -= offset * this.utilities[3 * vote + (at & 2)];
      utilitySum += this.utilities[3 * vote + (at & 2)];
      positionSum += positions[places[vote]];
    }
    const rises = (at & 2) === 0;
    const slope = drawTruncatedNormal(
      random,
      linear / precision,
      1 / Math.sqrt(precision),
      rises ? 0 : -Infinity,
      rises ? Infinity : 0,
    );
    const fromPrior = 1 / (cutpointSd * cutpointSd);
    precision = fromPrior + (starts[item + 1] - starts[item]) * slope * slope;
    linear = orientations[item] * cutpointMean[side] * fromPrior + slope * (utilitySum + slope * positionSum);
    items.values[at] = slope;
    items.values[at + 1] = linear / precision + random.normal() / Math.sqrt(precision);
  }

  /** Proposes the mirror image, or a prior draw of the other orientation, with the utilities integrated out. */
  flip(item: number, mirror: boolean, random: Random): void {
    const { saved, state, options } = this;
    const { values } = state.items;
    const before = this.logLikelihood(item);
    for (let part = 0; part < 4; part++) saved[part] = values[4 * item + part];
    const sign = (state.orientations[item] *= -1);
    for (let side = 0; side < 2; side++) {
      const at = sidePlace(state, item, side);
      values[at] = mirror ? -saved[2 - (at & 2)] : sign * drawSlope(options, side, random);
      values[at + 1] = mirror
        ? -saved[3 - (at & 2)]
        : sign * (options.cutpointMean[side] + options.cutpointSd * random.normal());
    }
    if (this.logLikelihood(item) - before > -random.exponential()) {
      this.moveUtilities(item, drawUtilities, random);
      return;
    }
    values.set(saved, 4 * item);
    state.orientations[item] *= -1;
  }

  reframe(random: Random): void {
    const { utilities } = this;
    this.priorMoves.orient(random);
    if (!this.priorMoves.reframe(random)) return;
    for (let at = 0; at < utilities.length; at += 3) {
      const rising = utilities[at];
      utilities[at] = utilities[at + 2];
      utilities[at + 2] = rising;
    }
  }

  private gap(at: number, vote: number): number {
    const { positions, items } = this.state;
    return items.values[at] * (positions[this.votes.places[vote]] - items.values[at + 1]);
  }
}

function start(data: PathData, options: Settings, context: StartContext): Chain {
  const sampler = new Augmented(data, options, context);
  const { state } = sampler;
  const items = data.responses.items.length;
  return {
    state: [state.positions, state.items.values, state.orientations, state.rho, sampler.utilities],
    kernel: gibbsSweep({
      utilities({ random }) {
        for (let item = 0; item < items; item++) sampler.moveUtilities(item, updateUtilities, random);
      },
      positions({ random }) {
        sampler.drawPositions(random);
      },
      items({ random }) {
        for (let side = 0; side < 2 * items; side++) sampler.drawSide(side >> 1, side & 1, random);
      },
      flips({ random }) {
        if (random.uniform() >= FLIP_SHARE) return;
        const mirror = random.uniform() < options.flipRate;
        for (let item = 0; item < items; item++) sampler.flip(item, mirror, random);
      },
      frames({ random }) {
        sampler.reframe(random);
      },
    }),
    logLikelihood: () => data.responses.items.reduce((sum, _, item) => sum + sampler.logLikelihood(item), 0),
    record(values) {
      recordState(state, values);
    },
  };
}

export const gibbs: Sampler<PathData, Settings> = {
  description: "The classical sampler with three latent utilities per vote. It mixes slowly and makes no mode search.",
  tempering: false,
  defaults: (data) => runLengths(data, { iterations: data.paths.periodCount > 1 ? 40_000 : 20_000, valuesPerItem: 4 }),
  start,
};
