// The item parameters as unconstrained coordinates, in which the posterior is nearer to independent normals.
import type { Sizes } from "../data.js";
import type { Point } from "../parameters.js";
import type { ItemGradient } from "./cells.js";
import { meanDistance, meanDistanceAt } from "./workspace.js";

/**
 * With z for an item's coordinates:
 *
 * - its position is `scale` × z, for a scale that the caller chooses;
 * - a free discrimination is exp(z);
 * - the easiness of its anchor threshold is z + slope × (its mean distance from people, in units of `scale`). An item
 *   that moves outwards must get easier to keep its answers, and a good slope takes that correlation away;
 * - each other easiness is exp(z) from its neighbour on the anchor's side, which keeps the thresholds in order.
 */
export class ItemCoordinates {
  /** Where each kind lies among all coordinates. */
  readonly starts: Record<"easiness" | "discrimination" | "position" | "end", number>;
  /** Each item's slope, which warm-up learns. */
  readonly distanceSlopes: Float64Array;
  /** Kept from `toPoint` for `pullBack`. */
  private readonly distances: Float64Array;

  /** `anchors` has each item's anchor threshold, as a place in `easiness`. */
  constructor(
    private readonly sizes: Sizes,
    private readonly anchors: Int32Array,
    start: number,
  ) {
    const { items, dims, thresholds, firstFree } = sizes;
    const discrimination = start + items * thresholds;
    const position = discrimination + items - firstFree;
    this.starts = { easiness: start, discrimination, position, end: position + items * dims };
    this.distanceSlopes = new Float64Array(items);
    this.distances = new Float64Array(items);
  }

  fromPoint({ easiness, discrimination, itemPosition }: Point, scale: number, coordinates: Float64Array): void {
    const { starts, anchors, distanceSlopes } = this;
    const { items, thresholds, firstFree } = this.sizes;
    for (let place = 0; place < itemPosition.length; place++)
      coordinates[starts.position + place] = itemPosition[place] / scale;
    for (let item = firstFree; item < items; item++)
      coordinates[starts.discrimination + item - firstFree] = Math.log(discrimination[item]);
    for (let item = 0; item < items; item++) {
      const anchor = anchors[item];
      for (let place = item * thresholds; place < (item + 1) * thresholds; place++) {
        coordinates[starts.easiness + place] =
          place === anchor
            ? easiness[place] - distanceSlopes[item] * this.distanceOf(item, coordinates)
            : Math.log(Math.abs(easiness[place] - easiness[place + Math.sign(anchor - place)]));
      }
    }
  }

  toPoint(coordinates: Float64Array, scale: number, { easiness, discrimination, itemPosition }: Point): void {
    const { anchors, distanceSlopes, distances } = this;
    const { easiness: firstEasiness, discrimination: firstSlope, position: firstPosition } = this.starts;
    const { items, dims, thresholds, firstFree } = this.sizes;
    for (let item = 0, place = 0; item < items; item++) {
      let square = 0;
      for (let axis = 0; axis < dims; axis++, place++) {
        const coordinate = coordinates[firstPosition + place];
        itemPosition[place] = scale * coordinate;
        square += coordinate * coordinate;
      }
      const anchor = anchors[item];
      const distance = meanDistanceAt(square, dims);
      distances[item] = distance;
      easiness[anchor] = coordinates[firstEasiness + anchor] + distanceSlopes[item] * distance;
    }
    for (let item = firstFree; item < items; item++)
      discrimination[item] = Math.exp(coordinates[firstSlope + item - firstFree]);
    if (thresholds > 1) this.addGaps(coordinates, easiness);
  }

  /** Of the map to easinesses, log discriminations and positions. */
  logJacobian(coordinates: Float64Array, scale: number): number {
    const { items, dims, thresholds } = this.sizes;
    let sum = items * dims * Math.log(scale);
    for (let item = 0; item < items; item++) {
      for (let place = item * thresholds; place < (item + 1) * thresholds; place++) {
        if (place !== this.anchors[item]) sum += coordinates[this.starts.easiness + place];
      }
    }
    return sum;
  }

  /**
   * The chain rule back through the last `toPoint`: from a log density's gradient in the point to its gradient in the
   * coordinates, with the Jacobian.
   */
  pullBack(
    byPoint: ItemGradient,
    point: Point,
    coordinates: Float64Array,
    scale: number,
    gradient: Float64Array,
  ): void {
    const { anchors, distanceSlopes, distances } = this;
    const { easiness: firstEasiness, discrimination: firstSlope, position: firstPosition } = this.starts;
    const { items, dims, thresholds, firstFree } = this.sizes;
    const { easiness: byEasiness, logDiscrimination: byLogSlope, position: byPosition } = byPoint;
    if (thresholds > 1) this.pullBackGaps(byEasiness, point.easiness, gradient);
    else gradient.set(byEasiness, firstEasiness);
    for (let item = firstFree; item < items; item++) gradient[firstSlope + item - firstFree] = byLogSlope[item];
    for (let item = 0, place = 0; item < items; item++) {
      const throughDistance = (gradient[firstEasiness + anchors[item]] * distanceSlopes[item]) / distances[item];
      for (let axis = 0; axis < dims; axis++, place++)
        gradient[firstPosition + place] =
          scale * byPosition[place] + throughDistance * coordinates[firstPosition + place];
    }
  }

  distanceOf(item: number, coordinates: Float64Array): number {
    const { dims } = this.sizes;
    return meanDistance(coordinates, this.starts.position + item * dims, dims);
  }

  /** Sets the other thresholds, outwards from each anchor. */
  private addGaps(coordinates: Float64Array, easiness: Float64Array): void {
    const { items, thresholds } = this.sizes;
    const start = this.starts.easiness;
    for (let item = 0; item < items; item++) {
      const anchor = this.anchors[item];
      for (let place = anchor - 1; place >= item * thresholds; place--)
        easiness[place] = easiness[place + 1] + Math.exp(coordinates[start + place]);
      for (let place = anchor + 1; place < (item + 1) * thresholds; place++)
        easiness[place] = easiness[place - 1] - Math.exp(coordinates[start + place]);
    }
  }

  /** A gap moves all thresholds beyond it, and the anchor moves them all. */
  private pullBackGaps(byEasiness: Float64Array, easiness: Float64Array, gradient: Float64Array): void {
    const { items, thresholds } = this.sizes;
    const start = this.starts.easiness;
    for (let item = 0; item < items; item++) {
      const anchor = this.anchors[item];
      let below = 0;
      let above = 0;
      for (let place = item * thresholds; place < anchor; place++) {
        below += byEasiness[place];
        gradient[start + place] = 1 + below * (easiness[place] - easiness[place + 1]);
      }
      for (let place = (item + 1) * thresholds - 1; place > anchor; place--) {
        above += byEasiness[place];
        gradient[start + place] = 1 + above * (easiness[place] - easiness[place - 1]);
      }
      gradient[start + anchor] = below + byEasiness[anchor] + above;
    }
  }
}
