import {
  adaptationGain,
  type Chain,
  hamiltonianKernel,
  type Metric,
  type Sampler,
  type StartContext,
  StepSizeAdaptation,
} from "@thetakit/mcmc";
import { runLengths } from "@thetakit/paths";
import type { DynamicSettings } from "../options.js";
import type { DynamicData } from "../prepare.js";
import { createEngine, type Engine, TYPICAL_CURVATURE } from "./engine.js";
import { JointLeapfrog } from "./integrator.js";
import { DynamicState } from "./state.js";

/** The mean length of a trajectory, in conditional standard deviations, and the most steps that it takes on average. */
const DURATION = 3;
const MOST_STEPS = 11;
/** Slow directions are crossed without turning back, so short trajectories do on large data too. */
const PERSISTENCE = 0.7;

const adaptation = new StepSizeAdaptation({
  targetRate: 0.75,
  // Half the usual gain, and less still at the end, since one noisy rate per iteration sets the step for all.
  gain: (step) => (step.iteration < 0.9 * step.warmup ? 0.5 : 0.2) * adaptationGain(step),
});

/** The masses are the likelihood's curvatures added to the priors', as running means that forget the start. */
function curvatureMetric({ paths }: DynamicData, engine: Engine, positions: Float64Array): Metric {
  const { information } = engine.paths;
  information.fill((TYPICAL_CURVATURE * paths.itemPeriods.length) / paths.periodCount);
  return {
    tuning: { information, masses: engine.masses },
    learn({ iteration, warmup, heat }) {
      if (iteration >= 0.8 * warmup) return;
      const share = 3 / (iteration + 6);
      engine.load(positions);
      engine.kernel.weigh(share, heat);
      for (let place = 0; place < information.length; place++)
        information[place] += share * (engine.sum(place) - information[place]);
    },
  };
}

function start(data: DynamicData, _options: DynamicSettings, context: StartContext): Chain {
  const engine = createEngine(data);
  const state = new DynamicState(data, context, engine.items);
  const integrator = new JointLeapfrog(data, engine, state);
  const { logLikelihood } = integrator;
  const trajectory = hamiltonianKernel({
    integrator,
    metric: curvatureMetric(data, engine, state.positions),
    adaptation,
    stepSize: 1 / Math.sqrt(Math.sqrt(integrator.size)),
    meanSteps: (stepSize) => Math.min(MOST_STEPS, DURATION / stepSize) + 0.5,
    jitter: { steps: 0.5, stepSize: 0.3 },
    persistence: () => PERSISTENCE,
  });
  return {
    state: [state.positions, state.items.values, state.stepVariances, logLikelihood, trajectory.state],
    kernel: {
      ...trajectory,
      step(step) {
        state.moveWithinPrior(step.random);
        trajectory.step(step);
      },
    },
    logLikelihood: () => logLikelihood[0],
    record(values) {
      state.record(values);
    },
  };
}

export const hamiltonian: Sampler<DynamicData, DynamicSettings> = {
  description:
    "Hamiltonian moves of everything at once, on vector kernels, with exact shifts and stretches of each period.",
  version: 2,
  defaults: (data) => runLengths(data, { iterations: 3000, valuesPerItem: 2 }),
  start,
};
