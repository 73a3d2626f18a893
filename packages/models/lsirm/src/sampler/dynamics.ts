import { copyPoint, createPoint, type Point } from "../parameters.js";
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
  readonly position: Float64Array;
  readonly velocity: Float64Array;
  /** After `kick`: how the forces on the two scales would change with each power. */
  readonly leverage = new Float64Array(3);
  private readonly force: Float64Array;
  private readonly inverseMasses: Float64Array;
  private readonly space: Workspace;
  private readonly natural: Point;

  constructor(space: Workspace) {
    const { people, dims } = space.sizes;
    this.items = new ItemCoordinates(space, 2);
    const { easiness, discrimination, position: item, end: ability } = this.items.starts;
    const end = ability + people * (dims + 1);
    this.starts = { easiness, discrimination, item, ability, person: ability + people, end };
    this.position = new Float64Array(end);
    this.velocity = new Float64Array(end);
    this.force = new Float64Array(end);
    this.inverseMasses = new Float64Array(ability);
    this.space = space;
    this.natural = createPoint(space.sizes);
  }

  /** Starts from the chain's point, with the velocity that the caller has set. */
  launch(masses: Float64Array): void {
    const { point, trial, options, cells } = this.space;
    const { position, velocity, starts } = this;
    const { ability, personPosition } = point;
    copyPoint(point, trial);
    position[GAMMA] = Math.log(point.gamma[0]);
    position[ABILITY_SD] = Math.log(point.abilitySd[0]) - this.following();
    const shrink = this.shrink();
    const spread = this.spread();
    const mean = options.abilityMean;
    this.items.read(position, shrink);
    for (let place = 0; place < ability.length; place++)
      position[starts.ability + place] = (ability[place] - mean) / spread;
    for (let place = 0; place < personPosition.length; place++)
      position[starts.person + place] = personPosition[place] / shrink;
    for (let place = 0; place < starts.ability; place++) this.inverseMasses[place] = 1 / masses[place];

    const { places } = cells.memory;
    const { coordinates, velocities, inverseMasses } = cells.memory.arrays;
    // A trajectory that overflowed leaves NaN in the lanes that pad the last vector, and they enter the sums.
    coordinates.fill(0);
    velocities.fill(0);
    for (let own = 0, place = starts.ability; own < places.length; own++, place++) {
      coordinates[places[own]] = position[place];
      velocities[places[own]] = velocity[place];
      inverseMasses[places[own]] = 1 / masses[place];
    }
    this.drift(0);
  }

  drift(time: number): void {
    const { trial, options, sizes, cells } = this.space;
    const { position, velocity } = this;
    for (let place = 0, end = this.starts.ability; place < end; place++) position[place] += time * velocity[place];
    if (options.gamma !== "fixed") trial.gamma[0] = Math.exp(position[GAMMA]);
    if (!options.fixAbilitySd) trial.abilitySd[0] = Math.exp(position[ABILITY_SD] + this.following());
    const shrink = this.shrink();
    this.items.write(position, shrink);
    cells.memory.kernel.drift(0, 1, time, options.abilityMean, this.spread());
    cells.memory.kernel.drift(1, sizes.dims + 1, time, 0, shrink * trial.gamma[0]);
  }

  /** Lets the gradient of the heated log posterior act on the velocity. */
  kick(time: number, heat: number): void {
    const { trial, cells } = this.space;
    const { velocity, force, inverseMasses } = this;
    cells.itemGradient(trial, heat, this.natural);
    const weight = heat * cells.weight(trial);
    this.kickAbilities(time, weight);
    this.kickPositions(time, weight);
    for (let place = 0; place < inverseMasses.length; place++)
      velocity[place] += time * inverseMasses[place] * force[place];
  }

  /** The gradient of the last `kick`. */
  readForce(): Float64Array {
    const { places, arrays } = this.space.cells.memory;
    for (let own = 0; own < places.length; own++) this.force[this.starts.ability + own] = arrays.toPeople[places[own]];
    return this.force;
  }

  /** Brings the people back, and so completes the trial point. */
  land(): void {
    const { trial, options, cells } = this.space;
    const { position, velocity, starts } = this;
    const { ability, personPosition } = trial;
    const { places } = cells.memory;
    const { coordinates, velocities } = cells.memory.arrays;
    for (let own = 0, place = starts.ability; own < places.length; own++, place++) {
      position[place] = coordinates[places[own]];
      velocity[place] = velocities[places[own]];
    }
    const shrink = this.shrink();
    const spread = this.spread();
    const mean = options.abilityMean;
    for (let place = 0; place < ability.length; place++)
      ability[place] = mean + spread * position[starts.ability + place];
    for (let place = 0; place < personPosition.length; place++)
      personPosition[place] = shrink * position[starts.person + place];
  }

  /** The log prior density of the coordinates, straight after `launch` or `land`. */
  logPrior(): number {
    const { trial, sizes, options } = this.space;
    const logJacobian =
      (sizes.people + sizes.items) * sizes.dims * Math.log(this.shrink()) +
      sizes.people * Math.log(this.spread()) +
      this.items.logJacobian(this.position);
    return logPrior(options, sizes, trial) + logAbilitySdPrior(options, trial.abilitySd[0]) + logJacobian;
  }

  private shrink(): number {
    return Math.exp(this.tuning.powers[GAMMA] * (this.tuning.origins[GAMMA] - this.position[GAMMA]));
  }

  private spread(): number {
    const { powers, origins } = this.tuning;
    return Math.exp(powers[ABILITY_SD] * (this.position[ABILITY_SD] - origins[ABILITY_SD]) + this.following());
  }

  private following(): number {
    return this.tuning.powers[COUPLING] * (this.position[GAMMA] - this.tuning.origins[GAMMA]);
  }

  private kickAbilities(time: number, weight: number): void {
    const { trial, options, sizes, cells } = this.space;
    const { kernel, arrays, pointers } = cells.memory;
    const spread = this.spread();
    const precision = 1 / (trial.abilitySd[0] * trial.abilitySd[0]);
    const stiffness = precision * spread * spread;
    kernel.kick(0, 1, time, weight * spread, stiffness, pointers.toPeople, pointers.sums);
    const excess = stiffness * arrays.sums[1] - sizes.people;
    const leverage = weight * spread * arrays.sums[0] - excess;
    const prior = 2 * (options.abilityVarianceScale * precision - options.abilityVarianceShape);
    this.leverage[ABILITY_SD] = leverage;
    this.leverage[COUPLING] = options.fixAbilitySd ? 0 : excess + prior + leverage;
    this.force[ABILITY_SD] = options.fixAbilitySd ? 0 : excess + prior + this.tuning.powers[ABILITY_SD] * leverage;
  }

  /** Also finds the items' forces, which enter that on gamma. */
  private kickPositions(time: number, weight: number): void {
    const { trial, options, sizes, cells } = this.space;
    const { kernel, arrays, pointers } = cells.memory;
    const { position, force, natural } = this;
    const shrink = this.shrink();
    const pull = weight * shrink * trial.gamma[0];
    kernel.kick(1, sizes.dims + 1, time, pull, shrink * shrink, pointers.toPeople, pointers.sums);
    const byScale = pull * arrays.sums[0];
    const ofPeople = shrink * shrink * arrays.sums[1] - sizes.people * sizes.dims - byScale;
    const leverage = ofPeople + this.items.gradient(position, shrink, natural, force);
    this.leverage[GAMMA] = leverage;
    const { powers } = this.tuning;
    const direct = byScale + natural.gamma[0] + logGammaPriorSlope(options, position[GAMMA]);
    const followers = powers[GAMMA] * leverage + powers[COUPLING] * this.leverage[COUPLING];
    force[GAMMA] = options.gamma === "fixed" ? 0 : direct + followers;
  }
}
