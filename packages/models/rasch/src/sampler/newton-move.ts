import { choleskyInPlace, solveLowerInPlace, solveTransposeInPlace } from "@thetakit/core";
import type { Random } from "@thetakit/distributions";
import type { Step } from "@thetakit/mcmc";
import type { Curvature } from "./measures.js";

/** A full conditional near a point. The derivatives and `logDensity` include the heat and the prior. */
export interface Local extends Curvature {
  logDensity: number;
  logLikelihood: number;
}

/** A few parameters that move together. */
export interface Block {
  read(part: number, point: Float64Array): void;
  write(part: number, point: Float64Array): void;
  /** Describes the full conditional at `point`, which has just been read or written. */
  measure(part: number, point: Float64Array, heat: number, local: Local): void;
}

const TARGET_ACCEPTANCE = 0.6;
const SHORTEST_REACH = 0.01;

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
export class NewtonMove {
  readonly tuning: Record<"reaches" | "counts", Float64Array>;
  private readonly current: Site;
  private readonly proposed: Site;
  private readonly quarters: number;
  /** Without heat, of the cells that the last step measured: before it, and after it. */
  readonly logLikelihoods = new Float64Array(2);

  constructor(
    private readonly block: Block,
    private readonly size: number,
    parts: number,
    private readonly longestReach = 1,
  ) {
    [this.current, this.proposed] = [new Site(size), new Site(size)];
    this.quarters = 3 + size;
    this.tuning = { reaches: new Float64Array(parts).fill(longestReach), counts: new Float64Array(2) };
  }

  step(part: number, { random, heat, iteration, warmup }: Step): void {
    const { block, current, proposed } = this;
    const { reaches, counts } = this.tuning;
    block.read(part, current.point);
    block.measure(part, current.point, heat, current);
    const isAccepted = current.aim(reaches[part]) && this.propose(part, reaches[part], heat, random);
    if (!isAccepted) block.write(part, current.point);
    this.logLikelihoods[0] = current.logLikelihood;
    this.logLikelihoods[1] = isAccepted ? proposed.logLikelihood : current.logLikelihood;
    if (iteration < warmup) {
      const reach = reaches[part] * (1 + 0.1 * (Number(isAccepted) - TARGET_ACCEPTANCE));
      reaches[part] = Math.min(this.longestReach, Math.max(SHORTEST_REACH, reach));
    } else {
      counts[0]++;
      if (isAccepted) counts[1]++;
    }
  }

  statistics(): Record<string, number> {
    return { acceptance: this.tuning.counts[1] / this.tuning.counts[0] };
  }

  private propose(part: number, reach: number, heat: number, random: Random): boolean {
    const { block, current, proposed, size } = this;
    const { point } = proposed;
    // A Gaussian is kept exactly by a step of this size after going `reach` of the way to its mean.
    const spread = 4 * this.quarters * reach * (2 - reach);
    const stretch = Math.sqrt(spread / drawChiSquaredByFours(random, this.quarters));
    for (let index = 0; index < size; index++) point[index] = stretch * random.normal();
    solveTransposeInPlace(current.information, size, point);
    for (let index = 0; index < size; index++) point[index] += current.centre[index];
    block.write(part, point);
    block.measure(part, point, heat, proposed);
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
