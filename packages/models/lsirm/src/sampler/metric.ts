import { type Buffers, closesWindow, type Metric, type Step } from "@thetakit/mcmc";
import { ABILITY_SD, COUPLING, type Dynamics, GAMMA } from "./dynamics.js";
import type { Workspace } from "./workspace.js";

/** How many iterations the earlier masses count for, against those of a window. */
const MEMORY = 2;
const POWERS = 3;

const scaleOf = (power: number): number => (power === COUPLING ? GAMMA : power);

/**
 * A diagonal mass matrix, learnt as the mean squared gradient, which is the mean curvature. Unlike a variance of the
 * draws, that is not blurred as the map turns or as a person moves between modes. The parameters of
 * the coordinates (powers, origins and distance slopes) are learnt too, by least squares on the forces that they change.
 * On the verbal aggression data, that gives the easinesses 1.5 times the effective draws of centred coordinates.
 */
export class CurvatureMetric implements Metric {
  readonly masses: Float64Array;
  readonly tuning: Buffers;
  /** All sums over the present window. */
  private readonly sums: Float64Array[];
  private readonly squares: Float64Array;
  /** Sums of each `forceByPower` times the force on its scale, and of their products with each other. */
  private readonly crosses = new Float64Array(POWERS);
  private readonly products = new Float64Array(POWERS * POWERS);
  /** The same two sums for each item's distance slope, and the force on its position. */
  private readonly slopeSums: Float64Array;
  private readonly logScales = new Float64Array(2);
  /** States seen in this window. */
  private readonly seen = new Float64Array(1);
  private readonly space: Workspace;
  private readonly dynamics: Dynamics;

  constructor(space: Workspace, dynamics: Dynamics) {
    const { starts } = dynamics;
    const { cells, sizes, options } = space;
    // A cell carries about this much information on its predictor.
    const information = 0.25 * cells.observed;
    this.masses = new Float64Array(starts.end)
      .fill(1 + information / sizes.items)
      .fill(1 + information / sizes.people, starts.ability)
      .fill(sizes.people * sizes.dims + sizes.items + information, 0, starts.easiness);
    const addPrior = (from: number, to: number, sd: number): void => {
      for (let place = from; place < to; place++) this.masses[place] += 1 / (sd * sd);
    };
    addPrior(GAMMA, GAMMA + 1, options.logGammaSd);
    addPrior(starts.ability, starts.person, options.abilitySd);
    addPrior(starts.easiness, starts.discrimination, options.easinessSd);
    addPrior(starts.discrimination, starts.item, options.logDiscriminationSd);
    this.squares = new Float64Array(starts.end);
    this.slopeSums = new Float64Array(2 * sizes.items);
    this.sums = [this.squares, this.crosses, this.products, this.slopeSums, this.logScales, this.seen];
    this.tuning = [this.masses, dynamics.tuning, dynamics.items.distanceSlopes, this.sums];
    this.space = space;
    this.dynamics = dynamics;
  }

  /** Takes in the gradient of the last kick. */
  observe(): void {
    const { squares, crosses, products, logScales } = this;
    const { forceByPower } = this.dynamics;
    const gradient = this.dynamics.readForce();
    for (let place = 0; place < squares.length; place++) squares[place] += gradient[place] * gradient[place];
    for (let power = 0; power < POWERS; power++) {
      crosses[power] += gradient[scaleOf(power)] * forceByPower[power];
      for (let other = 0; other < POWERS; other++)
        products[power * POWERS + other] += forceByPower[power] * forceByPower[other];
    }
    this.observeDistanceSlopes(gradient);
    logScales[GAMMA] += Math.log(this.space.point.gamma[0]);
    logScales[ABILITY_SD] += Math.log(this.space.point.abilitySd[0]);
    this.seen[0]++;
  }

