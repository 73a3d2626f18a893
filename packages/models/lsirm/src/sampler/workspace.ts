import { type LsirmData, type Sizes, sizesOf } from "../data.js";
import type { Settings } from "../options.js";
import { copyPoint, createPoint, type Point } from "../parameters.js";
import { Cells } from "./cells.js";

/** What the moves of one chain share. `point` and `terms` are its state; the trial pair is scratch. */
export class Workspace {
  readonly options: Settings;
  readonly sizes: Sizes;
  readonly cells: Cells;
  readonly point: Point;
  /** Each person's sum of terms at `point`. */
  readonly terms: Float64Array;
  readonly trial: Point;
  readonly trialTerms: Float64Array;

  constructor(data: LsirmData, options: Settings, point: Point) {
    this.options = options;
    this.sizes = sizesOf(data, options);
    this.cells = new Cells(data, this.sizes);
    this.point = point;
    this.terms = new Float64Array(this.sizes.people);
    this.trial = createPoint(this.sizes);
    this.trialTerms = new Float64Array(this.sizes.people);
    this.cells.terms(point, this.terms);
  }

  logLikelihood(): number {
    return this.cells.logLikelihood(this.point, this.terms);
  }

  /** Makes a pass over the cells at the trial point. */
  trialLogLikelihood(): number {
    this.cells.terms(this.trial, this.trialTerms);
    return this.cells.logLikelihood(this.trial, this.trialTerms);
  }

  acceptTrial(): void {
    copyPoint(this.trial, this.point);
    this.terms.set(this.trialTerms);
  }
}

/** By about this much, the square of a mean distance falls short of the mean square. */
const SQUARE_SHORTFALL = 0.4;

/** Close to the mean distance to a standard normal point, from one with this squared length. */
export function meanDistanceAt(squaredLength: number, dims: number): number {
  return Math.sqrt(squaredLength + dims - SQUARE_SHORTFALL);
}

/** The same from the point at `start`. */
export function meanDistance(positions: Float64Array, start: number, dims: number): number {
  let square = 0;
  for (let place = start; place < start + dims; place++) square += positions[place] * positions[place];
  return meanDistanceAt(square, dims);
}
