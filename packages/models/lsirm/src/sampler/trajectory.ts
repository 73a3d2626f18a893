import { adaptationGain, closesWindow, type Kernel, type Step } from "@thetakit/mcmc";
import { ABILITY_SD, Dynamics, GAMMA } from "./dynamics.js";
import { Metric } from "./metric.js";
import type { Workspace } from "./workspace.js";

/**
 * The mean length of a trajectory, in conditional standard deviations. Binary answers are often nearly certain, and
 * then leave long ridges.
 */
const DURATIONS = { binary: 6, ordinal: 3.5, continuous: 3.5 };
const MOST_LEAPS = 100;
/** While the masses are still guesses, long trajectories are wasted. */
const MOST_EARLY_LEAPS = 25;

export function acceptanceOf(logRatio: number): number {
  return logRatio >= 0 ? 1 : logRatio < 0 ? Math.exp(logRatio) : 0;
}

/** Hamiltonian Monte Carlo (Neal 2011) on all but the noise SD, with a random step size and length. */
export class Trajectory implements Kernel {
  readonly tuning;
  private readonly space: Workspace;
  private readonly dynamics: Dynamics;
  private readonly metric: Metric;
  private readonly logStepSize = Float64Array.of(Math.log(0.3));
  /** After warm-up: trajectories, their summed acceptance probabilities, and their leaps. */
  private readonly counts = new Float64Array(3);

  constructor(space: Workspace) {
    this.space = space;
    this.dynamics = new Dynamics(space);
    this.metric = new Metric(space, this.dynamics);
    this.tuning = [this.logStepSize, this.counts, this.dynamics.tuning, this.dynamics.items.rises, this.metric.tuning];
  }

  step(step: Step): void {
    const { space, dynamics, counts } = this;
    const { random, heat, iteration, warmup } = step;
    const isLearning = space.options.adapt && iteration < warmup;
    const stepSize = Math.exp(this.logStepSize[0]) * (0.5 + random.uniform());
    const most = isLearning && iteration < 0.2 * warmup ? MOST_EARLY_LEAPS : MOST_LEAPS;
    const leaps = Math.ceil(
      Math.min(DURATIONS[space.cells.response] / Math.exp(this.logStepSize[0]), most) * (0.6 + 0.8 * random.uniform()),
    );

    this.drawVelocity(step);
    dynamics.launch(this.metric.masses);
    const before = heat * space.logLikelihood() + dynamics.logPrior() - this.kineticEnergy();
    dynamics.kick(stepSize / 2, heat);
    if (isLearning) this.metric.observe();
    for (let leap = 1; leap <= leaps; leap++) {
      dynamics.drift(stepSize);
      dynamics.kick(leap < leaps ? stepSize : stepSize / 2, heat);
    }
    dynamics.land();
    const after = heat * space.trialLogLikelihood() + dynamics.logPrior() - this.kineticEnergy();
    const probability = acceptanceOf(after - before);
    if (random.uniform() < probability) space.acceptTrial();

    if (isLearning) {
      this.logStepSize[0] += 0.5 * adaptationGain(step) * (probability - (space.options.targetRate ?? 0.75));
      if (closesWindow(step)) this.metric.closeWindow();
    } else if (iteration >= warmup) {
      counts[0]++;
      counts[1] += probability;
      counts[2] += leaps;
    }
  }

  statistics(): Record<string, number | number[]> {
    const [trajectories, accepted, leaps] = this.counts;
    return {
      acceptance: accepted / trajectories,
      stepSize: Math.exp(this.logStepSize[0]),
      leaps: leaps / trajectories,
      powers: Array.from(this.dynamics.tuning.powers),
    };
  }

  private drawVelocity({ random }: Step): void {
    const { velocity } = this.dynamics;
    const { masses } = this.metric;
    for (let place = 0; place < velocity.length; place++) velocity[place] = random.normal() / Math.sqrt(masses[place]);
    if (this.space.options.gamma === "fixed") velocity[GAMMA] = 0;
    if (this.space.options.fixAbilitySd) velocity[ABILITY_SD] = 0;
  }

  private kineticEnergy(): number {
    const { velocity } = this.dynamics;
    const { masses } = this.metric;
    let sum = 0;
    for (let place = 0; place < velocity.length; place++) sum += masses[place] * velocity[place] * velocity[place];
    return sum / 2;
  }
}
