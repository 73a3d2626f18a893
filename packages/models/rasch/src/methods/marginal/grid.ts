import type { Design } from "../../data.js";
import { writeLogits, writeProbabilities } from "../../likelihood.js";
import type { Parameters } from "../../parameters.js";

/** Past its mode a posterior falls at least as fast as the prior, so this many prior SDs hold all of it. */
const TAIL = 6;
const MOST_NODES = 20_000;
const MOST_ENTRIES = 2e7;

/**
 * The items' normalisers on an even grid of standardised abilities z. On smooth, fast-falling integrands the trapezoid
 * rule converges geometrically (Trefethen and Weideman 2014): at a spacing of one posterior SD its error is under
 * 1e-8. The spacing follows a bound on the test's information, so long or steep tests get finer grids.
 */
export class AbilityGrid {
  nodes = 0;
  /** The node where z is 0. */
  centre = 0;
  spacing = 1;
  /** The logit of score c is `c * slopes[item] * z + logits[item * categories + c]`. */
  readonly slopes: Float64Array;
  readonly logits: Float64Array;
  /** By item and node: the normaliser here over that at the next node. */
  itemRatios = new Float64Array(0);
  /** By node: the prior density at the next node over that here; and that times all the items' ratios. */
  priorRatios = new Float64Array(0);
  fullRatios = new Float64Array(0);
  /** By node: the sum of all items' log normalisers. */
  logNormalizers = new Float64Array(0);
  /** By item and node: the normaliser over its item's peak weight, and for z > 0 over exp(steps slope z) too. */
  private scaled = new Float64Array(0);
  private readonly weights: Float64Array;
  private readonly peaks: Float64Array;
  private readonly scratch: Float64Array;

  constructor(
    private readonly design: Design,
    private readonly mostAnswered: number,
  ) {
    this.slopes = new Float64Array(design.items);
    this.peaks = new Float64Array(design.items);
    this.logits = new Float64Array(design.items * (design.steps + 1));
    this.weights = new Float64Array(this.logits.length);
    this.scratch = new Float64Array(design.steps + 1);
  }

  position(node: number): number {
    return (node - this.centre) * this.spacing;
  }

  /** Returns false for parameters so extreme that no grid of a sensible size would do. */
  update(parameters: Parameters): boolean {
    if (!this.placeNodes(parameters)) return false;
    const { nodes, centre, spacing, priorRatios, fullRatios, logNormalizers } = this;
    fullRatios.fill(1, 0, nodes);
    logNormalizers[centre] = 0;
    for (let item = 0; item < this.design.items; item++) {
      this.readItem(parameters, item);
      this.tabulateItem(item);
      logNormalizers[centre] += this.logNormalizer(item, centre);
    }
    for (let node = centre; node < nodes - 1; node++)
      logNormalizers[node + 1] = logNormalizers[node] - Math.log(fullRatios[node]);
    for (let node = centre - 1; node >= 0; node--)
      logNormalizers[node] = logNormalizers[node + 1] + Math.log(fullRatios[node]);
    const decay = Math.exp(-spacing * spacing);
    for (let node = 0, ratio = Math.exp(spacing * spacing * (centre - 0.5)); node < nodes; node++, ratio *= decay) {
      priorRatios[node] = ratio;
      fullRatios[node] *= ratio;
    }
    return Number.isFinite(logNormalizers[0] + logNormalizers[nodes - 1]);
  }

  logNormalizer(item: number, node: number): number {
    const growth = this.design.steps * this.slopes[item] * Math.max(0, this.position(node));
    return this.peaks[item] + growth + Math.log(this.scaled[item * this.nodes + node]);
  }

  /** Writes the probability of each score at a node. */
  writeProbabilities(item: number, node: number, probabilities: Float64Array): void {
    const { steps } = this.design;
    const factor = Math.exp(-this.slopes[item] * Math.abs(this.position(node)));
    for (let turn = 0, power = 1 / this.scaled[item * this.nodes + node]; turn <= steps; turn++, power *= factor) {
      const score = node > this.centre ? steps - turn : turn;
      probabilities[score] = power * this.weights[item * (steps + 1) + score];
    }
  }

