import { type Arena, createArena, type KernelBinary, packCells, padToLanes } from "@thetakit/simd";
import { countScores, type Design, type RaschData } from "../data.js";
import { binary } from "../generated/cells.js";
import { meanOf, type Parameters } from "../parameters.js";
import type { AtAbilities, Curvature, Likelihood, PersonLikelihoods } from "./likelihood.js";
import { PlainLikelihood } from "./plain-likelihood.js";

interface CellsKernel {
  bind(
    steps: number,
    starts: number,
    indices: number,
    scores: number,
    masks: number,
    abilities: number,
    records: number,
    row: number,
  ): void;
  bindPeople(products: number, values: number, gradients: number, informations: number): void;
  measurePeople(people: number, items: number): void;
  measureItem(item: number, out: number): number;
  measureItemWithSlope(item: number, pivot: number, out: number): number;
  measureThresholds(item: number, tails: number, out: number): number;
}

const cellsKernel: KernelBinary<CellsKernel> = { binary };

/** Past this log weight of a middle category, float32 would lose the fifth decimal, so that item uses float64. */
const LARGEST_LOG_WEIGHT = 20;
/** Lighter categories are lost beside the weight of 1 at each end, and would bring denormal numbers. */
const SMALLEST_LOG_WEIGHT = -40;
/** In place of the slope of an item that the kernel must leave out. */
const TOO_STEEP = -1;
/** Where the kernel's pass over an item writes each derivative. */
const ITEM_SUMS = {
  interceptGradient: 0,
  interceptInformation: 1,
  logSlopeGradient: 2,
  crossInformation: 3,
  logSlopeInformation: 4,
} as const;

type Slot<Type> = readonly [Type, number | ArrayLike<number>];
type CellsLayout = Record<"starts" | "indices", Slot<"i32">> &
  Record<
    "scores" | "masks" | "abilities" | "records" | "gradients" | "informations" | "tails" | "row" | "products",
    Slot<"f32">
  > &
  Record<"values" | "sums", Slot<"f64">>;

function createCells({ people, items, steps }: Design, data: RaschData): Arena<CellsKernel, CellsLayout> {
  const { starts, indices, values, weights } = packCells(data.responses, { by: "item", contiguous: true });
  for (let slot = 0; slot < values.length; slot++) values[slot] -= weights[slot] * data.lowestCode;
  const [lanes, sums] = [padToLanes(people), (steps * (steps + 3)) / 2];
  const arena = createArena<CellsKernel, CellsLayout>(cellsKernel, {
    starts: ["i32", starts],
    indices: ["i32", indices],
    scores: ["f32", values],
    masks: ["f32", weights],
    abilities: ["f32", lanes],
    records: ["f32", items * 2 * (steps + 1)],
    row: ["f32", 2 * lanes],
    products: ["f32", 2 * lanes],
    values: ["f64", lanes],
    gradients: ["f32", lanes],
    informations: ["f32", lanes],
    tails: ["f32", steps * lanes],
    sums: ["f64", Math.max(5, sums)],
  });
  const at = (name: keyof CellsLayout): number => arena.arrays[name].byteOffset;
  arena.kernel.bind(
    steps,
    at("starts"),
    at("indices"),
    at("scores"),
    at("masks"),
    at("abilities"),
    at("records"),
    at("row"),
  );
  arena.kernel.bindPeople(at("products"), at("values"), at("gradients"), at("informations"));
  return arena;
}

/**
 * On the vector kernel, where an item gives the score c a probability in proportion to k_c exp(c (slope × ability +
 * intercept)). The kernel leaves out the observed log k_c, whose sum follows from the item's counts and is added here.
 */
export class VectorLikelihood implements Likelihood, AtAbilities {
  private readonly kernel: CellsKernel;
  private readonly arrays: Arena<CellsKernel, CellsLayout>["arrays"];
  private readonly sumsAt: number;
  private readonly counts: Float64Array;
  /** By item: the sum of the log weights of its observed categories. */
  private readonly observedLogWeights: Float64Array;
  private readonly plain: PlainLikelihood;

  constructor(
    private readonly design: Design,
    data: RaschData,
    private readonly parameters: Parameters,
  ) {
    ({ kernel: this.kernel, arrays: this.arrays } = createCells(design, data));
    this.sumsAt = this.arrays.sums.byteOffset;
    this.counts = countScores(data);
    this.observedLogWeights = new Float64Array(design.items);
    this.plain = new PlainLikelihood(design, data, parameters);
  }

