import { type Chain, gibbsSweep, type Kernel, type StartContext, type Step } from "@thetakit/mcmc";
import type { Design, RaschData } from "../data.js";
import { startingParameters } from "../parameters.js";
import { itemBlock, thresholdBlock } from "./blocks.js";
import { drawFromPriors } from "./exact-draws.js";
import { NewtonMove } from "./newton-move.js";
import { PeopleMove } from "./people.js";
import { chainOf, createState, type State } from "./state.js";
import { stretchByItem, type StretchLikelihood } from "./stretch-likelihood.js";
import { StretchMove } from "./stretch.js";

export type SweepParts = Record<string, Kernel | ((step: Step) => void)>;

/** A move that renews the state's log-likelihood from its own cells, or that adds them to those of the move before. */
function withLogLikelihood<Given>(move: NewtonMove<Given>, { logLikelihood }: State, addsToLast = false): Kernel {
  return {
    tuning: move.tuning,
    statistics: () => move.statistics(),
    step(step) {
      logLikelihood[0] = move.sweep(step, addsToLast ? logLikelihood[0] : 0);
    },
  };
}

/** The move along the scale, in a model that leaves the scale free. */
export function stretchParts<Given>(state: State, likelihood: StretchLikelihood<Given>, longestReach = 1): SweepParts {
  const { design, parameters, logLikelihood } = state;
  // The likelihood of a stretch holds the items still, while a rating scale's would move, and without slopes that shows.
  if (!design.hasSlopes && (!design.variancePrior || design.isRating)) return {};
  const stretch = new StretchMove(design, parameters, likelihood, longestReach);
  return {
    stretch,
    total() {
      logLikelihood[0] += stretch.logLikelihoodChange();
    },
  };
}

/** Every ability, every item, the thresholds together, the scale, and the flat directions. */
export function newtonSweep(state: State): Kernel {
  const { design, parameters, likelihood } = state;
  const [fixed, free] = [design.firstFreeSlope, design.items - design.firstFreeSlope];
  const parts: SweepParts = { ability: new PeopleMove(design, parameters, likelihood) };
  if (fixed > 0) parts.location = withLogLikelihood(new NewtonMove(itemBlock(state, 0), 1, fixed), state);
  if (free > 0) parts.item = withLogLikelihood(new NewtonMove(itemBlock(state, fixed), 2, free), state, fixed > 0);
  // A lone threshold only shifts all items alike, which their own moves and the exact shift already do.
  if (design.freeThresholds > 1) {
    const block = thresholdBlock(state, () => likelihood.at(parameters.ability));
    parts.threshold = withLogLikelihood(new NewtonMove(block, design.steps, 1), state);
  }
  return gibbsSweep({
    ...parts,
    ...stretchParts(state, stretchByItem(design, parameters, likelihood)),
    exact(step) {
      drawFromPriors(design, parameters, step.random);
    },
  });
}

export function startNewtonChain(design: Design, data: RaschData, { random, init }: StartContext): Chain {
  const state = createState(design, data, startingParameters(design, data, init, random));
  return chainOf(state, newtonSweep(state));
}
