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

/** Where the smaller fit lies in the larger one, whose entries are in the same order; undefined if it is not known to. */
export function findNesting(
  smaller: readonly ItemNesting[],
  larger: readonly ItemNesting[],
): "interior" | "boundary" | undefined {
  const outside = [...smaller.keys()].filter(
    (item) => smaller[item].family !== larger[item].family && !larger[item].contains.includes(smaller[item].family),
  );
  if (outside.length === 0) return "interior";
  return outside.every((item) => larger[item].onBoundary.includes(smaller[item].family)) ? "boundary" : undefined;
}
