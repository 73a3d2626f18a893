// The default sampler of the two-parameter logistic model.
import { type Chain, gibbsSweep, type Kernel, type StartContext } from "@thetakit/mcmc";
import type { Design, RaschData } from "../data.js";
import { startingParameters } from "../parameters.js";
import { drawFromPriors } from "./exact-draws.js";
import { chainOf, newtonSweep, stretchParts } from "./newton-chain.js";
import { stretchByItem } from "./stretch.js";
import { Trajectory } from "./trajectory.js";
import { VectorMeasures } from "./vector-measures.js";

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
  const [measures, total] = [new VectorMeasures(design, data, parameters), new Float64Array(1)];
  const trajectory = new Trajectory(design, data, parameters, measures, total);
  const newton = newtonSweep(design, parameters, measures, total);
  const hamiltonian = gibbsSweep({
    trajectory,
    ...stretchParts(design, parameters, stretchByItem(design, parameters, measures), total, 1 - CORRELATION),
    exact(step) {
      drawFromPriors(design, parameters, step.random, CORRELATION);
    },
  });
  const pays = new Uint8Array(1);
  const kernel: Kernel = {
    tuning: [pays, hamiltonian.tuning ?? [], newton.tuning ?? []],
    statistics: () => ({ ...(pays[0] ? hamiltonian : newton).statistics?.(), hamiltonian: pays[0] }),
    step(step) {
      const { iteration, warmup } = step;
      const isLearning = iteration < warmup && warmup >= LEAST_WARMUP;
      const usesTrajectories = isLearning ? iteration >= NEWTON_SHARE * warmup : pays[0] === 1;
      (usesTrajectories && (iteration + 1) % NEWTON_INTERVAL !== 0 ? hamiltonian : newton).step(step);
      if (!isLearning) return;
      trajectory.learn(step);
      pays[0] = Number(trajectory.tuning.stepSize[0] >= LEAST_STEP_SIZE);
    },
  };
  return chainOf(design, parameters, measures, total, kernel);
}
