// With many votes, positions and items pin each other down, and the spacing of whole blocs changes only by a crawl. A
// warp widens or narrows one stretch of the axis and carries every side along with the voters that it divides. Who those
// are is learnt in warm-up and then frozen, so the move is a fixed map with Jacobian 1.
import { adaptationGain, closesWindow, type Step, StepSizeAdaptation } from "@thetakit/mcmc";
import type { PathData } from "@thetakit/paths";
import type { ItemPrior } from "../options.js";
import { type PositionMoves, stride, TARGET_RATE } from "./position-moves.js";
import { sidePlace, type State } from "./state.js";
import { WARPS, WarpShapes } from "./warp-shapes.js";

/** About how often in warm-up the sides' voters are noted. */
const SURVEYS = 60;
/** Each warp is tried only now and then, so it learns faster. */
const adaptation = new StepSizeAdaptation({
  targetRate: TARGET_RATE,
  gain: (step) => Math.min(1, 2 * adaptationGain(step)),
});

export class Warps {
  readonly tuning: { shapes: WarpShapes["tuning"]; steps: Float64Array };
  private readonly data: PathData;
  private readonly options: ItemPrior;
  private readonly state: State;
  private readonly shapes: WarpShapes;
  private readonly savedItems: Float32Array;
  /** The positions of each period. */
  private readonly members: readonly number[][];
  private readonly amounts: Float64Array;
  private readonly logRatios: Float64Array;

  constructor(data: PathData, options: ItemPrior, state: State, members: readonly number[][]) {
    const { periodCount, positionPeriods, itemPeriods } = data.paths;
    this.data = data;
    this.options = options;
    this.state = state;
    this.members = members;
    this.shapes = new WarpShapes(data, state, this.members);
    this.savedItems = new Float32Array(state.items.values.length);
    this.amounts = new Float64Array(periodCount);
    this.logRatios = new Float64Array(periodCount);
    const step = 2 * Math.sqrt(periodCount / (itemPeriods.length + positionPeriods.length));
    this.tuning = { shapes: this.shapes.tuning, steps: new Float64Array(WARPS * periodCount).fill(step / 2) };
  }

  learn(step: Step): void {
    if (step.iteration >= 0.8 * step.warmup) return;
    if (step.iteration === 0) this.shapes.renew();
    if (step.iteration % Math.ceil(step.warmup / SURVEYS) === 0) this.shapes.survey();
    if (closesWindow(step)) this.shapes.renew();
  }

  /** Tries one warp in every period, for one pass over the votes. */
  move(step: Step, moves: PositionMoves): void {
    if (!this.shapes.isReady()) return;
    const { amounts, logRatios, state, savedItems } = this;
    const { positionPeriods, itemPeriods } = this.data.paths;
    const { steps } = this.tuning;
    const warp = step.random.integer(WARPS);
    for (let period = 0; period < amounts.length; period++)
      amounts[period] = steps[WARPS * period + warp] * stride(step.random);
    const { directions } = this.shapes.tuning;
    for (let place = 0; place < positionPeriods.length; place++) {
      moves.proposed[place] =
        state.positions[place] + amounts[positionPeriods[place]] * directions[WARPS * place + warp];
    }
    savedItems.set(state.items.values);
    this.carryItems(warp);
    moves.measureProposal();
    for (let period = 0; period < amounts.length; period++) {
      const accepted = moves.decideTogether(this.members[period], logRatios[period], step);
      amounts[period] = Number(accepted);
      steps[WARPS * period + warp] = adaptation.next(steps[WARPS * period + warp], Number(accepted), step);
    }
    const { values, places, stride: apart } = state.items;
    for (let item = 0; item < places.length; item++) {
      if (amounts[itemPeriods[item]] === 1) continue;
      for (let at = places[item]; at < places[item] + 4 * apart; at += apart) values[at] = savedItems[at];
    }
  }

  /** Moves the items, and leaves the change in their log prior by period. The opposite amount undoes it exactly. */
  private carryItems(warp: number): void {
    const { state, amounts, logRatios } = this;
    const { values, places, stride: apart } = state.items;
    const { slopeMean, slopeSd, cutpointMean, cutpointSd } = this.options;
    const { pivots, shifts, stretches } = this.shapes.tuning;
    logRatios.fill(0);
    for (let element = 0; element < 2 * places.length; element++) {
      const item = element >> 1;
      const period = this.data.paths.itemPeriods[item];
      const sign = state.orientations[item];
      const at = sidePlace(state, item, element & 1);
      const side = sign > 0 ? element : element ^ 1;
      const response = 2 * places.length * warp + side;
      const root = Math.exp(0.5 * amounts[period] * stretches[response]);
      const slope = values[at];
      const cutpoint = values[at + apart];
      values[at] = slope / (root * root);
      values[at + apart] =
        pivots[side] + root * (root * (cutpoint - pivots[side]) + amounts[period] * shifts[response]);
      const bySlope = (values[at] - slope) * (sign * slopeMean[element & 1] - 0.5 * (values[at] + slope));
      const byCutpoint =
        (values[at + apart] - cutpoint) * (sign * cutpointMean[element & 1] - 0.5 * (values[at + apart] + cutpoint));
      logRatios[period] += bySlope / (slopeSd * slopeSd) + byCutpoint / (cutpointSd * cutpointSd);
    }
  }
}
