import type { Values } from "@thetakit/posterior";

/** What a fit by marginal maximum likelihood has in `details`. */
export interface MaximumDetails {
  logLikelihood: number;
  parameterCount: number;
  aic: number;
  bic: number;
  caic: number;
  /** Quasi-Newton steps of the search that won. */
  iterations: number;
  /** Among the parameters that are not at a limit. */
  largestGradient: number;
  /** Of the item parameters, in both forms. Absent if the option `standardErrors` is `none`. */
  standardErrors?: { full: Values; block: Values };
}
