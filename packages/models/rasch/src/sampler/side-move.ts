import type { Kernel, Step } from "@thetakit/mcmc";
import type { UnitMeasures } from "./unit-measures.js";
import type { Side } from "./unit-slopes.js";

const FIRST_WIDTH = 0.5;
/** Any closer, and float32 would blur the secant between two points. */
const LEAST_WIDTH = 1e-3;
/** The weight of the latest sweep in a unit's running acceptance rate. */
const MEMORY = 0.05;

/**
 * Moves all abilities, or all item locations, which are independent given the rest. Each unit has an anchor and a width
 * that warm-up brings to the mean and SD of its full conditional. The expected scores a width to either side give a
 * Gaussian that follows the other parameters, but owes nothing to the unit's own value. So a proposal can aim at the far
 * side of it, and Metropolis-Hastings has only the small misfit to correct.
 */
export class SideMove implements Kernel {
  readonly tuning: Record<"anchors" | "widths" | "rates" | "counts", Float64Array>;
  private readonly before: Float64Array;
  private readonly after: Float64Array;

  /** The anchors start at the parameters' present values. `correlation` is that of a proposal with the current value. */
  constructor(
    private readonly measures: UnitMeasures,
    private readonly side: Side,
    private readonly correlation: number,
  ) {
    const column = (value: number): Float64Array => new Float64Array(side.count).fill(value);
    const origin = this.begin();
    const anchors = column(0).map((_, unit) => side.current.values[unit] - origin);
    this.tuning = { anchors, widths: column(FIRST_WIDTH), rates: column(1), counts: new Float64Array(2) };
    [this.before, this.after] = [column(0), column(0)];
  }

  step({ random, heat, iteration, warmup }: Step): void {
    const { measures, side } = this;
    const origin = this.begin();
    this.bracket(origin);
    measures.expect(side, side.low, side.expectedLow);
    measures.expect(side, side.high, side.expectedHigh);
    measures.propose(side, random, heat, this.correlation);
    measures.measure(side, side.current, this.before);
    measures.measure(side, side.proposals, this.after);
    const accepted = this.decide(heat);
    const isWarm = Number(iteration >= warmup);
    this.tuning.counts[0] += isWarm * side.count;
    this.tuning.counts[1] += isWarm * accepted;
    if (!isWarm) this.adapt(origin, heat, Math.max(0.1, 10 / (iteration + 15)));
  }

  statistics(): Record<string, number> {
    return { acceptance: this.tuning.counts[1] / this.tuning.counts[0] };
  }

  /** The lowest of the units' recent acceptance rates in warm-up. */
  worstRate(): number {
    const { rates } = this.tuning;
    let worst = 1;
    for (let unit = 0; unit < rates.length; unit++) worst = Math.min(worst, rates[unit]);
    return worst;
  }

  /** Reads the parameters. Anchors count from the point returned, so that they follow a shift of the whole scale. */
  private begin(): number {
    const { measures, side } = this;
    const other = side.isPeople ? measures.workspace.items : measures.workspace.people;
    const origin = -measures.readThresholds() - measures.read(other);
    measures.place(other, other.current);
    measures.read(side);
    return origin;
  }

  private bracket(origin: number): void {
    const { anchors, widths } = this.tuning;
    const low = this.side.low.values;
    const high = this.side.high.values;
    for (let unit = 0; unit < anchors.length; unit++) {
      low[unit] = origin + anchors[unit] - widths[unit];
      high[unit] = origin + anchors[unit] + widths[unit];
    }
  }

  private decide(heat: number): number {
    const { side, before, after } = this;
    const { count, mean, sign } = side;
    const values = this.measures.parametersOf(side);
    const proposals = side.proposals.values;
    const hurdles = side.hurdles.values;
    let accepted = 0;
    for (let unit = 0; unit < count; unit++) {
      if (!(heat * (after[unit] - before[unit]) > hurdles[unit])) continue;
      values[unit] = mean + sign * proposals[unit];
      accepted++;
    }
    return accepted;
  }

  private adapt(origin: number, heat: number, pace: number): void {
    const { side, before, after } = this;
    const { anchors, widths, rates } = this.tuning;
    for (let unit = 0; unit < side.count; unit++) {
      const width = Math.max(LEAST_WIDTH, Math.min(side.sds.values[unit], 3 * widths[unit]));
      anchors[unit] += pace * (side.centres.values[unit] - origin - anchors[unit]);
      widths[unit] += pace * (width - widths[unit]);
      rates[unit] += MEMORY * (Number(heat * (after[unit] - before[unit]) > side.hurdles.values[unit]) - rates[unit]);
    }
  }
}
