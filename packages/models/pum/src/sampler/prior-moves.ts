// The moves that leave every probability as it is, and so read no votes. Both samplers make them.
import type { Random } from "@thetakit/distributions";
import { type PathData, PathNormal, PeriodFrames } from "@thetakit/paths";
import { isDynamic, type Settings } from "../options.js";
import { moveRho } from "./rho.js";
import { sidePlace, type State } from "./state.js";

/** Independent positions in a static model, and stationary autoregressions of variance 1 in a dynamic one. */
export function setPathPrior(prior: PathNormal, { paths }: PathData, options: Settings, rho: number): void {
  const mean = isDynamic(options) ? 0 : options.positionMean;
  const variance = isDynamic(options) ? 1 : options.positionSd * options.positionSd;
  for (let person = 0; person + 1 < paths.starts.length; person++) {
    prior.setPath(paths.starts[person], paths.starts[person + 1], mean, variance, rho, 1 - rho * rho);
  }
}

export class PriorMoves {
  /** The positions' prior. Call `refresh` before reading it, since rho can change between steps. */
  readonly prior: PathNormal;
  private readonly data: PathData;
  private readonly options: Settings;
  private readonly state: State;
  private readonly frames: PeriodFrames;

  constructor(data: PathData, options: Settings, state: State) {
    this.data = data;
    this.options = options;
    this.state = state;
    this.prior = new PathNormal(state.positions.length);
    this.frames = new PeriodFrames(data);
  }

  refresh(): void {
    setPathPrior(this.prior, this.data, this.options, this.state.rho[0]);
  }

  /** Draws which of each item's sides is its first. */
  orient(random: Random): void {
    const { slopeMean, slopeSd, cutpointMean, cutpointSd } = this.options;
    const { values, places, stride } = this.state.items;
    const bySlope = (slopeMean[0] + slopeMean[1]) / (slopeSd * slopeSd);
    const byCutpoint = (cutpointMean[0] + cutpointMean[1]) / (cutpointSd * cutpointSd);
    for (let item = 0; item < places.length; item++) {
      const place = places[item];
      const slopes = values[place] + values[place + 2 * stride];
      const logOdds = bySlope * slopes + byCutpoint * (values[place + stride] + values[place + 3 * stride]);
      this.state.orientations[item] = random.uniform() * (1 + Math.exp(-logOdds)) < 1 ? 1 : -1;
    }
  }

  /** Shifts and stretches each period, then moves rho. Says whether the rising and falling sides changed places. */
  reframe(random: Random): boolean {
    const { options } = this;
    this.shift(random);
    this.stretch(random);
    if (!isDynamic(options)) return options.positionMean !== 0 && this.reflect(options.positionMean, random);
    moveRho(this.data, options, this.state, random);
    this.refresh();
    return false;
  }

  private shift(random: Random): void {
    const { frames, state } = this;
    const { values, places, stride } = state.items;
    const { itemPeriods } = this.data.paths;
    const { cutpointMean, cutpointSd } = this.options;
    const precision = 1 / (cutpointSd * cutpointSd);
    const means = cutpointMean[0] + cutpointMean[1];
    for (let item = 0; item < places.length; item++) {
      const cutpoints = values[places[item] + stride] + values[places[item] + 3 * stride];
      frames.square[itemPeriods[item]] += 2 * precision;
      frames.linear[itemPeriods[item]] += (state.orientations[item] * means - cutpoints) * precision;
    }
    const shifts = frames.shift(state.positions, this.prior, random);
    for (let item = 0; item < places.length; item++) {
      values[places[item] + stride] += shifts[itemPeriods[item]];
      values[places[item] + 3 * stride] += shifts[itemPeriods[item]];
    }
  }

  private stretch(random: Random): void {
    const { frames, state } = this;
    const { values, places, stride } = state.items;
    const { itemPeriods } = this.data.paths;
    const { slopeMean, slopeSd, cutpointMean, cutpointSd } = this.options;
    const onSlope = 1 / (slopeSd * slopeSd);
    const onCutpoint = 1 / (cutpointSd * cutpointSd);
    for (let item = 0; item < places.length; item++) {
      const period = itemPeriods[item];
      const sign = state.orientations[item];
      const first = sidePlace(state, item, 0);
      const second = sidePlace(state, item, 1);
      const cutpoint = values[first + stride];
      const cutpoint2 = values[second + stride];
      frames.square[period] += (cutpoint * cutpoint + cutpoint2 * cutpoint2) * onCutpoint;
      frames.linear[period] += sign * (cutpoint * cutpointMean[0] + cutpoint2 * cutpointMean[1]) * onCutpoint;
      frames.inverseSquare[period] += (values[first] * values[first] + values[second] * values[second]) * onSlope;
      frames.inverse[period] += sign * (values[first] * slopeMean[0] + values[second] * slopeMean[1]) * onSlope;
    }
    const factors = frames.stretch(state.positions, this.prior, random);
    for (let item = 0; item < places.length; item++) {
      const factor = factors[itemPeriods[item]];
      const inverse = 1 / factor;
      values[places[item]] *= inverse;
      values[places[item] + stride] *= factor;
      values[places[item] + 2 * stride] *= inverse;
      values[places[item] + 3 * stride] *= factor;
    }
  }

  /** A prior mean other than 0 makes the two directions of the axis unequal modes. This move weighs them. */
  private reflect(centre: number, random: Random): boolean {
    const { positions, orientations } = this.state;
    const { values, places, stride } = this.state.items;
    const { lower, upper } = this.data.bounds;
    const { cutpointMean, cutpointSd } = this.options;
    if (random.uniform() < 0.5) return false;
    for (let place = 0; place < positions.length; place++) {
      if (2 * centre - positions[place] < lower[place] || 2 * centre - positions[place] > upper[place]) return false;
    }
    let gain = 0;
    for (let item = 0; item < places.length; item++) {
      const cutpoints = values[places[item] + stride] + values[places[item] + 3 * stride];
      gain += 2 * centre * (cutpoints - orientations[item] * (cutpointMean[0] + cutpointMean[1]) - 2 * centre);
    }
    if (gain / (cutpointSd * cutpointSd) < -random.exponential()) return false;
    for (let place = 0; place < positions.length; place++) positions[place] = 2 * centre - positions[place];
    for (let item = 0; item < places.length; item++) {
      const place = places[item];
      const slope = values[place];
      const cutpoint = values[place + stride];
      values[place] = -values[place + 2 * stride];
      values[place + stride] = 2 * centre - values[place + 3 * stride];
      values[place + 2 * stride] = -slope;
      values[place + 3 * stride] = 2 * centre - cutpoint;
      orientations[item] *= -1;
    }
    return true;
  }
}