  learn(step: Step): void {
    const { masses, squares } = this;
    const { starts } = this.dynamics;
    const count = this.seen[0];
    if (!closesWindow(step) || count < 5) return;
    this.learnDistanceSlopes();
    this.poolAxes(starts.item, starts.ability);
    this.poolAxes(starts.person, starts.end);
    const { powers } = this.dynamics.tuning;
    const gammaShift = this.moveOrigin(GAMMA);
    const following = powers[COUPLING] * gammaShift;
    // New origins rescale the coordinates of abilities and positions, so their masses are restated.
    const shrink = Math.exp(2 * powers[GAMMA] * gammaShift);
    const spread = Math.exp(-2 * (powers[ABILITY_SD] * (this.moveOrigin(ABILITY_SD) - following) + following));
    for (let round = 0; round < 20 * POWERS; round++) this.improvePower(round % POWERS);
    for (let place = 0; place < masses.length; place++) {
      // Blending on the log scale lets a mass fall as fast as it can rise.
      const ratio = squares[place] / count / masses[place];
      if (ratio > 0 && ratio < Infinity) masses[place] *= Math.exp((Math.log(ratio) * count) / (count + MEMORY));
    }
    for (let place = starts.item; place < starts.end; place++) {
      masses[place] *= place >= starts.ability && place < starts.person ? spread : shrink;
    }
    for (const sums of this.sums) sums.fill(0);
  }

  private observeDistanceSlopes(gradient: Float64Array): void {
    const { position, starts, items } = this.dynamics;
    const { sizes, cells } = this.space;
    for (let item = 0, start = starts.item; item < sizes.items; item++, start += sizes.dims) {
      const pull = gradient[starts.easiness + cells.anchors[item]] / items.distanceOf(item, position);
      for (let place = start; place < start + sizes.dims; place++) {
        const forceBySlope = pull * position[place];
        this.slopeSums[2 * item] += gradient[place] * forceBySlope;
        this.slopeSums[2 * item + 1] += forceBySlope * forceBySlope;
      }
    }
  }

  /** The distance slopes that leave the least force on the items' positions. None is steeper than gamma. */
  private learnDistanceSlopes(): void {
    const { items, starts } = this.dynamics;
    const gamma = Math.exp(this.logScales[GAMMA] / this.seen[0]);
    for (let item = 0; item < items.distanceSlopes.length; item++) {
      const cross = this.slopeSums[2 * item];
      const square = this.slopeSums[2 * item + 1];
      const change =
        Math.min(Math.max(items.distanceSlopes[item] - cross / square, 0), gamma) - items.distanceSlopes[item];
      if (Number.isNaN(change)) continue;
      items.distanceSlopes[item] += change;
      this.squares[starts.item + item * this.space.sizes.dims] += change * (2 * cross + change * square);
    }
  }

  /** The map turns freely, so a unit's axes share one mass. */
  private poolAxes(from: number, to: number): void {
    const { squares } = this;
    const { dims } = this.space.sizes;
    for (let first = from; first < to; first += dims) {
      let sum = 0;
      for (let axis = 0; axis < dims; axis++) sum += squares[first + axis];
      squares.fill(sum / dims, first, first + dims);
    }
  }

  /** A step of coordinate descent towards the powers, from 0 to 1, that leave the least force on the scales. */
  private improvePower(power: number): void {
    const { powers } = this.dynamics.tuning;
    const { crosses, products } = this;
    const square = products[power * POWERS + power];
    const change = Math.min(Math.max(powers[power] - crosses[power] / square, 0), 1) - powers[power];
    if (Number.isNaN(change) || (power !== ABILITY_SD && this.space.options.gamma === "fixed")) return;
    powers[power] += change;
    this.squares[scaleOf(power)] += change * (2 * crosses[power] + change * square);
    for (let other = 0; other < POWERS; other++) {
      if (scaleOf(other) === scaleOf(power)) crosses[other] += change * products[power * POWERS + other];
    }
  }

  /** Puts a scale's origin at the window's mean, and returns how far it moved. */
  private moveOrigin(scale: number): number {
    const { origins } = this.dynamics.tuning;
    const shift = this.logScales[scale] / this.seen[0] - origins[scale];
    origins[scale] += shift;
    return shift;
  }
}
