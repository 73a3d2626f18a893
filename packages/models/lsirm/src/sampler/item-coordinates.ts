import type { Point } from "../parameters.js";
import { meanDistance, type Workspace } from "./workspace.js";

/**
 * The items' part of the coordinates: easinesses, logs of the free discriminations, then positions.
 *
 * An item's anchor threshold rises with its mean distance from people, so that the item can move outwards on its own.
 * Its other thresholds are logs of gaps, which keeps their order.
 */
export class ItemCoordinates {
  readonly starts: Record<"easiness" | "discrimination" | "position" | "end", number>;
  /** Learnt in warm-up: that rise, per unit of distance. */
  readonly rises: Float64Array;
  private readonly space: Workspace;
  /** As `write` or `read` last found them. */
  private readonly distances: Float64Array;

  constructor(space: Workspace, start: number) {
    const { items, dims, thresholds, firstFree } = space.sizes;
    const discrimination = start + items * thresholds;
    const position = discrimination + items - firstFree;
    this.starts = { easiness: start, discrimination, position, end: position + items * dims };
    this.rises = new Float64Array(items);
    this.space = space;
    this.distances = new Float64Array(items);
  }

  /** Writes the coordinates of the trial point. */
  read(coordinates: Float64Array, shrink: number): void {
    const { trial, sizes, cells } = this.space;
    const { easiness, discrimination, itemPosition } = trial;
    const { starts, distances } = this;
    for (let place = 0; place < itemPosition.length; place++)
      coordinates[starts.position + place] = itemPosition[place] / shrink;
    for (let item = 0; item < sizes.items; item++) {
      const anchor = cells.anchors[item];
      distances[item] = meanDistance(coordinates, starts.position + item * sizes.dims, sizes.dims);
      for (let place = item * sizes.thresholds; place < (item + 1) * sizes.thresholds; place++) {
        coordinates[starts.easiness + place] =
          place === anchor
            ? easiness[place] - this.rises[item] * distances[item]
            : Math.log(Math.abs(easiness[place] - easiness[place + Math.sign(anchor - place)]));
      }
    }
    for (let item = sizes.firstFree, place = starts.discrimination; item < sizes.items; item++, place++) {
      coordinates[place] = Math.log(discrimination[item]);
    }
  }

  /** Sets the trial point's items. */
  write(coordinates: Float64Array, shrink: number): void {
    const { trial, sizes, cells } = this.space;
    const { easiness, discrimination, itemPosition } = trial;
    const { items, dims, thresholds, firstFree } = sizes;
    const { easiness: start, discrimination: slopes, position } = this.starts;
    const { distances, rises } = this;
    const { anchors } = cells;
    for (let place = 0; place < itemPosition.length; place++)
      itemPosition[place] = shrink * coordinates[position + place];
    for (let item = firstFree; item < items; item++)
      discrimination[item] = Math.exp(coordinates[slopes + item - firstFree]);
    for (let item = 0; item < items; item++) {
      const anchor = anchors[item];
      distances[item] = meanDistance(coordinates, position + item * dims, dims);
      easiness[anchor] = coordinates[start + anchor] + rises[item] * distances[item];
      for (let place = anchor - 1; place >= item * thresholds; place--) {
        easiness[place] = easiness[place + 1] + Math.exp(coordinates[start + place]);
      }
      for (let place = anchor + 1; place < (item + 1) * thresholds; place++) {
        easiness[place] = easiness[place - 1] - Math.exp(coordinates[start + place]);
      }
    }
  }

  /** Of the gaps. */
  logJacobian(coordinates: Float64Array): number {
    const { sizes, cells } = this.space;
    let sum = 0;
    for (let item = 0; item < sizes.items; item++) {
      for (let place = item * sizes.thresholds; place < (item + 1) * sizes.thresholds; place++) {
        if (place !== cells.anchors[item]) sum += coordinates[this.starts.easiness + place];
      }
    }
    return sum;
  }

  /**
   * Turns the likelihood's derivatives in `natural` into the posterior's in the coordinates. It leaves in `natural.gamma`
   * the items' part of the derivative in log gamma, and returns their part of that along a shrinking of the map.
   */
  gradient(coordinates: Float64Array, shrink: number, natural: Point, gradient: Float64Array): number {
    const { trial, sizes, options, cells } = this.space;
    const { itemPosition } = trial;
    const { items, dims, firstFree } = sizes;
    const { easiness: start, discrimination, position } = this.starts;
    const slopes = natural.itemPosition;
    this.easinessGradient(natural.easiness, gradient);
    let byGamma = 0;
    let leverage = -itemPosition.length;
    for (let item = 0; item < items; item++) {
      const outwards = (this.rises[item] * gradient[start + cells.anchors[item]]) / this.distances[item];
      for (let place = item * dims; place < (item + 1) * dims; place++) {
        const slope = slopes[place] - itemPosition[place];
        gradient[position + place] = shrink * slope + outwards * coordinates[position + place];
        // To the likelihood, scaling all positions is the same as scaling gamma.
        byGamma += itemPosition[place] * slopes[place];
        leverage -= itemPosition[place] * slope;
      }
    }
    natural.gamma[0] = byGamma;
    const precision = 1 / (options.logDiscriminationSd * options.logDiscriminationSd);
    for (let item = firstFree, place = discrimination; item < items; item++, place++) {
      gradient[place] = natural.discrimination[item] - precision * (coordinates[place] - options.logDiscriminationMean);
    }
    return leverage;
  }

  /** A gap carries all thresholds beyond it, and the anchor carries all. */
  private easinessGradient(slopes: Float64Array, gradient: Float64Array): void {
    const { trial, sizes, options, cells } = this.space;
    const { easiness } = trial;
    const { items, thresholds } = sizes;
    const { anchors } = cells;
    const start = this.starts.easiness;
    const mean = options.easinessMean;
    const precision = 1 / (options.easinessSd * options.easinessSd);
    for (let place = 0; place < slopes.length; place++) slopes[place] -= precision * (easiness[place] - mean);
    for (let item = 0; item < items; item++) {
      const anchor = anchors[item];
      for (let place = item * thresholds; place < anchor; place++) {
        gradient[start + place] = 1 + slopes[place] * (easiness[place] - easiness[place + 1]);
        slopes[place + 1] += slopes[place];
      }
      for (let place = (item + 1) * thresholds - 1; place > anchor; place--) {
        gradient[start + place] = 1 + slopes[place] * (easiness[place] - easiness[place - 1]);
        slopes[place - 1] += slopes[place];
      }
      gradient[start + anchor] = slopes[anchor];
    }
  }
}
