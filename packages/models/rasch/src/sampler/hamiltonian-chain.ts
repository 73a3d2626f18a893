// The default sampler of the two-parameter logistic model.
import {
  adaptationGain,
  type Chain,
  gibbsSweep,
  hamiltonianKernel,
  type Kernel,
  type StartContext,
  StepSizeAdaptation,
} from "@thetakit/mcmc";
import type { Design, RaschData } from "../data.js";
import { startingParameters } from "../parameters.js";
import { drawFromPriors } from "./exact-draws.js";
import { scaleFreeMetric, VectorLeapfrog } from "./leapfrog.js";
import { newtonSweep, stretchParts } from "./newton-chain.js";
import { chainOf, createState } from "./state.js";
import { stretchByItem } from "./stretch-likelihood.js";

/** The mean length of a trajectory, in standard deviations. Longer ones gain for means, but lose for spreads and tails. */
const DURATION = 2;
const MOST_STEPS = 40;
/** Newton's sweeps take this share of warm-up, as they need no tuning and come home from any start. */
const NEWTON_SHARE = 0.4;
/** They also take one iteration in so many, which frees a chain from places too steep for the step size. */
const NEWTON_INTERVAL = 25;
/** A shorter warm-up cannot learn the spreads. */
const LEAST_WARMUP = 100;
/** With shorter steps than this, in standard deviations, trajectories do not pay. */
const LEAST_STEP_SIZE = 0.05;
/** Of each move along a direction that only the priors hold, with the value that it replaces (Adler 1981). */
const CORRELATION = -0.6;

export function startHamiltonianChain(design: Design, data: RaschData, { random, init }: StartContext): Chain {
  const parameters = startingParameters(design, data, init, random);
  const state = createState(design, data, parameters);
  const integrator = new VectorLeapfrog(state, data);
  // The metric learns from Newton's sweeps too, so the chain calls it.
  const metric = scaleFreeMetric(state, integrator);
  const trajectory = hamiltonianKernel({
    integrator,
    adaptation: new StepSizeAdaptation({ targetRate: 0.8, gain: (step) => 0.5 * adaptationGain(step) }),
    stepSize: 0.2,
    meanSteps: (stepSize) => Math.min(MOST_STEPS, DURATION / stepSize),
    jitter: { steps: 0.3, stepSize: 0.2 },
  });
  const newton = newtonSweep(state);
  const hamiltonian = gibbsSweep({
    trajectory,
    ...stretchParts(state, stretchByItem(design, parameters, state.likelihood), 1 - CORRELATION),
    exact(step) {
      drawFromPriors(design, parameters, step.random, CORRELATION);
    },
  });
  const pays = new Uint8Array(1);
  const kernel: Kernel = {
    tuning: [pays, metric.tuning, hamiltonian.tuning ?? [], newton.tuning ?? []],
    statistics: () => ({ ...(pays[0] ? hamiltonian : newton).statistics?.(), hamiltonian: pays[0] }),
    step(step) {
      const { iteration, warmup } = step;
      const isLearning = iteration < warmup && warmup >= LEAST_WARMUP;
      const usesTrajectories = isLearning ? iteration >= NEWTON_SHARE * warmup : pays[0] === 1;
      (usesTrajectories && (iteration + 1) % NEWTON_INTERVAL !== 0 ? hamiltonian : newton).step(step);
      if (!isLearning) return;
      metric.learn(step);
      pays[0] = Number(trajectory.stepSize() >= LEAST_STEP_SIZE);
    },
  };
  return chainOf(state, kernel);
}
