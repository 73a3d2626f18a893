/** How one item's family stands to other families. */
export interface ItemNesting {
  family: string;
  /** The families that are special cases of this one, or equivalent to it. */
  contains: string[];
  /** Those that are special cases only at the edge of its parameter space, as the 2PL is of the 3PL. */
  onBoundary: string[];
}

/** What a fit by the method `mml` holds in `details`, so that it can be compared with others. */
export interface LikelihoodDetails {
  logLikelihood: number;
  parameterCount: number;
  aic: number;
  bic: number;
  /** Whether priors moved the estimates off the maximum of the likelihood, which rules out a likelihood-ratio test. */
  usedPriors: boolean;
  /** One entry for each item, in the fit's order. */
  nesting: ItemNesting[];
}
