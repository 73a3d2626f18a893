import { option, type ParsedOptions, ThetakitError } from "@thetakit/core";

const MOST_CLUSTERS = 1000;

export const mixtureOptionSchema = {
  maxClusters: option.integer("The largest number of components, K.", { min: 2, max: MOST_CLUSTERS, default: 20 }),
  clusterPrior: option.choice("The prior of K: Poisson with mean 1, or uniform.", ["poisson", "uniform"], {
    default: "poisson",
  }),
  components: option.integer("Fix K at this number instead of inferring it.", { min: 1, max: MOST_CLUSTERS }),
  alpha: option.number("Prior count of ones, for each item in each cluster.", { above: 0, default: 1 }),
  beta: option.number("Prior count of zeros, for each item in each cluster.", { above: 0, default: 1 }),
  gamma: option.numberOrNumbers("Concentration of the symmetric Dirichlet prior of the weights.", {
    above: 0,
    default: 1,
  }),
  truth: option.numbers("Known cluster numbers, from 1, one per person. The output is numbered to match them."),
  moves: option.texts(
    "The moves to make. Default: all. Sampler split-merge has sweep and split-merge; " +
      "sampler gibbs has sweep, resplit, transfer, sequential and eject.",
  ),
  splitMerges: option.integer("Split or merge proposals per iteration. The default suits the data.", { min: 1 }),
  ejectionAlpha: option.number("For sampler gibbs: the chance that an ejection leaves one side empty.", {
    above: 0,
    below: 1,
    default: 0.2,
  }),
};

export type Settings = ParsedOptions<typeof mixtureOptionSchema>;

/** The prior, as the samplers read it. */
export interface Prior {
  alpha: number;
  beta: number;
  gamma: number;
  /** The largest K. */
  most: number;
  kind: "poisson" | "uniform" | "fixed";
}

export function priorOf({ alpha, beta, gamma, maxClusters, components, clusterPrior }: Settings): Prior {
  const gammas = [gamma].flat();
  if ((gammas.length !== 1 && gammas.length !== maxClusters) || gammas.some((value) => value !== gammas[0])) {
    throw new ThetakitError(
      "invalid-option",
      `Option "gamma" has ${gammas.length} values, ${new Set(gammas).size} of them distinct. ` +
        `The prior must treat all clusters alike: give one number, or ${maxClusters} equal ones.`,
    );
  }
  const kind = components === undefined ? clusterPrior : "fixed";
  return { alpha, beta, gamma: gammas[0], most: components ?? maxClusters, kind };
}
