/**
 * One row as a likelihood sees it. Every model here depends on its parameters only through a few linear predictors
 * (log theta and cut points count as constant ones), so derivatives in those are all that a model must supply.
 */
export class Row {
  readonly eta: Float64Array;
  readonly score: Float64Array;
  /** Second derivatives: the lower triangle, packed as `pair` says. */
  readonly curvature: Float64Array;

  constructor(predictors: number) {
    this.eta = new Float64Array(predictors);
    this.score = new Float64Array(predictors);
    this.curvature = new Float64Array(pair(predictors, 0));
  }
}

/** The place of the second derivative in two predictors, the later one first. */
export function pair(later: number, earlier: number): number {
  return ((later * (later + 1)) >> 1) + earlier;
}

/** Returns log P(y) at `row.eta` and overwrites the row's derivatives. NaN marks predictors that are not valid. */
export type RowLikelihood = (y: number, row: Row) => number;
