import { chiSquaredSurvival, type Random } from "@thetakit/distributions";
import { orLowest } from "./mid-rank.js";

const BINS = 10;

/**
 * The ranks of one statistic of the truth, one from each replication. Given the data, the truth and any one draw are
 * independent and alike, so the mean rank is a half however much the draws depend on each other.
 */
export class RankTally {
  readonly histogram: number[] = new Array<number>(BINS).fill(0);
  private sum = 0;
  private squares = 0;

  /** Ranks the first value, the truth's, among the rest. Ties are broken at random, and the rank spread over (0, 1). */
  add([truth, ...draws]: readonly number[], random: Random): void {
    const below = draws.filter((draw) => orLowest(draw) < orLowest(truth)).length;
    const ties = draws.filter((draw) => orLowest(draw) === orLowest(truth)).length;
    const rank = (below + (ties + 1) * random.uniform()) / (draws.length + 1);
    this.histogram[Math.floor(BINS * rank)]++;
    this.sum += rank - 0.5;
    this.squares += (rank - 0.5) ** 2;
  }

  /**
   * Of a mean of a half. The ranks give their own variance, which autocorrelation raises. Taken about the half, it
   * keeps the far tail below the normal's, where Student's t would overshoot.
   */
  pValue(): number {
    return chiSquaredSurvival(this.sum ** 2 / this.squares, 1);
  }
}
