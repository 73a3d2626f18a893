// In a long series a few periods mix a hundred times more slowly than the rest, as where someone passes their
// neighbours in the order and many items must change sides. Warm-up finds those, and they then get extra sweeps.
import type { Step } from "@thetakit/mcmc";

/** Positions are watched at this many sweeps apart, from 30% of warm-up, when the search for modes is over, until 90%. */
const LAG = 20;
const FEWEST_LOOKS = 15;
const MOST_VISITS = 40;
/** The extra sweeps cost at most about this many whole ones. */
const BUDGET = 1;

export class Focus {
  readonly tuning: {
    /** The mean number of extra sweeps of each period. */
    visits: Float64Array;
    /** By position: its last value, and the sums of its values, their squares and its squared moves. */
    sums: Float64Array;
    looks: Float64Array;
  };
  private readonly positions: Float64Array;
  private readonly members: readonly number[][];

  constructor(positions: Float64Array, members: readonly number[][]) {
    this.positions = positions;
    this.members = members;
    this.tuning = {
      visits: new Float64Array(members.length),
      sums: new Float64Array(4 * positions.length),
      looks: new Float64Array(1),
    };
  }

  learn({ iteration, warmup }: Step): void {
    if (this.members.length === 1) return;
    if (iteration >= 0.3 * warmup && iteration % LAG === 0) this.look();
    if (iteration === Math.floor(0.9 * warmup) && this.tuning.looks[0] >= FEWEST_LOOKS) this.allot();
  }

  private look(): void {
    const { sums, looks } = this.tuning;
    this.positions.forEach((position, place) => {
      const move = looks[0] > 0 ? position - sums[4 * place] : 0;
      sums[4 * place] = position;
      sums[4 * place + 1] += position;
      sums[4 * place + 2] += position * position;
      sums[4 * place + 3] += move * move;
    });
    looks[0]++;
  }

  /** 1 / (1 − r) for a position's autocorrelation r between looks, by von Neumann's ratio. */
  private slowness(place: number): number {
    const { sums, looks } = this.tuning;
    const spread = sums[4 * place + 2] - (sums[4 * place + 1] * sums[4 * place + 1]) / looks[0];
    return sums[4 * place + 3] > 0 ? (2 * spread) / sums[4 * place + 3] : 1;
  }

  /** A short watch understates the slowest most, so the need grows with the square of the excess over a typical period. */
  private allot(): void {
    const { visits } = this.tuning;
    const slowest = this.members.map((places) =>
      places.reduce((most, place) => Math.max(most, this.slowness(place)), 1),
    );
    const typical = slowest.toSorted((first, second) => first - second)[slowest.length >> 1];
    const excess = slowest.map((slowness) => Math.max(0, slowness / typical - 1.2));
    const needs = excess.map((own, period) => {
      const shared = own + 0.5 * ((excess[period - 1] ?? 0) + (excess[period + 1] ?? 0));
      return Math.min(MOST_VISITS, 20 * shared * shared);
    });
    const total = needs.reduce((sum, need) => sum + need);
    needs.forEach((need, period) => (visits[period] = need * Math.min(1, (BUDGET * needs.length) / (total || 1))));
  }
}
