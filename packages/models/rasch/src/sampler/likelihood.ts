// What the moves ask of the likelihood.

/** A log-likelihood near a point: its gradient, and the lower triangle of its Fisher information. */
export interface Curvature {
  gradient: Float64Array;
  information: Float64Array;
}

export function createCurvature(size: number): Curvature {
  return { gradient: new Float64Array(size), information: new Float64Array(size * size) };
}

/** Each person's log-likelihood, with derivatives in their ability. Terms that are free of it may be left out. */
export type PersonLikelihoods = Record<"values" | "gradients" | "informations", Float64Array | Float32Array>;

/** The log-likelihood at fixed abilities. Each call reads the item parameters as they then stand. */
export interface AtAbilities {
  /** The next call overwrites the result. */
  byPerson(): PersonLikelihoods;
  /** One item's log-likelihood, with derivatives in its location and, if `out` has room, its log slope. */
  ofItem(item: number, out: Curvature): number;
  /** The whole log-likelihood, with derivatives in the thresholds. */
  ofThresholds(out: Curvature): number;
}

export interface Likelihood {
  /** The result holds until the next call. */
  at(abilities: Float64Array): AtAbilities;
}
