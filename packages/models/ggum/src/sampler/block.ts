import type { Random } from "@thetakit/distributions";
import { closesWindow, LearntCovariance, type Step } from "@thetakit/mcmc";
import type { Cells } from "./cells.js";
import { accepts, drawStep, growth } from "./steps.js";

/** What the blocks of one chain share. */
export interface BlockContext {
  cells: Cells;
  /** By item. A block with a location brings its own up to date, so any other must come after those. */
  logLikelihoods: Float64Array;
  /** Room for the same at a proposal. */
  proposed: Float64Array;
  heat: number;
  priorHeat: number;
  gain: number;
  /** Which of the posterior's two mirror images the positions are in: 1 or -1. */
  facing: number;
}

export interface BlockDesign {
  /** Places in the vector. With `hasLocation`, the first is a location and the block is one item's. */
  places: Int32Array;
  hasLocation: boolean;
  /** How many of the last places are thresholds. */
  thresholds: number;
  /** The items whose likelihood the places enter. */
  firstItem: number;
  endItem: number;
  firstScale: number;
  logPrior(): number;
}

/** Metropolis moves of a few item parameters that depend on each other. */
export class Block {
  readonly tuning: Float64Array[];
  /** Steps tried and accepted after warm-up. */
  readonly counts = new Float64Array(2);
  private readonly design: BlockDesign;
  private readonly context: BlockContext;
  private readonly vector: Float64Array;
  private readonly shape: LearntCovariance;
  private readonly scales: Float64Array;
  private readonly saved: Float64Array;
  private logPrior = 0;

  constructor(design: BlockDesign, context: BlockContext) {
    this.design = design;
    this.context = context;
    this.vector = context.cells.vector;
    this.shape = new LearntCovariance(design.places.length);
    this.scales = new Float64Array(design.places.length).fill(design.firstScale);
    this.saved = new Float64Array(design.places.length);
    this.tuning = [this.scales, this.counts, ...this.shape.buffers];
  }

  step(step: Step, rounds: number): void {
    const { design, context, vector, saved } = this;
    for (let row = 0; row < saved.length; row++) saved[row] = vector[design.places[row]];
    this.logPrior = design.logPrior();
    if (design.hasLocation) {
      context.logLikelihoods[design.firstItem] = context.cells.itemLogLikelihood(design.firstItem);
      context.cells.keepDistances();
    }
    for (let move = 0; move < rounds * saved.length; move++) this.walk(move % saved.length, step);
    if (design.hasLocation) {
      if (design.thresholds > 0 && step.random.bits() < 0) this.slide(step.random);
      else this.jump(step.random);
    }
    if (context.gain > 0) this.learn(step);
  }

  /** A step along one column of the learnt covariance's factor. Such steps are nearly independent of each other. */
  private walk(column: number, step: Step): void {
    const { vector, scales, context } = this;
    const { places, hasLocation, thresholds } = this.design;
    const { factor } = this.shape;
    const length = scales[column] * drawStep(step.random);
    for (let row = column; row < places.length; row++) {
      vector[places[row]] +=
        (row === 0 && hasLocation ? context.facing : 1) * factor[row * places.length + column] * length;
    }
    const accepted = this.decide(step.random, hasLocation && column >= places.length - thresholds);
    scales[column] *= growth(accepted, context.gain);
    if (context.gain > 0) return;
    this.counts[0]++;
    if (accepted) this.counts[1]++;
  }

  /** An item beyond most people fits as well further out, with every threshold lower by as much. */
  private slide(random: Random): void {
    const { vector } = this;
    const { places, thresholds } = this.design;
    const location = vector[places[0]];
    const outward = 1.2 * random.normal();
    if (Math.abs(location) + outward <= 0) return;
    vector[places[0]] += location < 0 ? -outward : outward;
    for (let row = places.length - thresholds; row < places.length; row++) vector[places[row]] -= outward;
    this.decide(random);
  }

  /** To the other side of the scale, half the time with noise. */
  private jump(random: Random): void {
    const { vector } = this;
    const { places, thresholds } = this.design;
    vector[places[0]] = -vector[places[0]];
    if (random.bits() < 0) {
      vector[places[0]] += random.normal();
      const shift = random.normal();
      for (let row = places.length - thresholds; row < places.length; row++) vector[places[row]] += shift;
    }
    this.decide(random);
  }

  /** Keeps the symmetric proposal that stands in the vector, or puts back what was saved. */
  private decide(random: Random, onlyThresholds = false): boolean {
    const { design, context, vector, saved } = this;
    const { places, firstItem, endItem } = design;
    const { logLikelihoods, proposed } = context;
    const logPrior = design.logPrior();
    let rise = 0;
    for (let item = firstItem; item < endItem && logPrior > -Infinity; item++) {
      proposed[item] = onlyThresholds ? context.cells.afterThresholdMove(item) : context.cells.itemLogLikelihood(item);
      rise += proposed[item] - logLikelihoods[item];
    }
    if (!accepts(context.heat * rise + context.priorHeat * (logPrior - this.logPrior), random)) {
      for (let row = 0; row < places.length; row++) vector[places[row]] = saved[row];
      return false;
    }
    for (let row = 0; row < places.length; row++) saved[row] = vector[places[row]];
    for (let item = firstItem; item < endItem; item++) logLikelihoods[item] = proposed[item];
    if (!onlyThresholds) context.cells.keepDistances();
    this.logPrior = logPrior;
    return true;
  }

  /** The covariance is learnt as if facing one way, so that it suits a state after a flip or a swap too. */
  private learn(step: Step): void {
    const { places, hasLocation } = this.design;
    const sign = hasLocation ? this.context.facing : 1;
    this.vector[places[0]] *= sign;
    this.shape.add(this.vector, places);
    this.vector[places[0]] *= sign;
    if (closesWindow(step) && this.shape.close()) this.scales.fill(1.8);
  }
}
