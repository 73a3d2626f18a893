export { relabelMethods } from "./options.js";
export { permuteAllocations, permuteParameters, permuteProbabilities } from "./permute.js";
export { compareClusterings, relabel } from "./relabel.js";
export type {
  CompleteLogLikelihood,
  MethodRelabelling,
  MixtureDraws,
  ObservationLogLikelihood,
  ProbabilitySource,
  Relabelling,
  RelabelMethod,
  RelabelOptions,
  Similarity,
} from "./types.js";
