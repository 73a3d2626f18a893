import { type Arena, createArena, type KernelBinary, packCells, padToLanes } from "@thetakit/simd";
import { countScores, type Design, type RaschData } from "../data.js";
import { binary } from "../generated/cells.js";
import { meanOf, type Parameters } from "../parameters.js";
import { type Curvature, type Measures, type PersonMeasures, PlainMeasures } from "./measures.js";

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

/** The measures on the vector kernel. What depends on the data only through the items' counts is added here. */
export class VectorMeasures implements Measures {
  private readonly kernel: CellsKernel;
  private readonly arrays: Arena<CellsKernel, CellsLayout>["arrays"];
  private readonly sumsAt: number;
  private readonly counts: Float64Array;
  /** By item: the sum of the log weights of its observed categories. */
  private readonly observedLogWeights: Float64Array;
  private readonly plain: PlainMeasures;

  constructor(
    private readonly design: Design,
    data: RaschData,
    private readonly parameters: Parameters,
  ) {
    ({ kernel: this.kernel, arrays: this.arrays } = createCells(design, data));
    this.sumsAt = this.arrays.sums.byteOffset;
    this.counts = countScores(data);
    this.observedLogWeights = new Float64Array(design.items);
    this.plain = new PlainMeasures(design, data, parameters);
  }

  readAbilities(): void {
    this.arrays.abilities.set(this.parameters.ability);
  }

  people(abilities: Float64Array): PersonMeasures {
    const { people, items } = this.design;
    const { arrays } = this;
    for (let item = 0; item < items; item++) this.writeRecord(item);
    arrays.abilities.set(abilities);
    this.kernel.measurePeople(people, items);
    for (let item = 0; item < items; item++) {
      if (arrays.records[this.recordAt(item)] === TOO_STEEP) this.plain.addToPeople(item, abilities, arrays);
    }
    return arrays;
  }

  item(item: number, out: Curvature): number {
    const { design, parameters, kernel } = this;
    const { sums } = this.arrays;
    if (!this.writeRecord(item)) return this.plain.item(item, out);
    const withSlope = out.gradient.length > 1;
    const pivot = design.isRating ? 0 : parameters.location[item];
    const value = withSlope
      ? kernel.measureItemWithSlope(item, pivot, this.sumsAt)
      : kernel.measureItem(item, this.sumsAt);
    const byLocation = design.isRating ? -parameters.discrimination[item] : 1;
    out.gradient[0] = byLocation * sums[0];
    out.information[0] = byLocation * byLocation * sums[1];
    if (withSlope) {
      out.gradient[1] = sums[2] + this.observedLogWeights[item];
      out.information[2] = byLocation * sums[3];
      out.information[3] = sums[4];
    }
    return value + this.observedLogWeights[item];
  }

  thresholds(out: Curvature): number {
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

  /** Moves the mean threshold into the intercept, which gives both end categories the weight 1. False if out of range. */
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