  at(abilities: Float64Array): AtAbilities {
    this.arrays.abilities.set(abilities);
    this.plain.at(abilities);
    return this;
  }

  byPerson(): PersonLikelihoods {
    const { people, items } = this.design;
    const { arrays } = this;
    for (let item = 0; item < items; item++) this.writeRecord(item);
    this.kernel.measurePeople(people, items);
    for (let item = 0; item < items; item++) {
      if (arrays.records[this.recordAt(item)] === TOO_STEEP) this.plain.addToPeople(item, arrays);
    }
    return arrays;
  }

  ofItem(item: number, out: Curvature): number {
    const { design, parameters, kernel } = this;
    const { sums } = this.arrays;
    if (!this.writeRecord(item)) return this.plain.ofItem(item, out);
    const withSlope = out.gradient.length > 1;
    const pivot = design.isRating ? 0 : parameters.location[item];
    const value = withSlope
      ? kernel.measureItemWithSlope(item, pivot, this.sumsAt)
      : kernel.measureItem(item, this.sumsAt);
    const byLocation = design.isRating ? -parameters.discrimination[item] : 1;
    out.gradient[0] = byLocation * sums[ITEM_SUMS.interceptGradient];
    out.information[0] = byLocation * byLocation * sums[ITEM_SUMS.interceptInformation];
    if (withSlope) {
      out.gradient[1] = sums[ITEM_SUMS.logSlopeGradient] + this.observedLogWeights[item];
      out.information[2] = byLocation * sums[ITEM_SUMS.crossInformation];
      out.information[3] = sums[ITEM_SUMS.logSlopeInformation];
    }
    return value + this.observedLogWeights[item];
  }

  ofThresholds(out: Curvature): number {
    const { items, steps } = this.design;
    const { sums, tails } = this.arrays;
    const { gradient, information } = out;
    const tailsAt = tails.byteOffset;
    gradient.fill(0);
    information.fill(0);
    let total = 0;
    for (let item = 0; item < items; item++) {
      if (!this.writeRecord(item)) {
        total += this.plain.addToThresholds(item, out);
        continue;
      }
      const slope = this.parameters.discrimination[item];
      total += this.kernel.measureThresholds(item, tailsAt, this.sumsAt) + this.observedLogWeights[item];
      // For each threshold from the top, the kernel gives the expected count above it, then its covariances.
      for (let step = steps - 1, sum = 0, observed = 0; step >= 0; step--) {
        observed += this.counts[item * (steps + 1) + step + 1];
        gradient[step] -= slope * (observed - sums[sum++]);
        for (let higher = steps - 1; higher >= step; higher--)
          information[higher * steps + step] += slope * slope * sums[sum++];
      }
    }
    return total;
  }

  private recordAt(item: number): number {
    return item * 2 * (this.design.steps + 1);
  }

  /**
   * Writes an item's slope and intercept, then each k_c with its logarithm. The mean threshold goes into the intercept,
   * which gives both end categories the weight 1. Returns false if a weight is out of the kernel's range.
   */
  private writeRecord(item: number): boolean {
    const { steps, isRating } = this.design;
    const { location, threshold, discrimination } = this.parameters;
    const { records } = this.arrays;
    const slope = discrimination[item];
    const centre = meanOf(threshold);
    const first = this.recordAt(item);
    records[first] = slope;
    records[first + 1] = isRating ? -slope * (location[item] + centre) : location[item];
    records[first + 2 * steps] = 1;
    let observed = 0;
    for (let score = 1, logWeight = 0; score < steps; score++) {
      logWeight -= slope * (threshold[score - 1] - centre);
      if (!(logWeight <= LARGEST_LOG_WEIGHT)) {
        records[first] = TOO_STEEP;
        return false;
      }
      const weight = Math.exp(Math.max(SMALLEST_LOG_WEIGHT, logWeight));
      records[first + 2 * score] = weight;
      records[first + 2 * score + 1] = logWeight;
      // The kernel normalises by the rounded weight. Left unmatched here, that rounding would count once for every cell.
      observed += this.counts[item * (steps + 1) + score] * (logWeight + Math.fround(weight) / weight - 1);
    }
    this.observedLogWeights[item] = observed;
    return true;
  }
}