  /** A whole number of prior SDs, in the direction of `sign`, beyond the mode of the most extreme response pattern. */
  private reach(parameters: Parameters, sign: number): number {
    const { design, scratch } = this;
    for (let distance = 1; distance < MOST_NODES; distance++) {
      const ability = design.abilityPrior.mean + sign * distance * parameters.abilitySd[0];
      let pull = 0;
      for (let item = 0; item < design.items; item++) {
        writeProbabilities(design, parameters, ability, item, scratch);
        for (let score = 0; score <= design.steps; score++) {
          pull += this.slopes[item] * scratch[score] * (sign > 0 ? design.steps - score : score);
        }
      }
      if (!(pull > distance)) return distance;
    }
    return Infinity;
  }

  private placeNodes(parameters: Parameters): boolean {
    const { items, steps } = this.design;
    let [squares, steepest] = [0, 0];
    for (let item = 0; item < items; item++) {
      const slope = (this.slopes[item] = parameters.discrimination[item] * parameters.abilitySd[0]);
      squares += slope * slope;
      steepest = Math.max(steepest, slope);
    }
    const mostInformation = 1 + (Math.min(squares, this.mostAnswered * steepest * steepest) * steps * steps) / 4;
    // One steep item also puts poles near the real axis, which limit the spacing by themselves.
    const density = Math.ceil(Math.max(Math.sqrt(mostInformation), steepest * steps, 2));
    if (!(density < MOST_NODES)) return false;
    this.spacing = 1 / density;
    this.centre = density * (this.reach(parameters, -1) + TAIL);
    this.nodes = this.centre + 1 + density * (this.reach(parameters, 1) + TAIL);
    if (this.nodes > MOST_NODES || this.nodes * items > MOST_ENTRIES) return false;
    if (this.nodes > this.fullRatios.length) {
      const byNode = (): Float64Array<ArrayBuffer> => new Float64Array(this.nodes);
      [this.priorRatios, this.fullRatios, this.logNormalizers] = [byNode(), byNode(), byNode()];
      [this.itemRatios, this.scaled] = [new Float64Array(this.nodes * items), new Float64Array(this.nodes * items)];
    }
    return true;
  }

  private readItem(parameters: Parameters, item: number): void {
    const { design, scratch } = this;
    writeLogits(design, parameters, design.abilityPrior.mean, item, scratch);
    let peak = 0;
    for (let score = 1; score < scratch.length; score++) peak = Math.max(peak, scratch[score]);
    this.peaks[item] = peak;
    for (let score = 0; score < scratch.length; score++) {
      this.logits[item * scratch.length + score] = scratch[score];
      this.weights[item * scratch.length + score] = Math.exp(scratch[score] - peak);
    }
  }

  /** The normaliser is a polynomial in exp(-slope |z|), read from either end, so a node needs no exponential. */
  private tabulateItem(item: number): void {
    const { nodes, centre, weights, scaled, itemRatios, fullRatios } = this;
    const { steps } = this.design;
    const [bottom, row] = [item * (steps + 1), item * nodes];
    const decay = Math.exp(-this.slopes[item] * this.spacing);
    for (let node = centre, factor = 1; node >= 0; node--, factor *= decay) {
      let sum = 0;
      for (let score = steps; score >= 0; score--) sum = sum * factor + weights[bottom + score];
      scaled[row + node] = sum;
    }
    for (let node = centre + 1, factor = decay; node < nodes; node++, factor *= decay) {
      let sum = 0;
      for (let score = 0; score <= steps; score++) sum = sum * factor + weights[bottom + score];
      scaled[row + node] = sum;
    }
    const topDecay = Math.exp(-steps * this.slopes[item] * this.spacing);
    for (let node = 0; node < nodes - 1; node++) {
      const ratio = (scaled[row + node] / scaled[row + node + 1]) * (node < centre ? 1 : topDecay);
      itemRatios[row + node] = ratio;
      fullRatios[node] *= ratio;
    }
  }
}
