import { ThetakitError } from "@thetakit/core";
import { drawInverseGamma, normalQuantile, type Random } from "@thetakit/distributions";
import type { StartContext } from "@thetakit/mcmc";
import { describeSplits, initialPositions, PathNormal, PeriodFrames } from "@thetakit/paths";
import type { Values } from "@thetakit/posterior";
import type { DynamicData } from "../prepare.js";

/** An item's difficulty is at `places[item]`, and its discrimination `stride` further. */
export interface ItemStore {
  values: Float32Array | Float64Array;
  places: Int32Array;
  stride: number;
}

/** Random walks. The position before a person's first period is integrated out. */
export function setPathPrior(target: PathNormal, { paths, prior }: DynamicData, stepVariances: Float64Array): void {
  for (let person = 0; person < stepVariances.length; person++) {
    const step = stepVariances[person];
    const first = 1 / prior.positionPrecision[person] + step;
    target.setPath(paths.starts[person], paths.starts[person + 1], prior.positionMean[person], first, 1, step);
  }
}

/** A chain's parameters, with the moves that read no votes. Both samplers make them. */
export class DynamicState {
  readonly positions: Float64Array;
  readonly items: ItemStore;
  readonly stepVariances: Float64Array;
  /** The positions' prior, as of the last `moveWithinPrior`. */
  readonly pathPrior: PathNormal;
  private readonly data: DynamicData;
  private readonly frames: PeriodFrames;

  constructor(data: DynamicData, { init, random }: StartContext, items: ItemStore) {
    this.data = data;
    this.items = items;
    this.positions = initialPositions(data, init.position, random);
    this.stepVariances = (init.stepVariance ?? data.prior.stepVariance).slice();
    this.pathPrior = new PathNormal(this.positions.length);
    this.frames = new PeriodFrames(data);
    const flat = this.stepVariances.find((variance) => variance <= 0);
    if (flat !== undefined) {
      throw new ThetakitError("invalid-option", `Option "init" has ${flat} for "stepVariance". Give numbers above 0.`);
    }
    data.prior.stepVarianceShape.forEach((shape, person) => {
      if (shape === 0) this.stepVariances[person] = data.prior.stepVariance[person];
    });
    describeSplits(data, this.positions).forEach((split, item) => {
      items.values[items.places[item]] = init.difficulty?.[item] ?? -normalQuantile(Math.abs(split));
      items.values[items.places[item] + items.stride] = init.discrimination?.[item] ?? 0.5 * Math.sign(split);
    });
  }

  record(values: Values): void {
    const { items } = this;
    const { position, difficulty, discrimination } = values;
    position.set(this.positions);
    if ("stepVariance" in values) values.stepVariance.set(this.stepVariances);
    for (let item = 0; item < difficulty.length; item++) {
      difficulty[item] = items.values[items.places[item]];
      discrimination[item] = items.values[items.places[item] + items.stride];
    }
  }

  moveWithinPrior(random: Random): void {
    for (let person = 0; person < this.stepVariances.length; person++) {
      if (this.data.prior.stepVarianceShape[person] > 0) this.drawStepVariance(person, random);
    }
    setPathPrior(this.pathPrior, this.data, this.stepVariances);
    this.shift(random);
    this.stretch(random);
  }

  /** Draws the position before the first period, then the variance given every step. An anchor's path tells nothing. */
  private drawStepVariance(person: number, random: Random): void {
    const { positions, stepVariances } = this;
    const { paths, prior, bounds } = this.data;
    const from = paths.starts[person];
    const to = bounds.lower[from] === bounds.upper[from] ? from : paths.starts[person + 1];
    const variance = 1 / prior.positionPrecision[person];
    const share = stepVariances[person] / (stepVariances[person] + variance);
    let last = positions[from] + share * (prior.positionMean[person] - positions[from]);
    last += Math.sqrt(share * variance) * random.normal();
    let squares = 0;
    for (let place = from; place < to; last = positions[place++])
      squares += (positions[place] - last) * (positions[place] - last);
    const shape = prior.stepVarianceShape[person] + (to - from) / 2;
    stepVariances[person] = drawInverseGamma(random, shape, prior.stepVarianceScale[person] + squares / 2);
  }

  private shift(random: Random): void {
    const { frames } = this;
    const { values, places, stride } = this.items;
    const { itemPeriods } = this.data.paths;
    const { difficultyMean, difficultyPrecision } = this.data.prior;
    for (let item = 0; item < places.length; item++) {
      const weight = values[places[item] + stride] * difficultyPrecision[item];
      frames.square[itemPeriods[item]] += weight * values[places[item] + stride];
      frames.linear[itemPeriods[item]] += weight * (difficultyMean[item] - values[places[item]]);
    }
    const shifts = frames.shift(this.positions, this.pathPrior, random);
    for (let item = 0; item < places.length; item++) {
      values[places[item]] += values[places[item] + stride] * shifts[itemPeriods[item]];
    }
  }

  private stretch(random: Random): void {
    const { frames } = this;
    const { values, places, stride } = this.items;
    const { itemPeriods } = this.data.paths;
    const { discriminationMean, discriminationPrecision } = this.data.prior;
    for (let item = 0; item < places.length; item++) {
      const weight = values[places[item] + stride] * discriminationPrecision[item];
      frames.inverseSquare[itemPeriods[item]] += weight * values[places[item] + stride];
      frames.inverse[itemPeriods[item]] += weight * discriminationMean[item];
      frames.power[itemPeriods[item]]--;
    }
    const factors = frames.stretch(this.positions, this.pathPrior, random);
    for (let item = 0; item < places.length; item++) values[places[item] + stride] /= factors[itemPeriods[item]];
  }
}
