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
  /** Absent where people are one normal crowd. */
  population?: PopulationNesting;
}

/** How a population goes beyond one normal crowd. */
export interface PopulationNesting {
  /** Its effects, groups and differing items, by names that two fits can match. */
  terms: string[];
  /** The items of each scale, where there are several. */
  scales?: string[][];
  /** Whether sampling weights or clusters make the likelihood a pseudo-likelihood, which no criterion or ratio suits. */
  isSurvey: boolean;
}

/** As `findNesting`. Scales that are joined have a correlation of 1, which is the edge of its range. */
export function findPopulationNesting(
  smaller: PopulationNesting | undefined,
  larger: PopulationNesting | undefined,
): "interior" | "boundary" | undefined {
  if (smaller?.terms.some((term) => !larger?.terms.includes(term))) return undefined;
  const [inner, outer] = [smaller?.scales, larger?.scales];
  if (!inner) return outer ? "boundary" : "interior";
  if (!outer?.every((items) => inner.some((whole) => items.every((item) => whole.includes(item))))) return undefined;
  return outer.length === inner.length ? "interior" : "boundary";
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
