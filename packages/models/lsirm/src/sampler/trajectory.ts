import { adaptationGain, closesWindow, type Kernel, type Step } from "@thetakit/mcmc";
import { ABILITY_SD, Dynamics, GAMMA } from "./dynamics.js";
import { Metric } from "./metric.js";
import { Momentum } from "./momentum.js";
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
/** The length over which the momentum's memory falls to 1/e. */
const MEMORY = 13;
/** The outer kicks' share of a step, in the two-stage integrator of Blanes, Casas and Sanz-Serna (2014). */
const OUTER_KICK = 0.21178;

export function acceptanceOf(logRatio: number): number {
  return logRatio >= 0 ? 1 : logRatio < 0 ? Math.exp(logRatio) : 0;
}

/** A scattered map explains nothing. Were gamma free before the map has formed, it could fall near zero and stay. */
export function holdsGamma({ iteration, warmup }: Step): boolean {
  return iteration < 0.05 * warmup;
}

function stepsFor(stepSize: number, isEarly: boolean): number {
  if (isEarly) return Math.min((2 * DURATION) / stepSize, MOST_EARLY_STEPS);
  return Math.min(DURATION / stepSize, Math.max(USUAL_STEPS, LEAST_DURATION / stepSize), MOST_STEPS);
}

/** Hamiltonian Monte Carlo (Neal 2011) on all but the noise SD, with a random step size and length. */
export class Trajectory implements Kernel {
  readonly tuning;
  /** Part of the chain's state. */
  readonly carried: Float64Array[];
  private readonly space: Workspace;
  private readonly dynamics: Dynamics;
  private readonly metric: Metric;
  private readonly momentum: Momentum;
  private readonly logStepSize = Float64Array.of(Math.log(0.5));
  /** After warm-up: trajectories, their summed acceptance probabilities, and their leaps, of which a step has two. */
  private readonly counts = new Float64Array(3);

  constructor(space: Workspace) {
    this.space = space;
    this.dynamics = new Dynamics(space);
    this.metric = new Metric(space, this.dynamics);
    this.momentum = new Momentum(this.dynamics.starts.end);
    this.carried = [this.momentum.normals, this.momentum.level];
    this.tuning = [this.logStepSize, this.counts, this.dynamics.tuning, this.dynamics.items.rises, this.metric.tuning];
  }

  step(step: Step): void {
    const { space, dynamics, momentum, counts } = this;
    const { masses } = this.metric;
    const { random, heat, iteration, warmup } = step;
    const isLearning = space.options.adapt && iteration < warmup;
    // A chain that starts far out must shed energy, so at first it keeps no momentum.
    const isEarly = iteration < 0.2 * warmup;
    const stepSize = Math.exp(this.logStepSize[0]);
    const meanSteps = stepsFor(stepSize, isEarly);
    const steps = Math.max(1, Math.round(meanSteps * (0.6 + 0.8 * random.uniform())));

    momentum.renew(isEarly ? 0 : Math.exp((-meanSteps * stepSize) / MEMORY), masses, dynamics.velocity, random);
    if (space.options.gamma === "fixed" || holdsGamma(step)) dynamics.velocity[GAMMA] = 0;
    if (space.options.fixAbilitySd) dynamics.velocity[ABILITY_SD] = 0;
    dynamics.launch(masses, holdsGamma(step));
    const before = heat * space.logLikelihood() + dynamics.logPrior() - this.kineticEnergy();
    this.integrate(steps, stepSize * (0.8 + 0.4 * random.uniform()), heat, isLearning);
    dynamics.land();
    const logRatio = heat * space.trialLogLikelihood() + dynamics.logPrior() - this.kineticEnergy() - before;
    if (momentum.judge(logRatio, masses, dynamics.velocity)) space.acceptTrial();

    const probability = acceptanceOf(logRatio);
    if (isLearning) {
      this.logStepSize[0] += 0.5 * adaptationGain(step) * (probability - (space.options.targetRate ?? 0.85));
      if (closesWindow(step)) this.metric.closeWindow();
    } else if (iteration >= warmup) {
      counts[0]++;
      counts[1] += probability;
      counts[2] += 2 * steps;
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

  private integrate(steps: number, stepSize: number, heat: number, isLearning: boolean): void {
    const { dynamics } = this;
    const outer = OUTER_KICK * stepSize;
    dynamics.kick(outer, heat);
    if (isLearning) this.metric.observe();
    for (let leap = 2 * steps - 1; leap >= 0; leap--) {
      dynamics.drift(stepSize / 2);
      dynamics.kick(leap === 0 ? outer : leap % 2 === 0 ? 2 * outer : stepSize - 2 * outer, heat);
    }
  }

  private kineticEnergy(): number {
    const { velocity } = this.dynamics;
    const { masses } = this.metric;
    let sum = 0;
    for (let place = 0; place < velocity.length; place++) sum += masses[place] * velocity[place] * velocity[place];
    return sum / 2;
  }
}
