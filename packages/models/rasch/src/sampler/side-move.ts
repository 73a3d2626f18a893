import { AcceptanceCounter, type Kernel, type Step } from "@thetakit/mcmc";
import type { TotalScoreLikelihood } from "./total-score-likelihood.js";
import type { Side } from "./total-score-memory.js";

const FIRST_WIDTH = 0.5;
/** Any closer, and float32 would blur the secant between two effects. */
const LEAST_WIDTH = 1e-3;
/** The weight of the latest sweep in a member's running acceptance rate. */
const MEMORY = 0.05;

/**
 * Moves all abilities, or all item locations, which are independent given the rest. Each member has an anchor and a width
 * that warm-up brings to the mean and SD of its full conditional. The expected totals a width to either side give a
 * Gaussian that follows the other parameters, but owes nothing to the member's own value. So a proposal can aim at the far
 * side of it, and Metropolis-Hastings has only the small misfit to correct.
 */
export class SideMove implements Kernel {
  readonly tuning: Record<"anchors" | "widths" | "rates" | "counts", Float64Array>;
  private readonly acceptance = new AcceptanceCounter();
  private readonly streamAt: number;
  /** Each member's log-likelihood at its current effect, and at its proposal. */
  private readonly before: Float64Array;
  private readonly after: Float64Array;

  /** The anchors start at the parameters' present values. `correlation` is that of a proposal with the current value. */
  constructor(
    private readonly likelihood: TotalScoreLikelihood,
    private readonly side: Side,
    private readonly priorSd: Float64Array,
    private readonly correlation: number,
  ) {
    const column = (value: number): Float64Array => new Float64Array(side.count).fill(value);
    const { origin } = likelihood.ofSide(side);
    const anchors = column(0).map((_, member) => side.current.values[member] - origin);
    this.tuning = { anchors, widths: column(FIRST_WIDTH), rates: column(1), counts: this.acceptance.counts };
    this.streamAt = likelihood.workspace.arrays.stream.byteOffset;
    [this.before, this.after] = [column(0), column(0)];
  }

  step(step: Step): void {
    const { side } = this;
    const { heat, iteration, warmup } = step;
    const ofSide = this.likelihood.ofSide(side);
    this.bracket(ofSide.origin);
    ofSide.expectedTotals(side.low, side.expectedLow);
    ofSide.expectedTotals(side.high, side.expectedHigh);
    this.propose(step);
    ofSide.logLikelihoods(side.current, this.before);
    ofSide.logLikelihoods(side.proposals, this.after);
    this.acceptance.countMany(step, this.decide(heat), side.count);
    if (iteration < warmup) this.adapt(ofSide.origin, heat, Math.max(0.1, 10 / (iteration + 15)));
  }

  statistics(): Record<string, number> {
    return { acceptance: this.acceptance.rate() };
  }

  /** The lowest of the members' recent acceptance rates in warm-up. */
  worstRate(): number {
    const { rates } = this.tuning;
    let worst = 1;
    for (let member = 0; member < rates.length; member++) worst = Math.min(worst, rates[member]);
    return worst;
  }

  /** From the expected totals, writes the side's centres, SDs, proposals and least gains. */
  private propose({ random, heat }: Step): void {
    const { side, priorSd } = this;
    const { kernel, arrays } = this.likelihood.workspace;
    for (let word = 0; word < arrays.stream.length; word++) arrays.stream[word] = random.bits();
    kernel.propose(side.totals.at, side.stride, this.streamAt, heat, 1 / (priorSd[0] * priorSd[0]), this.correlation);
  }

  /** Anchors count from the origin, so that they follow a shift of the whole scale. */
  private bracket(origin: number): void {
    const { anchors, widths } = this.tuning;
    const low = this.side.low.values;
    const high = this.side.high.values;
    for (let member = 0; member < anchors.length; member++) {
      low[member] = origin + anchors[member] - widths[member];
      high[member] = origin + anchors[member] + widths[member];
    }
  }

  private decide(heat: number): number {
    const { side, before, after } = this;
    const { count, parameters, mean, sign } = side;
    const proposals = side.proposals.values;
    const leastGains = side.leastGains.values;
    let accepted = 0;
    for (let member = 0; member < count; member++) {
      if (!(heat * (after[member] - before[member]) > leastGains[member])) continue;
      parameters[member] = mean + sign * proposals[member];
      accepted++;
    }
    return accepted;
  }

  private adapt(origin: number, heat: number, pace: number): void {
    const { side, before, after } = this;
    const { anchors, widths, rates } = this.tuning;
    for (let member = 0; member < side.count; member++) {
      const width = Math.max(LEAST_WIDTH, Math.min(side.sds.values[member], 3 * widths[member]));
      anchors[member] += pace * (side.centres.values[member] - origin - anchors[member]);
      widths[member] += pace * (width - widths[member]);
      rates[member] +=
        MEMORY * (Number(heat * (after[member] - before[member]) > side.leastGains.values[member]) - rates[member]);
    }
  }
}
