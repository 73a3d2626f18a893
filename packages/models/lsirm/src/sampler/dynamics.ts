import type { Settings } from "../options.js";
import { copyPoint } from "../parameters.js";
import { logAbilitySdPrior, logGammaPriorSlope, logPrior } from "../prior.js";
import { ItemCoordinates } from "./item-coordinates.js";
import type { Workspace } from "./workspace.js";

/** The logs of the two scale parameters, as places among the coordinates, the origins and the powers. */
export const GAMMA = 0;
export const ABILITY_SD = 1;
/** The place of the third power, by which abilities and their SD follow gamma. */
export const COUPLING = 2;

/**
 * The motion of the trial point, in unconstrained coordinates: the two scales, the items, abilities, people's positions.
 *
 * As gamma grows, positions shrink by a power of it, and as the abilities' SD grows they spread by a power of that.
 * Powers from 0 to 1 run between the centred and the non-centred form (Papaspiliopoulos, Roberts and Sköld 2007).
 * By a third power, abilities and their SD follow gamma: where answers are nearly certain, all three grow together.
 * Between `launch` and `land`, the people's coordinates and velocities live in the vector kernel.
 */
export class Dynamics {
  readonly starts: Record<"easiness" | "discrimination" | "item" | "ability" | "person" | "end", number>;
  /** Learnt in warm-up: the three powers, and the logs of the scales at which they have no effect. */
  readonly tuning = { powers: Float64Array.of(0.5, 0.5, 0), origins: new Float64Array(2) };
  readonly items: ItemCoordinates;
  /** Of the scales and the items. */
  readonly position: Float64Array;
  readonly velocity: Float64Array;
  /** After `kick`: how the forces on the two scales would change with each power. */
  readonly leverage = new Float64Array(3);
  private readonly force: Float64Array;
  private readonly inverseMasses: Float64Array;
  private readonly space: Workspace;
  /** The factors from coordinates to positions and to abilities, as `rescale` last found them. */
  private shrink = 1;
  private spread = 1;
  /** Copied from the options, which are too many for V8 to read quickly. */
  private readonly fixed: Pick<
    Settings,
    "gamma" | "fixAbilitySd" | "abilityMean" | "abilityVarianceShape" | "abilityVarianceScale"
  >;

  constructor(space: Workspace) {
    const { people, dims } = space.sizes;
    this.items = new ItemCoordinates(space, 2);
    const { easiness, discrimination, position: item, end: ability } = this.items.starts;
    const end = ability + people * (dims + 1);
    this.starts = { easiness, discrimination, item, ability, person: ability + people, end };
    this.position = new Float64Array(ability);
    this.velocity = new Float64Array(end);
    this.force = new Float64Array(end);
    this.inverseMasses = new Float64Array(ability);
    this.space = space;
    const { gamma, fixAbilitySd, abilityMean, abilityVarianceShape, abilityVarianceScale } = space.options;
    this.fixed = { gamma, fixAbilitySd, abilityMean, abilityVarianceShape, abilityVarianceScale };
  }

  /** Starts from the chain's point, with the velocity that the caller has set. */
  launch(masses: Float64Array, holdsGamma = false): void {
    const { point, trial, cells } = this.space;
    const { position, velocity } = this;
    const { ability, personPosition } = point;
    const first = this.starts.ability;
    copyPoint(point, trial);
    position[GAMMA] = Math.log(point.gamma[0]);
    position[ABILITY_SD] = Math.log(point.abilitySd[0]) - this.following();
    this.rescale();
    this.items.read(position, this.shrink);
    for (let place = 0; place < first; place++) this.inverseMasses[place] = 1 / masses[place];
    if (holdsGamma) this.inverseMasses[GAMMA] = 0;

    const { places } = cells.memory;
    const { coordinates, velocities, inverseMasses } = cells.memory.arrays;
    // A trajectory that overflowed leaves NaN in the lanes that pad the last vector, and they enter the sums.
    coordinates.fill(0);
    velocities.fill(0);
    const { shrink, spread } = this;
    const mean = this.fixed.abilityMean;
    const people = ability.length;
    for (let own = 0; own < places.length; own++) {
      const place = places[own];
      coordinates[place] = own < people ? (ability[own] - mean) / spread : personPosition[own - people] / shrink;
      velocities[place] = velocity[first + own];
      inverseMasses[place] = 1 / masses[first + own];
    }
    this.drift(0);
  }

  drift(time: number): void {
    const { trial, cells } = this.space;
    const { position, velocity, fixed } = this;
    for (let place = 0, end = this.starts.ability; place < end; place++) position[place] += time * velocity[place];
    if (fixed.gamma !== "fixed") trial.gamma[0] = Math.exp(position[GAMMA]);
    if (!fixed.fixAbilitySd) trial.abilitySd[0] = Math.exp(position[ABILITY_SD] + this.following());
    this.rescale();
    this.items.write(position, this.shrink);
    cells.memory.kernel.drift(time, fixed.abilityMean, this.spread, this.shrink * trial.gamma[0]);
  }

