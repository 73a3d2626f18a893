import type { Integrator, Step } from "@thetakit/mcmc";
import type { DynamicData } from "../prepare.js";
import type { Engine } from "./engine.js";
import { PathDynamics } from "./path-dynamics.js";
import type { DynamicState } from "./state.js";

/**
 * Leapfrog steps of all positions and items at once. Unlike mcmc's own leapfrog, they have a tridiagonal mass matrix and
 * bounce off limits. A momentum has the positions' values, then a pair for each item.
 */
export class JointLeapfrog implements Integrator {
  readonly size: number;
  /** At the chain's state. */
  readonly logLikelihood = new Float64Array(1);
  private readonly paths: PathDynamics;
  /** Where the engine holds each item's two values. */
  private readonly itemPlaces: Int32Array;
  private readonly savedItems: Float32Array;
  private proposedLogLikelihood = 0;

  constructor(
    data: DynamicData,
    private readonly engine: Engine,
    private readonly state: DynamicState,
  ) {
    const { places, stride, values } = engine.items;
    this.paths = new PathDynamics(data, engine);
    this.itemPlaces = new Int32Array(2 * places.length).map((_, entry) => places[entry >> 1] + (entry & 1) * stride);
    this.size = state.positions.length + this.itemPlaces.length;
    this.savedItems = new Float32Array(values.length);
    engine.load(state.positions);
    this.logLikelihood[0] = engine.kernel.logLikelihood();
  }

  propose(momentum: Float64Array, steps: number, stepSize: number, { heat }: Step): number {
    const { kernel, paths, items, momenta, masses } = this.engine;
    const { itemPlaces, state } = this;
    const { noise } = paths;
    this.savedItems.set(items.values);
    for (let place = 0; place < noise.length; place++) noise[place] = momentum[place];
    for (let entry = 0; entry < itemPlaces.length; entry++)
      momenta[itemPlaces[entry]] = momentum[noise.length + entry] * Math.sqrt(masses[itemPlaces[entry]]);
    this.paths.begin(state.positions, state.pathPrior);
    const before = this.energy(heat * this.logLikelihood[0]);
    kernel.leap(paths.pointer, 0, stepSize / 2, heat);
    for (let left = steps - 1; left >= 0; left--) {
      if (!this.paths.drift(stepSize)) return -Infinity;
      kernel.leap(paths.pointer, stepSize, left > 0 ? stepSize : stepSize / 2, heat);
    }
    this.proposedLogLikelihood = kernel.logLikelihood();
    return before - this.energy(heat * this.proposedLogLikelihood);
  }

  accept(momentum: Float64Array): void {
    const { kernel, paths, momenta, masses } = this.engine;
    const { itemPlaces } = this;
    const first = paths.noise.length;
    kernel.whitenPaths(paths.pointer);
    momentum.set(paths.noise);
    for (let entry = 0; entry < itemPlaces.length; entry++)
      momentum[first + entry] = momenta[itemPlaces[entry]] / Math.sqrt(masses[itemPlaces[entry]]);
    this.state.positions.set(paths.positions);
    this.logLikelihood[0] = this.proposedLogLikelihood;
  }

  reject(): void {
    this.engine.items.values.set(this.savedItems);
  }

  private energy(heatedLogLikelihood: number): number {
    const { kernel, paths } = this.engine;
    return kernel.itemEnergy() + kernel.pathEnergy(paths.pointer) - heatedLogLikelihood;
  }
}
