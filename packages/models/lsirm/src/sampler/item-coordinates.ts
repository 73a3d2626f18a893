// The item parameters as unconstrained coordinates, in which the posterior is nearer to independent normals.
import type { Sizes } from "../data.js";
import type { Point } from "../parameters.js";
import type { ItemGradient } from "./cells.js";
import { meanDistance } from "./workspace.js";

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
    const { starts, anchors, distanceSlopes } = this;
    const { items, thresholds, firstFree } = this.sizes;
    for (let place = 0; place < itemPosition.length; place++)
      itemPosition[place] = scale * coordinates[starts.position + place];
    for (let item = firstFree; item < items; item++)
      discrimination[item] = Math.exp(coordinates[starts.discrimination + item - firstFree]);
    for (let item = 0; item < items; item++) {
      const anchor = anchors[item];
      easiness[anchor] =
        coordinates[starts.easiness + anchor] + distanceSlopes[item] * this.distanceOf(item, coordinates);
      for (let place = anchor - 1; place >= item * thresholds; place--)
        easiness[place] = easiness[place + 1] + Math.exp(coordinates[starts.easiness + place]);
      for (let place = anchor + 1; place < (item + 1) * thresholds; place++)
        easiness[place] = easiness[place - 1] - Math.exp(coordinates[starts.easiness + place]);
    }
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

  /** The chain rule: from a log density's gradient at `point` to its gradient in the coordinates, with the Jacobian. */
  pullBack(
    byPoint: ItemGradient,
    point: Point,
    coordinates: Float64Array,
    scale: number,
    gradient: Float64Array,
  ): void {
    const { starts, anchors, distanceSlopes } = this;
    const { items, dims, firstFree } = this.sizes;
    for (let item = firstFree; item < items; item++)
      gradient[starts.discrimination + item - firstFree] = byPoint.logDiscrimination[item];
    for (let item = 0; item < items; item++) {
      const byAnchor = this.pullBackGaps(item, byPoint.easiness, point.easiness, gradient);
      gradient[starts.easiness + anchors[item]] = byAnchor;
      const throughDistance = (byAnchor * distanceSlopes[item]) / this.distanceOf(item, coordinates);
      for (let place = item * dims; place < (item + 1) * dims; place++) {
        const at = starts.position + place;
        gradient[at] = scale * byPoint.position[place] + throughDistance * coordinates[at];
      }
    }
  }

  distanceOf(item: number, coordinates: Float64Array): number {
    const { dims } = this.sizes;
    return meanDistance(coordinates, this.starts.position + item * dims, dims);
  }

  /** A gap moves all thresholds beyond it. The anchor moves them all, and its derivative is returned. */
  private pullBackGaps(item: number, byEasiness: Float64Array, easiness: Float64Array, gradient: Float64Array): number {
    const { thresholds } = this.sizes;
    const start = this.starts.easiness;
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
    return below + byEasiness[anchor] + above;
  }
}
