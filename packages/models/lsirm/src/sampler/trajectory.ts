// Hamiltonian Monte Carlo on all but the noise SD.
import {
  adaptationGain,
  type HamiltonianKernel,
  hamiltonianKernel,
  type Integrator,
  type Step,
  StepSizeAdaptation,
} from "@thetakit/mcmc";
import { ABILITY_SD, Dynamics, GAMMA } from "./dynamics.js";
import { CurvatureMetric } from "./metric.js";
import type { Workspace } from "./workspace.js";

/** The mean length of a trajectory, in conditional standard deviations. */
const DURATION = 3;
/** Large data need small steps. Their trajectories are shorter instead of dearer, and pass on more momentum. */
const USUAL_STEPS = 6.5;
/** Below this length, rejections would turn the momentum round before it had gone anywhere. */
const LEAST_DURATION = 1;
const MOST_STEPS = 50;
/** While the masses are still guesses, long trajectories are wasted. */
const MOST_EARLY_STEPS = 12;
/** The length over which the momentum's autocorrelation falls to 1/e. */
const MEMORY = 13;
/** The outer kicks' share of a step. At 1/4, a step would be two leapfrog steps. */
const OUTER_KICK = 0.21178;

/** A scattered map explains nothing. Were gamma free before the map has formed, it could fall near zero and stay. */
export function holdsGamma({ iteration, warmup }: Step): boolean {
  return iteration < 0.05 * warmup;
}

function isEarly({ iteration, warmup }: Step): boolean {
  return iteration < 0.2 * warmup;
}

function meanSteps(stepSize: number, step: Step): number {
  if (isEarly(step)) return Math.min((2 * DURATION) / stepSize, MOST_EARLY_STEPS);
  return Math.min(DURATION / stepSize, Math.max(USUAL_STEPS, LEAST_DURATION / stepSize), MOST_STEPS);
}

/** The integrator of Blanes, Casas and Sanz-Serna (2014), whose step takes two gradients, on the vector kernel. */
class TwoStageIntegrator implements Integrator {
  readonly size: number;

  constructor(
    private readonly space: Workspace,
    private readonly dynamics: Dynamics,
    private readonly metric: CurvatureMetric,
    private readonly adaptation: StepSizeAdaptation,
  ) {
    this.size = dynamics.velocity.length;
  }

  propose(momentum: Float64Array, steps: number, stepSize: number, step: Step): number {
    const { space, dynamics, metric } = this;
    const { velocity } = dynamics;
    const { masses } = metric;
    const { heat } = step;
    for (let place = 0; place < velocity.length; place++) velocity[place] = momentum[place] / Math.sqrt(masses[place]);
    if (space.options.gamma === "fixed" || holdsGamma(step)) velocity[GAMMA] = 0;
    if (space.options.fixAbilitySd) velocity[ABILITY_SD] = 0;
    dynamics.launch(masses, holdsGamma(step));
    const before = heat * space.logLikelihood() + dynamics.logPrior() - this.kineticEnergy();

    const outer = OUTER_KICK * stepSize;
    dynamics.kick(outer, heat);
    if (this.adaptation.isActive(step)) metric.observe();
    for (let left = 2 * steps - 1; left >= 0; left--) {
      dynamics.drift(stepSize / 2);
      dynamics.kick(left === 0 ? outer : left % 2 === 0 ? 2 * outer : stepSize - 2 * outer, heat);
    }
    dynamics.land();
    return heat * space.trialLogLikelihood() + dynamics.logPrior() - this.kineticEnergy() - before;
  }

  accept(momentum: Float64Array): void {
    const { velocity } = this.dynamics;
    const { masses } = this.metric;
    for (let place = 0; place < velocity.length; place++) momentum[place] = velocity[place] * Math.sqrt(masses[place]);
    this.space.acceptTrial();
  }

  private kineticEnergy(): number {
    const { velocity } = this.dynamics;
    const { masses } = this.metric;
    let sum = 0;
    for (let place = 0; place < velocity.length; place++) sum += masses[place] * velocity[place] * velocity[place];
    return sum / 2;
  }
}

export function trajectoryKernel(space: Workspace): HamiltonianKernel {
  const { adapt, targetRate = 0.85 } = space.options;
  const dynamics = new Dynamics(space);
  const metric = new CurvatureMetric(space, dynamics);
  const adaptation = new StepSizeAdaptation({ targetRate, adapt, gain: (step) => 0.5 * adaptationGain(step) });
  const kernel = hamiltonianKernel({
    integrator: new TwoStageIntegrator(space, dynamics, metric, adaptation),
    metric,
    adaptation,
    stepSize: 0.5,
    meanSteps,
    jitter: { steps: 0.4, stepSize: 0.2 },
    // A chain that starts far out must shed energy, so at first it keeps no momentum.
    persistence: (duration, step) => (isEarly(step) ? 0 : Math.exp(-duration / MEMORY)),
  });
  return {
    ...kernel,
    statistics() {
      const shared = kernel.statistics();
      return { ...shared, leaps: 2 * shared.leapfrogSteps, powers: Array.from(dynamics.tuning.powers) };
    },
  };
}
