import type { PathData } from "@thetakit/paths";
import type { State } from "./state.js";

/** The number of stretches into which a period's axis is cut. */
export const WARPS = 8;
/** A side's sums: of weights, of weighted positions and squares, then for each warp of its direction and that times the position. */
const SUMS = 3 + 2 * WARPS;

/** Learns how each warp moves the positions, and by weighted regression how each side should follow. */
export class WarpShapes {
  readonly tuning: {
    /** By position, then warp: the directions in use, and those being surveyed. */
    directions: Float64Array;
    pending: Float64Array;
    /** By side, rising before falling. */
    pivots: Float64Array;
    sums: Float64Array;
    /** By warp, then side. */
    shifts: Float64Array;
    stretches: Float64Array;
    /** Surveys since the last renewal, and whether any has come into use. */
    progress: Float64Array;
  };
  private readonly data: PathData;
  private readonly state: State;
  private readonly members: readonly number[][];

  constructor(data: PathData, state: State, members: readonly number[][]) {
    const sides = 2 * state.orientations.length;
    this.data = data;
    this.state = state;
    this.members = members;
    this.tuning = {
      directions: new Float64Array(WARPS * state.positions.length),
      pending: new Float64Array(WARPS * state.positions.length),
      pivots: new Float64Array(sides),
      sums: new Float64Array(SUMS * sides),
      shifts: new Float64Array(WARPS * sides),
      stretches: new Float64Array(WARPS * sides),
      progress: new Float64Array(2),
    };
  }

  isReady(): boolean {
    return this.tuning.progress[1] > 0;
  }

  /** Weighs each vote by roughly what it tells about each side: most near the cutpoint, unless the other side rules. */
  survey(): void {
    const { responses, paths } = this.data;
    const { values, places, stride } = this.state.items;
    for (let person = 0, cell = 0; person < responses.people.length; person++) {
      const offset = paths.starts[person] - paths.positionPeriods[paths.starts[person]];
      for (let item = 0; item < places.length; item++, cell++) {
        if (Number.isNaN(responses.values[cell])) continue;
        const place = offset + paths.itemPeriods[item];
        const at = places[item];
        const rising = values[at] * (this.state.positions[place] - values[at + stride]);
        const falling = values[at + 2 * stride] * (this.state.positions[place] - values[at + 3 * stride]);
        const share = Math.min(1, Math.max(0, 0.5 + 0.2 * (falling - rising)));
        this.addVote(2 * item, place, rising, share * values[at] * values[at]);
        this.addVote(2 * item + 1, place, falling, (1 - share) * values[at + 2 * stride] * values[at + 2 * stride]);
      }
    }
    this.tuning.progress[0]++;
  }

  /** Puts what was surveyed to use, and draws up the next directions from the present positions. */
  renew(): void {
    const { directions, pending, sums, progress } = this.tuning;
    if (progress[0] > 0) {
      for (let side = 0; side < this.tuning.pivots.length; side++) this.regress(side, progress[0]);
      directions.set(pending);
      progress[1] = 1;
    }
    sums.fill(0);
    progress[0] = 0;
    for (const members of this.members) this.drawUp(members);
  }

  private addVote(side: number, place: number, gap: number, scale: number): void {
    if (scale === 0 || Math.abs(gap) > 7) return;
    const { sums, pending } = this.tuning;
    const spread = (1 + 0.06 * gap * gap) * (1 + 0.06 * gap * gap);
    const weight = scale / (spread * spread);
    const moment = weight * this.state.positions[place];
    const at = SUMS * side;
    sums[at] += weight;
    sums[at + 1] += moment;
    sums[at + 2] += moment * this.state.positions[place];
    for (let warp = 0; warp < WARPS; warp++) {
      sums[at + 3 + 2 * warp] += weight * pending[WARPS * place + warp];
      sums[at + 4 + 2 * warp] += moment * pending[WARPS * place + warp];
    }
  }

  /** The ridge keeps still a side that divides nobody. */
  private regress(side: number, surveys: number): void {
    const { sums, pivots, shifts, stretches } = this.tuning;
    const at = SUMS * side;
    const pivot = sums[at] > 0 ? sums[at + 1] / sums[at] : 0;
    const spread = Math.max(0, sums[at + 2] - pivot * sums[at + 1]) + 5 * surveys;
    pivots[side] = pivot;
    for (let warp = 0; warp < WARPS; warp++) {
      const sum = sums[at + 3 + 2 * warp];
      shifts[pivots.length * warp + side] = sum / (sums[at] + 0.3 * surveys);
      stretches[pivots.length * warp + side] = (sums[at + 4 + 2 * warp] - pivot * sum) / spread;
    }
  }

  /** Smooth steps at evenly spaced points of the axis, each of mean zero. */
  private drawUp(members: readonly number[]): void {
    const { positions } = this.state;
    const { pending } = this.tuning;
    const lowest = members.reduce((least, place) => Math.min(least, positions[place]), Infinity);
    const highest = members.reduce((most, place) => Math.max(most, positions[place]), -Infinity);
    const width = (highest - lowest) / WARPS || 1;
    for (let warp = 0; warp < WARPS; warp++) {
      let mean = 0;
      for (const place of members) {
        pending[WARPS * place + warp] = Math.tanh(1.3 * ((positions[place] - lowest) / width - warp - 0.5));
        mean += pending[WARPS * place + warp] / members.length;
      }
      for (const place of members) pending[WARPS * place + warp] -= mean;
    }
  }
}