  /** Lets the gradient of the heated log posterior act on the velocity. */
  kick(time: number, heat: number): void {
    const { trial, cells } = this.space;
    const { velocity, force, inverseMasses } = this;
    cells.differentiate(trial);
    const weight = heat * cells.weight(trial);
    this.kickAbilities(time, weight);
    this.kickPositions(time, weight);
    for (let place = 0; place < inverseMasses.length; place++)
      velocity[place] += time * inverseMasses[place] * force[place];
  }

  /** The gradient of the last `kick`. */
  readForce(): Float64Array {
    const { places, arrays } = this.space.cells.memory;
    for (let own = 0; own < places.length; own++) this.force[this.starts.ability + own] = arrays.forces[places[own]];
    return this.force;
  }

  /** Brings the people back, and so completes the trial point. */
  land(): void {
    const { trial, cells } = this.space;
    const { velocity, shrink, spread } = this;
    const { ability, personPosition } = trial;
    const { places } = cells.memory;
    const { coordinates, velocities } = cells.memory.arrays;
    const first = this.starts.ability;
    const mean = this.fixed.abilityMean;
    const people = ability.length;
    for (let own = 0; own < places.length; own++) {
      const place = places[own];
      velocity[first + own] = velocities[place];
      if (own < people) ability[own] = mean + spread * coordinates[place];
      else personPosition[own - people] = shrink * coordinates[place];
    }
  }

  /** The log prior density of the coordinates, straight after `launch` or `land`. */
  logPrior(): number {
    const { trial, sizes, options } = this.space;
    const logJacobian =
      (sizes.people + sizes.items) * sizes.dims * Math.log(this.shrink) +
      sizes.people * Math.log(this.spread) +
      this.items.logJacobian(this.position);
    return logPrior(options, sizes, trial) + logAbilitySdPrior(options, trial.abilitySd[0]) + logJacobian;
  }

  private rescale(): void {
    const { powers, origins } = this.tuning;
    const { position } = this;
    this.shrink = Math.exp(powers[GAMMA] * (origins[GAMMA] - position[GAMMA]));
    this.spread = Math.exp(powers[ABILITY_SD] * (position[ABILITY_SD] - origins[ABILITY_SD]) + this.following());
  }

  private following(): number {
    return this.tuning.powers[COUPLING] * (this.position[GAMMA] - this.tuning.origins[GAMMA]);
  }

  private kickAbilities(time: number, weight: number): void {
    const { trial, sizes, cells } = this.space;
    const { kernel, arrays, pointers } = cells.memory;
    const { spread, fixed } = this;
    const precision = 1 / (trial.abilitySd[0] * trial.abilitySd[0]);
    const stiffness = precision * spread * spread;
    kernel.kick(0, 1, time, weight * spread, stiffness, pointers.sums);
    const excess = stiffness * arrays.sums[1] - sizes.people;
    const leverage = weight * spread * arrays.sums[0] - excess;
    const prior = 2 * (fixed.abilityVarianceScale * precision - fixed.abilityVarianceShape);
    this.leverage[ABILITY_SD] = leverage;
    this.leverage[COUPLING] = fixed.fixAbilitySd ? 0 : excess + prior + leverage;
    this.force[ABILITY_SD] = fixed.fixAbilitySd ? 0 : excess + prior + this.tuning.powers[ABILITY_SD] * leverage;
  }

  /** Also finds the items' forces, which enter that on gamma. */
  private kickPositions(time: number, weight: number): void {
    const { trial, options, sizes, cells } = this.space;
    const { kernel, arrays, pointers } = cells.memory;
    const { position, force, shrink, items } = this;
    const pull = weight * shrink * trial.gamma[0];
    kernel.kick(1, sizes.dims + 1, time, pull, shrink * shrink, pointers.sums);
    const byScale = pull * arrays.sums[0];
    const ofPeople = shrink * shrink * arrays.sums[1] - sizes.people * sizes.dims - byScale;
    items.gradient(position, shrink, weight, force);
    const leverage = ofPeople + items.sums[1];
    this.leverage[GAMMA] = leverage;
    const { powers } = this.tuning;
    const direct = byScale + items.sums[0] + logGammaPriorSlope(options, position[GAMMA]);
    const followers = powers[GAMMA] * leverage + powers[COUPLING] * this.leverage[COUPLING];
    force[GAMMA] = this.fixed.gamma === "fixed" ? 0 : direct + followers;
  }
}
