import { LOCATION, LOG_SLOPE, THRESHOLD } from "./derivatives.js";
import type { Design } from "../data.js";
import { priorGradient } from "../likelihood.js";
import type { Parameters } from "../parameters.js";

/** The free item parameters as one unconstrained vector: locations, thresholds, then log slopes. */
export class ItemLayout {
  readonly size: number;
  private readonly slopeOffset: number;

  constructor(private readonly design: Design) {
    this.slopeOffset = design.items + design.freeThresholds - design.firstFreeSlope;
    this.size = this.slopeOffset + design.items;
  }

  /** Where one of a cell's item parameters lies in the vector, or -1 if it is fixed. */
  place(item: number, role: number): number {
    if (role === LOCATION) return item;
    if (role === LOG_SLOPE) return item < this.design.firstFreeSlope ? -1 : this.slopeOffset + item;
    return this.design.items + role - THRESHOLD;
  }

  pack({ location, threshold, discrimination }: Parameters, vector: Float64Array): void {
    const { items, freeThresholds, firstFreeSlope } = this.design;
    vector.set(location);
    for (let step = 0; step < freeThresholds; step++) vector[items + step] = threshold[step];
    for (let item = firstFreeSlope; item < items; item++)
      vector[this.slopeOffset + item] = Math.log(discrimination[item]);
  }

  unpack(vector: Float64Array, { location, threshold, discrimination }: Parameters): void {
    const { items, freeThresholds, firstFreeSlope } = this.design;
    for (let item = 0; item < items; item++) location[item] = vector[item];
    for (let step = 0; step < freeThresholds; step++) threshold[step] = vector[items + step];
    for (let item = firstFreeSlope; item < items; item++)
      discrimination[item] = Math.exp(vector[this.slopeOffset + item]);
  }

  /** The normal prior of the entry at a place. */
  prior(place: number): Design["locationPrior"] {
    const { items, freeThresholds, locationPrior, thresholdPrior, logSlopePrior } = this.design;
    if (place < items) return locationPrior;
    return place < items + freeThresholds ? thresholdPrior : logSlopePrior;
  }

  writePriorGradient(vector: Float64Array, gradient: Float64Array): void {
    for (let place = 0; place < this.size; place++) gradient[place] = priorGradient(this.prior(place), vector[place]);
  }
}
