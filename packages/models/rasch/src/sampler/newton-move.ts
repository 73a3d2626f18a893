import { choleskyInPlace, solveLowerInPlace, solveTransposeInPlace } from "@thetakit/core";
import type { Random } from "@thetakit/distributions";
import { AcceptanceCounter, type Step, StepSizeAdaptation } from "@thetakit/mcmc";
import type { Curvature } from "./likelihood.js";

/** A full conditional near a point. The derivatives and `logDensity` include the heat and the prior. */
export interface Local extends Curvature {
  logDensity: number;
  logLikelihood: number;
}

/** Parts of a few parameters each, such as the items. A part's parameters move together. */
export interface Block<Given> {
  /** Whatever `describe` needs of the other parameters, which stand still while the parts move. */
  given(): Given;
  read(part: number, point: Float64Array): void;
  write(part: number, point: Float64Array): void;
  /** Describes the full conditional at `point`, which has just been read or written. */
  describe(given: Given, part: number, point: Float64Array, heat: number, local: Local): void;
}

/** A point with its full conditional, from which `aim` makes the centre and shape of a proposal. */
class Site implements Local {
  readonly point: Float64Array;
  readonly centre: Float64Array;
  readonly gradient: Float64Array;
  /** After `aim`, its Cholesky factor. */
  readonly information: Float64Array;
  logDensity = 0;
  logLikelihood = 0;

  constructor(private readonly size: number) {
    this.point = new Float64Array(size);
    this.centre = new Float64Array(size);
    this.gradient = new Float64Array(size);
    this.information = new Float64Array(size * size);
  }

  aim(reach: number): boolean {
    const { size, gradient, information } = this;
    if (!choleskyInPlace(information, size)) return false;
    solveLowerInPlace(information, size, gradient);
    let squares = 0;
    for (let index = 0; index < size; index++) squares += gradient[index] * gradient[index];
    solveTransposeInPlace(information, size, gradient);
    let longest = 0;
    for (let index = 0; index < size; index++) longest = Math.max(longest, Math.abs(gradient[index]));
    // Where the likelihood is nearly linear, Newton's step overshoots. Cut one that is long in SDs and in logits too.
    const share = reach * Math.min(1, Math.max(1 / longest, (2 + Math.sqrt(size)) / Math.sqrt(squares)));
    for (let index = 0; index < size; index++) this.centre[index] = this.point[index] + share * gradient[index];
    return true;
  }

  /** The log density, up to a constant, of proposing `point` from here. `spread` is df times the squared step size. */
  logProposal(point: Float64Array, spread: number, power: number): number {
    const { size, information, centre } = this;
    let squares = 0;
    let volume = 0;
    for (let column = 0; column < size; column++) {
      let sum = 0;
      for (let row = column; row < size; row++) sum += information[row * size + column] * (point[row] - centre[row]);
      squares += sum * sum;
      volume += Math.log(information[column * (size + 1)]);
    }
    return volume - power * Math.log(1 + squares / spread);
  }
}

/** A chi-squared draw with `4 * quarters` degrees of freedom. */
function drawChiSquaredByFours(random: Random, quarters: number): number {
  let product = 1;
  // At most 130 quarters, whose product is near e^-260 and far from underflow.
  for (let turn = 0; turn < 2 * quarters; turn++) product *= random.uniform();
  return -2 * Math.log(product);
}

/**
 * Metropolis-Hastings whose proposal is one Fisher scoring step plus noise of the inverse information (Gamerman 1997).
 * Where the full conditional is nearly Gaussian that is nearly an exact draw. The noise has Student t tails, without
 * which a chain that starts many SDs out could not be proposed back, and so would never leave. Where few proposals are
 * accepted, warm-up shortens that part's reach, which turns the move into a Langevin step. A reach above 1 over-relaxes.
 */
export class NewtonMove<Given> {
  readonly tuning: Record<"reaches" | "counts", Float64Array>;
  /** What the last sweep did to the log-likelihood. */
  logLikelihoodChange = 0;
  private readonly current: Site;
  private readonly proposed: Site;
  private readonly quarters: number;
  private readonly adaptation: StepSizeAdaptation;
  private readonly acceptance = new AcceptanceCounter();

  constructor(
    private readonly block: Block<Given>,
    private readonly size: number,
    parts: number,
    longestReach = 1,
  ) {
    [this.current, this.proposed] = [new Site(size), new Site(size)];
    this.quarters = 3 + size;
    this.tuning = { reaches: new Float64Array(parts).fill(longestReach), counts: this.acceptance.counts };
    this.adaptation = new StepSizeAdaptation({
      targetRate: 0.6,
      gain: () => 0.1,
      smallest: 0.01,
      largest: longestReach,
      isFirstOrder: true,
    });
  }

  /** Moves each part in turn. Returns `sum` plus the log-likelihoods of their cells afterwards, without heat. */
  sweep(step: Step, sum = 0): number {
    const { block, current, proposed } = this;
    const { reaches } = this.tuning;
    const { random, heat } = step;
    const given = block.given();
    this.logLikelihoodChange = 0;
    for (let part = 0; part < reaches.length; part++) {
      block.read(part, current.point);
      block.describe(given, part, current.point, heat, current);
      const isAccepted = current.aim(reaches[part]) && this.propose(given, part, reaches[part], heat, random);
      if (isAccepted) this.logLikelihoodChange += proposed.logLikelihood - current.logLikelihood;
      else block.write(part, current.point);
      sum += (isAccepted ? proposed : current).logLikelihood;
      reaches[part] = this.adaptation.next(reaches[part], Number(isAccepted), step);
      this.acceptance.count(step, isAccepted);
    }
    return sum;
  }

  statistics(): Record<string, number> {
    return { acceptance: this.acceptance.rate() };
  }

  private propose(given: Given, part: number, reach: number, heat: number, random: Random): boolean {
    const { block, current, proposed, size } = this;
    const { point } = proposed;
    // A Gaussian is kept exactly by a step of this size after going `reach` of the way to its mean.
    const spread = 4 * this.quarters * reach * (2 - reach);
    const stretch = Math.sqrt(spread / drawChiSquaredByFours(random, this.quarters));
    for (let index = 0; index < size; index++) point[index] = stretch * random.normal();
    solveTransposeInPlace(current.information, size, point);
    for (let index = 0; index < size; index++) point[index] += current.centre[index];
    block.write(part, point);
    block.describe(given, part, point, heat, proposed);
    if (!proposed.aim(reach)) return false;
    const power = 2 * this.quarters + size / 2;
    const logRatio =
      proposed.logDensity -
      current.logDensity +
      proposed.logProposal(current.point, spread, power) -
      current.logProposal(point, spread, power);
    return logRatio > 0 || logRatio > -random.exponential();
  }
}
