export { mixtureAllocations } from "./allocations.js";
export { fitMixture, mixtureModel, simulateMixture } from "./model.js";
export type { MixtureFit, MixtureOptions } from "./model.js";
export { mixtureClusterings, mixtureCoClustering, mixtureComponents, mixtureMemberships } from "./outputs.js";
export type {
  MixtureClusteringRow,
  MixtureCoClusteringOptions,
  MixtureCoClusteringRow,
  MixtureComponentsRow,
  MixtureMembershipRow,
} from "./outputs.js";
export { predictMixture, scoreMixture } from "./predict.js";
