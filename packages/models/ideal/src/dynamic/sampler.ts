import type { Random } from "@thetakit/distributions";
import { adaptationGain, type Chain, type Kernel, type Sampler, type StartContext, type Step } from "@thetakit/mcmc";
import { createEngine, type Engine, TYPICAL_CURVATURE } from "./engine.js";
import type { DynamicSettings } from "./options.js";
import { PathDynamics } from "./path-dynamics.js";
import type { DynamicData } from "./prepare.js";
import { runLengths } from "./run-lengths.js";
import { DynamicState } from "./state.js";

const TARGET_RATE = 0.75;
/** The mean length of a trajectory, in conditional standard deviations, and the most steps that it takes on average. */
const DURATION = 3.5;
const MOST_STEPS = 15;

/** Hamiltonian moves of all positions and items at once, with the mean curvature in warm-up as the mass. */
class JointMoves implements Kernel {
  readonly state: DynamicState;
  readonly logLikelihood = new Float64Array(1);
  readonly tuning: { stepSize: Float64Array; information: Float64Array; masses: Float32Array; counts: Float64Array };
  private readonly data: DynamicData;
  private readonly engine: Engine;
  private readonly paths: PathDynamics;
  private readonly savedPositions: Float64Array;
  private readonly savedItems: Float32Array;

  constructor(data: DynamicData, context: StartContext) {
    const { itemPeriods, periodCount, positionPeriods } = data.paths;
    this.data = data;
    this.engine = createEngine(data);
    this.state = new DynamicState(data, context, this.engine.items);
    this.paths = new PathDynamics(data);
    this.savedPositions = new Float64Array(positionPeriods.length);
    this.savedItems = new Float32Array(this.engine.masses.length);
    this.tuning = {
      stepSize: Float64Array.of(1 / Math.sqrt(Math.sqrt(positionPeriods.length + 2 * itemPeriods.length))),
      information: new Float64Array(positionPeriods.length).fill(
        (TYPICAL_CURVATURE * itemPeriods.length) / periodCount,
      ),
      masses: this.engine.masses,
      counts: new Float64Array(2),
    };
    this.engine.load(this.state.positions);
    this.logLikelihood[0] = this.engine.kernel.logLikelihood();
  }

  step(step: Step): void {
    const { stepSize, counts } = this.tuning;
    this.state.moveWithinPrior(step.random);
    if (step.iteration < 0.8 * step.warmup) this.learnMasses(step);
    const rate = this.travel(step);
    // Half the usual gain, and less still at the end, since one noisy rate per iteration sets the step for all.
    const calm = step.iteration < 0.9 * step.warmup ? 0.5 : 0.2;
    stepSize[0] *= Math.exp(calm * adaptationGain(step) * (rate - TARGET_RATE));
    if (step.iteration < step.warmup) return;
    counts[0]++;
    counts[1] += rate;
  }

  statistics(): Record<string, number> {
    const { stepSize, counts } = this.tuning;
    return { acceptance: counts[1] / counts[0], stepSize: stepSize[0] };
  }

  /** A running mean that forgets the start. */
  private learnMasses({ iteration, heat }: Step): void {
    const { information } = this.tuning;
    const share = 3 / (iteration + 6);
    this.engine.load(this.state.positions);
    this.engine.kernel.weigh(share, heat);
    for (let place = 0; place < information.length; place++)
      information[place] += share * (this.engine.sum(place) - information[place]);
  }

  /** One trajectory of leapfrog steps. Returns its chance of acceptance. */
  private travel({ heat, random }: Step): number {
    const { positions, items } = this.state;
    const size = this.tuning.stepSize[0] * (0.7 + 0.6 * random.uniform());
    const steps = Math.ceil(Math.min(MOST_STEPS, DURATION / this.tuning.stepSize[0]) * (0.5 + random.uniform()));
    this.savedPositions.set(positions);
    this.savedItems.set(items.values);
    this.drawMomenta(random);
    const before = this.energy() - heat * this.logLikelihood[0];
    this.leap(0, size / 2, heat);
    let left = steps;
    while (left > 0 && this.paths.drift(positions, size)) this.leap(size, --left > 0 ? size : size / 2, heat);
    const logLikelihood = this.engine.kernel.logLikelihood();
    const logRatio = left > 0 ? -Infinity : before - (this.energy() - heat * logLikelihood);
    if (logRatio > -random.exponential()) this.logLikelihood[0] = logLikelihood;
    else {
      positions.set(this.savedPositions);
      items.values.set(this.savedItems);
    }
    return Number.isNaN(logRatio) ? 0 : Math.exp(Math.min(0, logRatio));
  }

  private drawMomenta(random: Random): void {
    const { momenta, masses, items } = this.engine;
    for (const place of items.places) {
      momenta[place] = Math.sqrt(masses[place]) * random.normal();
      momenta[place + items.stride] = Math.sqrt(masses[place + items.stride]) * random.normal();
    }
    this.paths.refresh(this.state.pathPrior, this.tuning.information, random);
  }

  /** All of the Hamiltonian but the likelihood. */
  private energy(): number {
    const { pathPrior, positions } = this.state;
    return this.engine.kernel.itemEnergy() + this.paths.kineticEnergy() - pathPrior.logDensity(positions);
  }

  /** The items' drift, then everything's kick. */
  private leap(drift: number, kick: number, heat: number): void {
    const { engine } = this;
    const { pathPrior, positions } = this.state;
    const { lower, upper } = this.data.bounds;
    const { momenta } = this.paths;
    engine.load(positions);
    engine.kernel.leap(drift, kick, heat);
    for (let place = 0; place < positions.length; place++) {
      if (lower[place] === upper[place]) continue;
      const fromPrior = pathPrior.pull(positions, place) - pathPrior.diagonal[place] * positions[place];
      momenta[place] += kick * (heat * engine.sum(place) + fromPrior);
    }
  }
}

function start(data: DynamicData, _options: DynamicSettings, context: StartContext): Chain {
  const kernel = new JointMoves(data, context);
  const { state, logLikelihood } = kernel;
  return {
    state: [state.positions, state.items.values, state.stepVariances, logLikelihood],
    kernel,
    logLikelihood: () => logLikelihood[0],
    record(values) {
      state.record(values);
    },
  };
}

export const hamiltonian: Sampler<DynamicData, DynamicSettings> = {
  description:
    "Hamiltonian moves of everything at once, on vector kernels, with exact shifts and stretches of each period.",
  defaults: (data) => runLengths(data, 3000),
  start,
};
