import type { Warning } from "@thetakit/core";

/** A matrix as one array, plain or typed, per row. */
export type Rows = readonly ArrayLike<number>[];

/** Class probabilities made on demand, for problems where all of them would not fit in memory. */
export interface ProbabilitySource {
  draws: number;
  observations: number;
  components: number;
  /** One draw's probabilities at `observation * components + component`. It may return the same array each time. */
  read(draw: number): ArrayLike<number>;
}

/** The output of a mixture sampler. Give what the chosen methods need. Labels run from 0. */
export interface MixtureDraws {
  /** `[draw][observation]`: the label of the observation's component. */
  allocations?: Rows;
  /** `[draw][observation][component]`. */
  probabilities?: readonly Rows[] | ProbabilitySource;
  /** `[draw][component][parameter]`. */
  parameters?: readonly Rows[];
  /** One number or one row per observation. */
  data?: ArrayLike<number> | Rows;
  /** Default: as many as `parameters` or `probabilities` have, else the largest label plus 1. */
  components?: number;
}

export type RelabelMethod =
  "ecr" | "ecr-iterative-1" | "ecr-iterative-2" | "stephens" | "pra" | "aic" | "sjw" | "data-based" | "user-perm";

/** One value for all iterative methods, or one for each family of them. */
export type PerMethod = number | { ecr?: number; stephens?: number; sjw?: number };

/** The complete-data log-likelihood, given `parameters[component][parameter]`. It must not change its arguments. */
export type CompleteLogLikelihood = (data: Rows, allocations: ArrayLike<number>, parameters: Rows) => number;

/** What one observation adds to the complete-data log-likelihood in a component, its log weight included. */
export type ObservationLogLikelihood = (observation: ArrayLike<number>, parameters: ArrayLike<number>) => number;

export interface RelabelOptions {
  /** One method or several. Without `truth`, all are aligned to the first. */
  method: RelabelMethod | readonly RelabelMethod[];
  /** The draw, from 0, that is the pivot of `ecr` and `pra` and the start of `sjw`. */
  pivot?: number;
  /** A pivot for `ecr` that need not be a draw. Several rows give the results `ecr-1`, `ecr-2`, ... */
  pivotAllocations?: ArrayLike<number> | Rows;
  /** A pivot for `pra`, or a start for `sjw`, as `[component][parameter]`. */
  pivotParameters?: Rows;
  /** The parameter, from 0, by which `aic` orders. Several, or `all`, give `aic-1`, `aic-2`, ... Default 0. */
  constraint?: number | readonly number[] | "all";
  /** Where `ecr-iterative-1` starts. Default: the labels as they are. */
  initialPermutations?: Rows;
  /** For `user-perm`: one table (result `user`) or a list of them (`user-1`, `user-2`, ...). */
  userPermutations?: Rows | readonly Rows[];
  /** For `sjw`, where the likelihood is a sum over observations. A draw then costs K 2^K steps instead of K!. */
  observationLogLikelihood?: ObservationLogLikelihood;
  /** For `sjw` with any other likelihood. */
  completeLogLikelihood?: CompleteLogLikelihood;
  /** Whether `sjw` gives each draw's most probable permutation (the default) or draws one by its weight. */
  sjwChoice?: "most-probable" | "random";
  /** For `sjwChoice: "random"`. Default: a fresh one, recorded on the result. */
  seed?: number;
  /** Known labels to align with, one per observation. Those that are not a component's label match nothing. */
  truth?: ArrayLike<number>;
  /** The change at which an iterative method stops. Default 1e-6; values below 1e-12 count as 1e-12. */
  threshold?: PerMethod;
  /** The most rounds of an iterative method. Default 100. */
  maxIterations?: PerMethod;
}

/** What one method found. */
export interface MethodRelabelling {
  /** The method's name, numbered where it ran more than once. */
  name: string;
  method: RelabelMethod;
  /** `permutations[draw][k]` is the old label that becomes the new label `k`. */
  permutations: number[][];
  /** Each observation's most frequent new label. Present when allocations were given. */
  clustering?: number[];
  /** Rounds made; 1 for methods that do not iterate. */
  iterations: number;
  /** False when the method stopped at `maxIterations`. */
  converged: boolean;
  /** Matches with the pivot for the ECR methods; the Kullback-Leibler loss for `stephens`. */
  objective?: number;
  /** `[component][parameter]` for `sjw`; for `data-based`, the centres by data column. */
  estimate?: number[][];
  /** For `data-based`: the scales by component and data column. */
  scales?: number[][];
  /** The seed of a random choice. */
  seed?: number;
  /** Elapsed time. */
  seconds: number;
}

/** The share of observations on which each two aligned clusterings agree. */
export interface Similarity {
  names: string[];
  values: number[][];
}

export interface Relabelling {
  components: number;
  /** In the order of `method`. */
  results: MethodRelabelling[];
  /** Present when allocations were given. A known truth comes last, as `truth`. */
  similarity?: Similarity;
  warnings: Warning[];
}
