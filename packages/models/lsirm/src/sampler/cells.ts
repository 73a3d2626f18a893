import { countObserved } from "@thetakit/core";
import { log1mExp } from "@thetakit/distributions";
import { countCategories, type LsirmData, type Sizes } from "../data.js";
import { HALF_LOG_TWO_PI } from "../likelihood.js";
import type { Point } from "../parameters.js";
import { createMemory, type Memory } from "./memory.js";

/** The derivatives of a log density in the item parameters. */
export type ItemGradient = Record<"easiness" | "logDiscrimination" | "position", Float64Array>;

export function createItemGradient({ items, thresholds, dims }: Sizes): ItemGradient {
  return {
    easiness: new Float64Array(items * thresholds),
    logDiscrimination: new Float64Array(items),
    position: new Float64Array(items * dims),
  };
}

/** The threshold nearest to an item's median answer, which the data fix best. */
function anchorOf(counts: Int32Array): number {
  let balance = counts.reduce((sum, count) => sum + count, 0);
  const imbalance = Array.from(counts.subarray(0, -1), (count) => Math.abs((balance -= 2 * count)));
  return imbalance.indexOf(Math.min(...imbalance));
}

/**
 * The likelihood on the vector kernel. A cell's "term" is the part of its log-likelihood that involves the person:
 * minus half the squared error for a continuous cell, and all but the width of its category for an ordinal one.
 */
export class Cells {
  readonly observed: number;
  /** Each item's most telling threshold, as a place in `easiness`. */
  readonly anchors: Int32Array;
  readonly memory: Memory;
  readonly response: LsirmData["response"];
  private readonly sizes: Sizes;
  private readonly counts: Int32Array;
  /** Where each coordinate of `itemPosition` lies among the items' records: after a slope and an easiness. */
  private readonly positionPlaces: Int32Array;

  constructor(data: LsirmData, sizes: Sizes) {
    const { categories, response } = data;
    this.memory = createMemory(data, sizes);
    this.observed = countObserved(data.responses).total;
    this.counts = countCategories(data);
    this.anchors = new Int32Array(sizes.items).map(
      (_, item) => item * sizes.thresholds + anchorOf(this.counts.subarray(item * categories, (item + 1) * categories)),
    );
    this.positionPlaces = new Int32Array(sizes.items * sizes.dims).map(
      (_, place) => Math.floor(place / sizes.dims) * this.memory.width + 2 + (place % sizes.dims),
    );
    this.response = response;
    this.sizes = sizes;
  }

  /** Writes each person's sum of terms, over all items or the first few. */
  terms(point: Point, byPerson: Float64Array, items = this.sizes.items): void {
    const { kernel, arrays, pointers, slots } = this.memory;
    const { sums } = arrays;
    this.loadPeople(point);
    this.loadItems(point, false);
    kernel.terms(items, pointers.sums);
    for (let person = 0; person < byPerson.length; person++) byPerson[person] = sums[slots[person]];
  }

  /** What multiplies a term in the log-likelihood. */
  weight(point: Point): number {
    return 1 / (point.noiseSd[0] * point.noiseSd[0]);
  }

  logLikelihood(point: Point, byPerson: Float64Array): number {
    let sum = 0;
    for (let person = 0; person < byPerson.length; person++) sum += byPerson[person];
    if (this.response === "continuous") {
      return sum * this.weight(point) - this.observed * (Math.log(point.noiseSd[0]) + HALF_LOG_TWO_PI);
    }
    const { items, thresholds } = this.sizes;
    for (let item = 0; item < items; item++) {
      for (let lower = item * thresholds + 1; lower < (item + 1) * thresholds; lower++) {
        sum += this.counts[lower + item] * log1mExp(point.easiness[lower] - point.easiness[lower - 1]);
      }
    }
    return sum;
  }

  /**
   * Writes the heated log-likelihood's gradient in the items of `point`. The people are read from the kernel's memory,
   * and the derivatives of their terms stay there.
   */
  differentiate(point: Point, heat: number, gradient: ItemGradient): void {
    const { kernel, arrays, pointers, width } = this.memory;
    const { toItems } = arrays;
    const { positionPlaces } = this;
    const { items, firstFree } = this.sizes;
    const { easiness, logDiscrimination, position } = gradient;
    const weight = heat * this.weight(point);
    const positionWeight = weight * point.gamma[0];
    this.loadItems(point, true);
    kernel.gradient(items, pointers.toItems, pointers.toThresholds);
    for (let item = firstFree; item < items; item++)
      logDiscrimination[item] = weight * point.discrimination[item] * toItems[item * width];
    for (let place = 0; place < position.length; place++)
      position[place] = positionWeight * toItems[positionPlaces[place]];
    if (this.response === "ordinal") this.readThresholdGradient(point, heat, easiness);
    else for (let item = 0; item < items; item++) easiness[item] = weight * toItems[item * width + 1];
  }

  /** Adds the derivatives of the categories' widths, which the terms leave out. */
  private readThresholdGradient({ easiness }: Point, heat: number, gradient: Float64Array): void {
    const { items, thresholds } = this.sizes;
    const { toThresholds } = this.memory.arrays;
    for (let place = 0; place < gradient.length; place++) gradient[place] = heat * toThresholds[place];
    for (let item = 0; item < items; item++) {
      for (let lower = item * thresholds + 1; lower < (item + 1) * thresholds; lower++) {
        const widening = (heat * this.counts[lower + item]) / Math.expm1(easiness[lower - 1] - easiness[lower]);
        gradient[lower - 1] += widening;
        gradient[lower] -= widening;
      }
    }
  }

  private loadPeople({ ability, personPosition, gamma }: Point): void {
    const { valuePlaces } = this.memory;
    const values = this.memory.arrays.people;
    const people = ability.length;
    const scale = gamma[0];
    for (let person = 0; person < people; person++) values[valuePlaces[person]] = ability[person];
    for (let place = 0; place < personPosition.length; place++)
      values[valuePlaces[people + place]] = scale * personPosition[place];
  }

  private loadItems(point: Point, asOdds: boolean): void {
    const { easiness, discrimination, itemPosition } = point;
    const { width } = this.memory;
    const records = this.memory.arrays.items;
    const { items } = this.sizes;
    const { anchors, positionPlaces } = this;
    const scale = point.gamma[0];
    for (let item = 0, record = 0; item < items; item++, record += width) {
      records[record] = discrimination[item];
      records[record + 1] = easiness[anchors[item]];
    }
    for (let place = 0; place < itemPosition.length; place++)
      records[positionPlaces[place]] = scale * itemPosition[place];
    if (this.response === "ordinal") this.loadBounds(point, asOdds);
  }

  /** Each item's thresholds less its anchor, between two infinite bounds, then the pair for a missing cell. */
  private loadBounds({ easiness }: Point, asOdds: boolean): void {
    const { bounds } = this.memory.arrays;
    const { items, thresholds } = this.sizes;
    for (let item = 0, place = 0; item < items; item++) {
      bounds[place++] = Infinity;
      for (let threshold = item * thresholds; threshold < (item + 1) * thresholds; threshold++) {
        const offset = easiness[threshold] - easiness[this.anchors[item]];
        bounds[place++] = asOdds ? Math.exp(Math.max(offset, -50)) : offset;
      }
      bounds[place++] = asOdds ? 0 : -Infinity;
      bounds[place++] = Infinity;
      bounds[place++] = asOdds ? 0 : -Infinity;
    }
  }
}
