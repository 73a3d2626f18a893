// The default sampler of the models without slopes.
import { type Chain, gibbsSweep, type Kernel, type StartContext } from "@thetakit/mcmc";
import type { Design, RaschData } from "../data.js";
import { copyValues, startingParameters } from "../parameters.js";
import { thresholdBlock } from "./blocks.js";
import { drawFromPriors } from "./exact-draws.js";
import { createCurvature, type Curvature } from "./likelihood.js";
import { newtonSweep, stretchParts, type SweepParts } from "./newton-chain.js";
import { NewtonMove } from "./newton-move.js";
import { LARGEST_LOG_TERM } from "./normalizers.js";
import { SideMove } from "./side-move.js";
import { chainOf, createState, type State } from "./state.js";
import { stretchByPerson } from "./stretch-likelihood.js";
import { TotalScoreLikelihood } from "./total-score-likelihood.js";

/**
 * The correlation of each proposal with the value that it would replace (Adler 1981). Nearer to -1, means would gain
 * further, but variances and tails would lose.
 */
const CORRELATION = -0.6;
/** Sweeps of warm-up between two measurements of the thresholds' information. */
const REFRESH_INTERVAL = 25;
/** Warm-up gives over-relaxation up once any person or item accepts less than this, or after so many passes in float64. */
const LEAST_RATE = 0.25;
const MOST_PLAIN_PASSES = 100;

/** The information hardly varies and costs more than all the rest of a sweep, so only warm-up measures it. */
function thresholdMove(state: State, byTotals: TotalScoreLikelihood): Kernel {
  const { design, parameters, likelihood, logLikelihood } = state;
  const learnt = createCurvature(design.steps);
  const learn = (): number => likelihood.at(parameters.ability).ofThresholds(learnt);
  const withLearntInformation = {
    ofThresholds(out: Curvature): number {
      out.information.set(learnt.information);
      return byTotals.ofThresholds(out.gradient);
    },
  };
  const block = thresholdBlock(state, () => withLearntInformation);
  const move = new NewtonMove(block, design.steps, 1, 1 - CORRELATION);
  learn();
  return {
    tuning: [move.tuning, learnt.information],
    statistics: () => move.statistics(),
    step(step) {
      const { iteration, warmup } = step;
      if (iteration < warmup && (iteration < 5 || iteration % REFRESH_INTERVAL === 0)) learn();
      logLikelihood[0] = move.sweep(step);
    },
  };
}

function overrelaxedSweep(state: State, byTotals: TotalScoreLikelihood, sides: SweepParts): Kernel {
  const { design, parameters, logLikelihood } = state;
  const parts = { ...sides };
  const unused = new Float64Array(design.steps);
  if (design.freeThresholds > 1) parts.threshold = thresholdMove(state, byTotals);
  else parts.measure = () => (logLikelihood[0] = byTotals.ofThresholds(unused));
  return gibbsSweep({
    ...parts,
    ...stretchParts(state, stretchByPerson(byTotals), 1 - CORRELATION),
    exact(step) {
      drawFromPriors(design, parameters, step.random, CORRELATION);
    },
  });
}

/** Over-relaxed sweeps, or Newton's if the scale is too long for the kernel or warm-up finds that they do not pay. */
function adaptiveSweep(state: State, data: RaschData): Kernel {
  const { design, parameters } = state;
  const byTotals = new TotalScoreLikelihood(design, data, parameters);
  const { workspace, normalizers } = byTotals;
  const ability = new SideMove(byTotals, workspace.people, parameters.abilitySd, CORRELATION);
  const location = new SideMove(byTotals, workspace.items, Float64Array.of(design.locationPrior.sd), CORRELATION);
  const overrelaxed = overrelaxedSweep(state, byTotals, { ability, location });
  const newton = newtonSweep(state);
  // Four SDs for the ablest person, and as many logits for the easiest item.
  const usesNewton = Uint8Array.of(Number(design.steps * 4 * (design.abilityPrior.sd + 1) > LARGEST_LOG_TERM));
  const plainPasses = new Float64Array(1);
  const chosen = (): Kernel => (usesNewton[0] ? newton : overrelaxed);
  return {
    tuning: [usesNewton, plainPasses, overrelaxed.tuning ?? [], newton.tuning ?? []],
    statistics: () => ({ ...chosen().statistics?.(), overrelaxed: 1 - usesNewton[0] }),
    step(step) {
      normalizers.plainPasses = 0;
      chosen().step(step);
      if (step.iteration >= step.warmup) return;
      plainPasses[0] += normalizers.plainPasses;
      const isStuck = Math.min(ability.worstRate(), location.worstRate()) < LEAST_RATE;
      if (isStuck || plainPasses[0] > MOST_PLAIN_PASSES) usesNewton[0] = 1;
    },
  };
}

export function startOverrelaxedChain(design: Design, data: RaschData, { random, init }: StartContext): Chain {
  // The first tuning comes from the data alone: were it to depend on the start, the first sweeps would not be exact.
  const state = createState(design, data, startingParameters(design, data, {}));
  const kernel = adaptiveSweep(state, data);
  copyValues(startingParameters(design, data, init, random), state.parameters);
  return chainOf(state, kernel);
}
