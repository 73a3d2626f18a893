import type { Settings } from "../options.js";
import { copyPoint } from "../parameters.js";
import { logAbilitySdPrior, logGammaPriorSlope, logPrior } from "../prior.js";
import { createItemGradient, type ItemGradient } from "./cells.js";
import { ItemCoordinates } from "./item-coordinates.js";
import type { Workspace } from "./workspace.js";

/** The logs of the two scale parameters, as places among the coordinates, the origins and the powers. */
export const GAMMA = 0;
export const ABILITY_SD = 1;
/** The place of the third power, by which abilities and their SD follow gamma. */
export const COUPLING = 2;

const FIXED = [
  "gamma",
  "fixAbilitySd",
  "abilityMean",
  "abilityVarianceShape",
  "abilityVarianceScale",
  "easinessMean",
  "easinessSd",
  "logDiscriminationMean",
  "logDiscriminationSd",
] as const;

/** Over some of the people's coordinates. */
interface KickSums {
  /** The derivative of the heated log-likelihood in the log of a factor that scales them all. */
  byLikelihood: number;
  /** Their squared z-scores under the prior. */
  squares: number;
}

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
  readonly forceByPower = new Float64Array(3);
  private readonly force: Float64Array;
  private readonly inverseMasses: Float64Array;
  private readonly space: Workspace;
  /** The factors from coordinates to positions and to abilities, as `rescale` last found them. */
  private positionScale = 1;
  private abilityScale = 1;
  /** Copied from the options, which are too many for V8 to read quickly. */
  private readonly fixed: Pick<Settings, (typeof FIXED)[number]>;
  private readonly byItems: ItemGradient;
  private readonly kickSums: KickSums = { byLikelihood: 0, squares: 0 };

  constructor(space: Workspace) {
    const { people, dims } = space.sizes;
    this.items = new ItemCoordinates(space.sizes, space.cells.anchors, 2);
    const { easiness, discrimination, position: item, end: ability } = this.items.starts;
    const end = ability + people * (dims + 1);
    this.starts = { easiness, discrimination, item, ability, person: ability + people, end };
    this.position = new Float64Array(ability);
    this.velocity = new Float64Array(end);
    this.force = new Float64Array(end);
    this.inverseMasses = new Float64Array(ability);
    this.space = space;
    this.fixed = Object.fromEntries(FIXED.map((name) => [name, space.options[name]])) as Dynamics["fixed"];
    this.byItems = createItemGradient(space.sizes);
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
    this.items.fromPoint(trial, this.positionScale, position);
    for (let place = 0; place < first; place++) this.inverseMasses[place] = 1 / masses[place];
    if (holdsGamma) this.inverseMasses[GAMMA] = 0;

    const { places } = cells.memory;
    const { coordinates, velocities, inverseMasses } = cells.memory.arrays;
    // A trajectory that overflowed leaves NaN in the lanes that pad the last vector, and they enter the sums.
    coordinates.fill(0);
    velocities.fill(0);
    const { positionScale, abilityScale } = this;
    const mean = this.fixed.abilityMean;
    const people = ability.length;
    for (let own = 0; own < places.length; own++) {
      const place = places[own];
      coordinates[place] =
        own < people ? (ability[own] - mean) / abilityScale : personPosition[own - people] / positionScale;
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
    this.items.toPoint(position, this.positionScale, trial);
    cells.memory.kernel.drift(time, fixed.abilityMean, this.abilityScale, this.positionScale * trial.gamma[0]);
  }

  /** Lets the gradient of the heated log posterior act on the velocity. */
  kick(time: number, heat: number): void {
    const { trial, cells } = this.space;
    const { velocity, force, inverseMasses, byItems } = this;
    cells.differentiate(trial, heat, byItems);
    const weight = heat * cells.weight(trial);
    this.kickAbilities(time, weight);
    this.kickPositions(time, weight, byItems);
    this.addItemPrior(byItems);
    this.items.pullBack(byItems, trial, this.position, this.positionScale, force);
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
    const { velocity, positionScale, abilityScale } = this;
    const { ability, personPosition } = trial;
    const { places } = cells.memory;
    const { coordinates, velocities } = cells.memory.arrays;
    const first = this.starts.ability;
    const mean = this.fixed.abilityMean;
    const people = ability.length;
    for (let own = 0; own < places.length; own++) {
      const place = places[own];
      velocity[first + own] = velocities[place];
      if (own < people) ability[own] = mean + abilityScale * coordinates[place];
      else personPosition[own - people] = positionScale * coordinates[place];
    }
  }

  /** The log prior density of the coordinates, straight after `launch` or `land`. */
  logPrior(): number {
    const { trial, sizes, options } = this.space;
    const logJacobian =
      sizes.people * sizes.dims * Math.log(this.positionScale) +
      sizes.people * Math.log(this.abilityScale) +
      this.items.logJacobian(this.position, this.positionScale);
    return logPrior(options, sizes, trial) + logAbilitySdPrior(options, trial.abilitySd[0]) + logJacobian;
  }

  private rescale(): void {
    const { powers, origins } = this.tuning;
    const { position } = this;
    this.positionScale = Math.exp(powers[GAMMA] * (origins[GAMMA] - position[GAMMA]));
    this.abilityScale = Math.exp(powers[ABILITY_SD] * (position[ABILITY_SD] - origins[ABILITY_SD]) + this.following());
  }

  private following(): number {
    return this.tuning.powers[COUPLING] * (this.position[GAMMA] - this.tuning.origins[GAMMA]);
  }

  /** Kicks the people's coordinates z from `first` up to `end`, on which the force is `weight` × score − `precision` × z. */
  private kickPeople(first: number, end: number, time: number, weight: number, precision: number): KickSums {
    const { kernel, arrays, pointers } = this.space.cells.memory;
    const { kickSums } = this;
    kernel.kick(first, end, time, weight, precision, pointers.sums);
    kickSums.byLikelihood = weight * arrays.sums[0];
    kickSums.squares = precision * arrays.sums[1];
    return kickSums;
  }

  /** Also finds the force on the abilities' SD. */
  private kickAbilities(time: number, weight: number): void {
    const { trial, sizes } = this.space;
    const { abilityScale, fixed, forceByPower } = this;
    const precision = 1 / (trial.abilitySd[0] * trial.abilitySd[0]);
    const { byLikelihood, squares } = this.kickPeople(
      0,
      1,
      time,
      weight * abilityScale,
      precision * abilityScale * abilityScale,
    );
    // Derivatives in the log of the SD with the abilities held, and in the log of the abilities' scale with the SD held.
    const bySd = squares - sizes.people + 2 * (fixed.abilityVarianceScale * precision - fixed.abilityVarianceShape);
    const byScale = byLikelihood - squares + sizes.people;
    forceByPower[ABILITY_SD] = byScale;
    forceByPower[COUPLING] = fixed.fixAbilitySd ? 0 : bySd + byScale;
    this.force[ABILITY_SD] = fixed.fixAbilitySd ? 0 : bySd + this.tuning.powers[ABILITY_SD] * byScale;
  }

  /** Also finds the force on gamma from the likelihood's gradient in the items, and then adds their positions' prior. */
  private kickPositions(time: number, weight: number, byItems: ItemGradient): void {
    const { trial, options, sizes } = this.space;
    const { positionScale, forceByPower } = this;
    const { powers } = this.tuning;
    const { itemPosition } = trial;
    const people = this.kickPeople(
      1,
      sizes.dims + 1,
      time,
      weight * positionScale * trial.gamma[0],
      positionScale * positionScale,
    );
    const { position: byPosition } = byItems;
    // To the likelihood, scaling all positions is the same as scaling gamma.
    let { byLikelihood: byGamma, squares } = people;
    for (let place = 0; place < itemPosition.length; place++) {
      const value = itemPosition[place];
      byGamma += value * byPosition[place];
      squares += value * value;
      byPosition[place] -= value;
    }
    forceByPower[GAMMA] = squares - (sizes.people + sizes.items) * sizes.dims - byGamma;
    const direct = byGamma + logGammaPriorSlope(options, this.position[GAMMA]);
    const throughPowers = powers[GAMMA] * forceByPower[GAMMA] + powers[COUPLING] * forceByPower[COUPLING];
    this.force[GAMMA] = this.fixed.gamma === "fixed" ? 0 : direct + throughPowers;
  }

  /** Of the easinesses and the free discriminations. */
  private addItemPrior({ easiness, logDiscrimination }: ItemGradient): void {
    const { trial, sizes } = this.space;
    const values = trial.easiness;
    const { easinessMean, easinessSd, logDiscriminationMean, logDiscriminationSd } = this.fixed;
    const easinessPrecision = 1 / (easinessSd * easinessSd);
    const slopePrecision = 1 / (logDiscriminationSd * logDiscriminationSd);
    for (let place = 0; place < easiness.length; place++)
      easiness[place] -= easinessPrecision * (values[place] - easinessMean);
    for (let item = sizes.firstFree, place = this.starts.discrimination; item < sizes.items; item++, place++)
      logDiscrimination[item] -= slopePrecision * (this.position[place] - logDiscriminationMean);
  }
}
