import type { Random } from "@thetakit/distributions";
import { adaptationGain, type Chain, type Kernel, type Sampler, type StartContext, type Step } from "@thetakit/mcmc";
import { runLengths } from "@thetakit/paths";
import { createEngine, type Engine, TYPICAL_CURVATURE } from "./engine.js";
import type { DynamicSettings } from "../options.js";
import { PathDynamics } from "./path-dynamics.js";
import type { DynamicData } from "../prepare.js";
import { DynamicState } from "./state.js";

const TARGET_RATE = 0.75;
/** The mean length of a trajectory, in conditional standard deviations, and the most steps that it takes on average. */
const DURATION = 3;
const MOST_STEPS = 11;
/**
 * The correlation of a trajectory's first momenta with the last one's final momenta, which a refusal reverses (Horowitz
 * 1991). Slow directions are then crossed without turning back, so short trajectories do on large data too.
 */
const PERSISTENCE = 0.7;

/** Hamiltonian moves of all positions and items at once, with the mean curvature in warm-up as the mass. */
class JointMoves implements Kernel {
  readonly state: DynamicState;
  readonly logLikelihood = new Float64Array(1);
  /** The momenta of the positions, and of the items as pairs, as standard normal values. */
  readonly noise: [paths: Float64Array, items: Float64Array];
  readonly tuning: { stepSize: Float64Array; information: Float64Array; masses: Float32Array; counts: Float64Array };
  private readonly data: DynamicData;
  private readonly engine: Engine;
  private readonly paths: PathDynamics;
  private readonly savedItems: Float32Array;

  constructor(data: DynamicData, context: StartContext) {
    const { itemPeriods, periodCount, positionPeriods } = data.paths;
    this.data = data;
    this.engine = createEngine(data);
    this.state = new DynamicState(data, context, this.engine.items);
    this.paths = new PathDynamics(data, this.engine);
    this.savedItems = new Float32Array(this.engine.masses.length);
    this.noise = [this.engine.paths.noise, new Float64Array(2 * itemPeriods.length)];
    this.renewNoise(0, context.random);
    this.tuning = {
      stepSize: Float64Array.of(1 / Math.sqrt(Math.sqrt(positionPeriods.length + 2 * itemPeriods.length))),
      information: this.engine.paths.information.fill((TYPICAL_CURVATURE * itemPeriods.length) / periodCount),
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
    const { kernel, paths } = this.engine;
    const size = this.tuning.stepSize[0] * (0.7 + 0.6 * random.uniform());
    const steps = Math.ceil(Math.min(MOST_STEPS, DURATION / this.tuning.stepSize[0]) * (0.5 + random.uniform()));
    this.savedItems.set(items.values);
    this.setMomenta();
    const before = this.energy() - heat * this.logLikelihood[0];
    kernel.leap(paths.pointer, 0, size / 2, heat);
    let left = steps;
    while (left > 0 && this.paths.drift(size)) kernel.leap(paths.pointer, size, --left > 0 ? size : size / 2, heat);
    const logLikelihood = kernel.logLikelihood();
    const logRatio = left > 0 ? -Infinity : before - (this.energy() - heat * logLikelihood);
    const isAccepted = logRatio > -random.exponential();
    if (isAccepted) {
      this.whitenMomenta();
      this.logLikelihood[0] = logLikelihood;
      positions.set(paths.positions);
    } else items.values.set(this.savedItems);
    this.renewNoise(isAccepted ? PERSISTENCE : -PERSISTENCE, random);
    return Number.isNaN(logRatio) ? 0 : Math.exp(Math.min(0, logRatio));
  }

  private renewNoise(kept: number, random: Random): void {
    const fresh = Math.sqrt(1 - kept * kept);
    for (const noise of this.noise) {
      for (let place = 0; place < noise.length; place++) noise[place] = kept * noise[place] + fresh * random.normal();
    }
  }

  private setMomenta(): void {
    const { momenta, masses, items } = this.engine;
    const [, noise] = this.noise;
    for (let entry = 0; entry < noise.length; entry++) {
      const place = items.places[entry >> 1] + (entry & 1) * items.stride;
      momenta[place] = Math.sqrt(masses[place]) * noise[entry];
    }
    this.paths.begin(this.state.positions, this.state.pathPrior);
  }

  private whitenMomenta(): void {
    const { kernel, paths, momenta, masses, items } = this.engine;
    const [, noise] = this.noise;
    for (let entry = 0; entry < noise.length; entry++) {
      const place = items.places[entry >> 1] + (entry & 1) * items.stride;
      noise[entry] = momenta[place] / Math.sqrt(masses[place]);
    }
    kernel.whitenPaths(paths.pointer);
  }

  /** All of the Hamiltonian but the likelihood. */
  private energy(): number {
    const { kernel, paths } = this.engine;
    return kernel.itemEnergy() + kernel.pathEnergy(paths.pointer);
  }
}

function start(data: DynamicData, _options: DynamicSettings, context: StartContext): Chain {
  const kernel = new JointMoves(data, context);
  const { state, logLikelihood } = kernel;
  return {
    state: [state.positions, state.items.values, state.stepVariances, logLikelihood, kernel.noise],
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
  defaults: (data) => runLengths(data, { iterations: 3000, valuesPerItem: 2 }),
  start,
};
