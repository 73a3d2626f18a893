// How well a period's positions explain its votes with the items averaged over their prior, by importance sampling. It
// ranks starting points and enters no kept draw. The likelihood at fitted items would not do: with few voters, the
// items can be bent to suit almost any order.
import { normalLogDensity, type Random } from "@thetakit/distributions";
import { listVotes, type PathData } from "@thetakit/paths";
import { logProbability } from "../likelihood.js";
import type { ItemPrior } from "../options.js";
import { drawItems } from "../simulate.js";

const POOL = 8192;
const GRID = 128;
/** Beyond this gap, float32 cannot tell a probability from 1. */
const CERTAIN = 7.5;

/** A way of voting, and the number of items on which it occurred. A vote is twice the place of a position, plus 1 for a yes. */
interface Pattern {
  votes: number[];
  count: number;
}

function patternsByPeriod(data: PathData): Pattern[][] {
  const { starts, places, yeas } = listVotes(data);
  const periods = Array.from({ length: data.paths.periodCount }, () => new Map<string, Pattern>());
  data.paths.itemPeriods.forEach((period, item) => {
    const votes = Array.from(
      places.subarray(starts[item], starts[item + 1]),
      (place, voter) => 2 * place + yeas[starts[item] + voter],
    );
    const pattern = periods[period].get(votes.join()) ?? { votes, count: 0 };
    pattern.count++;
    periods[period].set(votes.join(), pattern);
  });
  return periods.map((patterns) => [...patterns.values()]);
}

export class Evidence {
  private readonly patterns: Pattern[][];
  private readonly reach: number;
  private readonly weights = new Float32Array(POOL);
  /** By grid point, then item of the pool: the probability of yes. */
  private readonly table = new Float32Array(GRID * POOL);

  /** Positions are told apart within `reach` of zero. */
  constructor(data: PathData, prior: ItemPrior, reach: number, random: Random) {
    this.patterns = patternsByPeriod(data);
    this.reach = reach;
    const pool = drawItems(POOL, prior, random);
    for (let item = 0; item < POOL; item++) {
      // The prior seldom brings both sides into play, so every other item has its cutpoints drawn among the voters.
      let logRatio = 0;
      for (let side = 0, at = 2 * item; side < 2; side++, at++) {
        if (item % 2 === 1) pool.cutpoint[at] = 0.35 * reach * random.normal();
        const mean = Math.sign(pool.slope[2 * item]) * prior.cutpointMean[side];
        logRatio +=
          normalLogDensity(pool.cutpoint[at], 0, 0.35 * reach) -
          normalLogDensity(pool.cutpoint[at], mean, prior.cutpointSd);
      }
      this.weights[item] = 2 / (POOL * (1 + Math.exp(logRatio)));
    }
    const { slope, cutpoint } = pool;
    for (let point = 0, cell = 0; point < GRID; point++) {
      const position = reach * ((2 * point) / (GRID - 1) - 1);
      for (let at = 0; at < 2 * POOL; at += 2, cell++) {
        const first = slope[at] * (position - cutpoint[at]);
        const second = slope[at + 1] * (position - cutpoint[at + 1]);
        const least = Math.min(first, second);
        this.table[cell] =
          Math.abs(least) > CERTAIN ? Number(least > 0) : Math.exp(logProbability(first, second, true));
      }
    }
  }

  /** The log probability of one period's votes. */
  ofPeriod(period: number, positions: Float64Array): number {
    const chances = new Map<number, Float64Array>();
    const product = new Float64Array(POOL);
    let total = 0;
    for (const { votes, count } of this.patterns[period]) {
      product.set(this.weights);
      for (const vote of votes) {
        const chance = chances.get(vote) ?? this.chancesOf(positions[vote >> 1], vote % 2 === 1);
        chances.set(vote, chance);
        for (let item = 0; item < POOL; item++) product[item] *= chance[item];
      }
      let sum = Number.MIN_VALUE;
      for (let item = 0; item < POOL; item++) sum += product[item];
      total += count * Math.log(sum);
    }
    return total;
  }

  private chancesOf(position: number, yes: boolean): Float64Array {
    const exact = Math.min(1, Math.max(0, 0.5 + (0.5 * position) / this.reach)) * (GRID - 1);
    const point = Math.min(GRID - 2, Math.floor(exact));
    const share = exact - point;
    const chances = new Float64Array(POOL);
    for (let item = 0, at = point * POOL; item < POOL; item++, at++) {
      const chance = (1 - share) * this.table[at] + share * this.table[at + POOL];
      chances[item] = yes ? chance : 1 - chance;
    }
    return chances;
  }
}
