export { mixtureAllocations } from "./outputs/allocations.js";
export { fitMixture, mixtureModel, simulateMixture } from "./model.js";
export type { MixtureFit, MixtureOptions } from "./model.js";
export { mixtureClusterings, mixtureCoClustering, mixtureComponents, mixtureMemberships } from "./outputs/outputs.js";
export type {
  MixtureClusteringRow,
  MixtureCoClusteringOptions,
  MixtureCoClusteringRow,
  MixtureComponentsRow,
  MixtureMembershipRow,
} from "./outputs/outputs.js";
export { predictMixture, scoreMixture } from "./outputs/predict.js";
