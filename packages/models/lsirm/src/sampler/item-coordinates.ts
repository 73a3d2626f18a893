import { meanDistance, SQUARE_SHORTFALL, type Workspace } from "./workspace.js";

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
  /** After `gradient`: the items' parts of the derivatives in log gamma, and along a shrinking of the map. */
  readonly sums = new Float64Array(2);
  private readonly space: Workspace;
  private readonly priors: Record<"easinessMean" | "easinessPrecision" | "slopeMean" | "slopePrecision", number>;
  private readonly byThreshold: Float64Array;
  /** As `write` or `read` last found them. */
  private readonly distances: Float64Array;

  constructor(space: Workspace, start: number) {
    const { items, dims, thresholds, firstFree } = space.sizes;
    const discrimination = start + items * thresholds;
    const position = discrimination + items - firstFree;
    this.starts = { easiness: start, discrimination, position, end: position + items * dims };
    this.rises = new Float64Array(items);
    this.space = space;
    const { easinessMean, easinessSd, logDiscriminationMean, logDiscriminationSd } = space.options;
    this.priors = {
      easinessMean,
      easinessPrecision: 1 / (easinessSd * easinessSd),
      slopeMean: logDiscriminationMean,
      slopePrecision: 1 / (logDiscriminationSd * logDiscriminationSd),
    };
    this.byThreshold = new Float64Array(items * thresholds);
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

  /** Sets the items of the trial point, and their records in the kernel. */
  write(coordinates: Float64Array, shrink: number): void {
    const { trial, sizes, cells } = this.space;
    const { easiness, discrimination, itemPosition } = trial;
    const { items, dims, firstFree } = sizes;
    const { easiness: start, discrimination: slopes, position } = this.starts;
    const { distances, rises } = this;
    const { anchors, memory } = cells;
    const { width } = memory;
    const records = memory.arrays.items;
    const scale = shrink * trial.gamma[0];
    for (let item = 0, record = 0, place = 0; item < items; item++, record += width) {
      let square = dims - SQUARE_SHORTFALL;
      for (let axis = 0; axis < dims; axis++, place++) {
        const coordinate = coordinates[position + place];
        square += coordinate * coordinate;
        itemPosition[place] = shrink * coordinate;
        records[record + 2 + axis] = scale * coordinate;
      }
      const anchor = anchors[item];
      const distance = Math.sqrt(square);
      distances[item] = distance;
      records[record + 1] = easiness[anchor] = coordinates[start + anchor] + rises[item] * distance;
    }
    for (let item = firstFree; item < items; item++) {
      records[item * width] = discrimination[item] = Math.exp(coordinates[slopes + item - firstFree]);
    }
    if (sizes.thresholds > 1) this.writeGaps(coordinates);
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

  /** Turns the kernel's derivatives, of terms that have `weight`, into the posterior's in the coordinates. */
  gradient(coordinates: Float64Array, shrink: number, weight: number, gradient: Float64Array): void {
    const { trial, sizes, cells } = this.space;
    const { items, dims, firstFree } = sizes;
    const { easiness: start, discrimination, position } = this.starts;
    const { distances, rises } = this;
    const { anchors, memory } = cells;
    const { width } = memory;
    const { toItems } = memory.arrays;
    if (cells.response === "ordinal") this.thresholdGradient(weight, gradient);
    else this.easinessGradient(weight, gradient);
    const pull = weight * shrink * trial.gamma[0];
    const stiffness = shrink * shrink;
    let byGamma = 0;
    let squares = 0;
    for (let item = 0, record = 2, place = position; item < items; item++, record += width) {
      const outwards = (rises[item] * gradient[start + anchors[item]]) / distances[item] - stiffness;
      for (let axis = 0; axis < dims; axis++, place++) {
        const coordinate = coordinates[place];
        const slope = pull * toItems[record + axis];
        gradient[place] = slope + outwards * coordinate;
        // To the likelihood, scaling all positions is the same as scaling gamma.
        byGamma += coordinate * slope;
        squares += coordinate * coordinate;
      }
    }
    this.sums[0] = byGamma;
    this.sums[1] = stiffness * squares - items * dims - byGamma;
    const { slopeMean, slopePrecision } = this.priors;
    for (let item = firstFree, place = discrimination; item < items; item++, place++) {
      const slope = weight * trial.discrimination[item] * toItems[item * width];
      gradient[place] = slope - slopePrecision * (coordinates[place] - slopeMean);
    }
  }

  private writeGaps(coordinates: Float64Array): void {
    const { trial, sizes, cells } = this.space;
    const { easiness } = trial;
    const { items, thresholds } = sizes;
    const start = this.starts.easiness;
    for (let item = 0; item < items; item++) {
      const anchor = cells.anchors[item];
      for (let place = anchor - 1; place >= item * thresholds; place--) {
        easiness[place] = easiness[place + 1] + Math.exp(coordinates[start + place]);
      }
      for (let place = anchor + 1; place < (item + 1) * thresholds; place++) {
        easiness[place] = easiness[place - 1] - Math.exp(coordinates[start + place]);
      }
    }
  }

  private easinessGradient(weight: number, gradient: Float64Array): void {
    const { easiness } = this.space.trial;
    const { width, arrays } = this.space.cells.memory;
    const { toItems } = arrays;
    const { easinessMean, easinessPrecision } = this.priors;
    const start = this.starts.easiness;
    for (let item = 0, record = 1; item < easiness.length; item++, record += width) {
      gradient[start + item] = weight * toItems[record] - easinessPrecision * (easiness[item] - easinessMean);
    }
  }

  /** A gap carries all thresholds beyond it, and the anchor carries all. */
  private thresholdGradient(heat: number, gradient: Float64Array): void {
    const { trial, sizes, cells } = this.space;
    const { easiness } = trial;
    const { items, thresholds } = sizes;
    const { anchors } = cells;
    const start = this.starts.easiness;
    const { easinessMean, easinessPrecision } = this.priors;
    const slopes = this.byThreshold;
    cells.thresholdGradient(trial, heat, slopes);
    for (let place = 0; place < slopes.length; place++)
      slopes[place] -= easinessPrecision * (easiness[place] - easinessMean);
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
