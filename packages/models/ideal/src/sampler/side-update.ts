import type { Random } from "@thetakit/distributions";
import {
  AcceptanceCounter,
  adaptationGain,
  type Buffers,
  closesWindow,
  type Kernel,
  type Step,
  StepSizeAdaptation,
} from "@thetakit/mcmc";
import type { Point, Side } from "../data.js";
import type { Frame } from "./frame.js";
import type { Learner } from "./learner.js";
import { type Block, maskOf, type Workspace } from "./workspace.js";

export interface ProposalStyle {
  /** The correlation between a value and its bold proposal. */
  overrelaxation: number;
  /** The t distribution's degrees of freedom, for a unit whose bold steps do well. */
  degrees: number;
  /** The share of local steps for a unit whose bold steps always fail. */
  localShare: number;
  /** Whether proposals follow the gradient at a reference, which takes a further pass over the cells. */
  hasGradient: boolean;
}

/** A unit whose bold steps are accepted less often than this gets heavier tails. */
const GOOD_RATE = 0.85;
const HEAVY_DEGREES = 5;
/** The size of a local step is an angle. */
const angleAdaptation = new StepSizeAdaptation({
  targetRate: 0.5,
  gain: (step) => 2 * adaptationGain(step),
  smallest: 0.003,
  largest: 1.5,
});

/**
 * One Metropolis-Hastings step for every person given the items, or for every item given the people. A bold step
 * jumps to the far side of the conditional distribution. Where that is skewed, as for a member whom no vote divides
 * from the extreme, bold steps fail and would leave the unit stuck in its long tail. So the more often they fail in
 * warm-up, the heavier the proposal's tails and the more often the unit takes a local step.
 */
export class SideUpdate implements Kernel {
  readonly tuning: Buffers;
  readonly acceptance = new AcceptanceCounter();
  private readonly block: Block;
  private readonly accepted: Int32Array;
  /** How often each unit's bold steps were accepted in warm-up. */
  private readonly boldRates: Float64Array;
  /** The persistence of each unit's local steps, which is the cosine of an angle. */
  private readonly localPersistence: Float64Array;

  constructor(
    private readonly side: Side,
    private readonly point: Point,
    private readonly workspace: Workspace,
    private readonly learner: Learner,
    private readonly frame: Frame,
    private readonly style: ProposalStyle,
  ) {
    const block = (this.block = workspace[side]);
    this.accepted = maskOf(block.accepted);
    this.boldRates = new Float64Array(block.count).fill(0.5);
    this.localPersistence = new Float64Array(block.count).fill(0.7);
    block.shape.fill(this.shapeFor(0));
    block.noise.fill(0.5);
    const proposals = [block.reference, block.centre, block.gain, block.factor, block.shape];
    this.tuning = [
      proposals,
      this.boldRates,
      this.localPersistence,
      learner.sums,
      frame.tuning,
      this.acceptance.counts,
    ];
  }

  step(step: Step): void {
    const { block, style } = this;
    const { kernel, cells } = this.workspace;
    this.frame.write(this.point, block.frame);
    if (style.hasGradient) {
      kernel.locate(block.pointer);
      if (this.side === "people") kernel.personGradients(cells);
      else kernel.itemGradients(cells);
    }
    this.drawNoise(step.random);
    kernel.propose(block.pointer, step.heat);
    if (this.side === "people") kernel.updatePeople(cells);
    else kernel.updateItems(cells);
    this.acceptance.countMany(step, this.takeAccepted(), block.count);
    if (step.iteration < step.warmup) this.adapt(step);
  }

  private shapeFor(boldRate: number): number {
    return Math.ceil(((boldRate > GOOD_RATE ? this.style.degrees : HEAVY_DEGREES) + this.block.size) / 2);
  }

  private drawNoise(random: Random): void {
    const { boldRates, localPersistence } = this;
    const { overrelaxation, localShare } = this.style;
    const { size, stride, count, noise, shape, persistence } = this.block;
    for (let unit = 0; unit < count; unit++) {
      for (let row = 0; row < size; row++) noise[row * stride + unit] = random.normal();
      let product = 1;
      for (let term = shape[unit]; term > 0; term--) product *= coarseUniform(random);
      noise[size * stride + unit] = product;
      noise[(size + 1) * stride + unit] = coarseUniform(random);
      const miss = 1 - boldRates[unit];
      // Below 1 the step is local, and this is uniform again: it varies the length, so some steps are very short.
      const choice = coarseUniform(random) / (0.02 + localShare * miss * Math.sqrt(miss));
      persistence[unit] = choice < 1 ? 1 - (1 - localPersistence[unit]) * choice : overrelaxation;
    }
  }

  private takeAccepted(): number {
    const { accepted } = this;
    const { size, stride, count, value, trial } = this.block;
    const rows = this.point[this.side];
    const width = rows.length / count;
    let total = 0;
    for (let unit = 0; unit < count; unit++) {
      if (!accepted[unit]) continue;
      total++;
      for (let row = 0, lane = unit; row < size; row++, lane += stride) {
        // A constant keeps its float64 digits.
        if (trial[lane] !== value[lane]) rows[unit * width + row] = value[lane] = trial[lane];
      }
    }
    return total;
  }

  private adapt(step: Step): void {
    const { boldRates, localPersistence, accepted, block } = this;
    const memory = Math.max(0.01, 1 / (5 + step.iteration / 4));
    for (let unit = 0; unit < block.count; unit++) {
      const success = accepted[unit] & 1;
      if (block.persistence[unit] <= 0) boldRates[unit] += memory * (success - boldRates[unit]);
      else localPersistence[unit] = Math.cos(angleAdaptation.next(Math.acos(localPersistence[unit]), success, step));
    }
    const isEarly = 2 * step.iteration < step.warmup;
    this.learner.add();
    if (isEarly) this.frame.add(this.point, block.frame);
    if (!closesWindow(step) && step.iteration + 1 < step.warmup) return;
    this.learner.learn(isEarly);
    if (isEarly) this.frame.learn();
    for (let unit = 0; unit < block.count; unit++) block.shape[unit] = this.shapeFor(boldRates[unit]);
  }
}

/** Uniform on (0, 1) with 32 bits, which is more than a lane holds. */
function coarseUniform(random: Random): number {
  return (random.bits() + 2147483648.5) / 4294967296;
}
