export { fitMixture, mixtureModel, simulateMixture } from "./model.js";
export type { MixtureOptions } from "./options.js";
export { mixtureClusterings, mixtureCoClustering, mixtureComponents, mixtureProbabilities } from "./outputs.js";
export type { ClusteringRow, CoClusteringRow, ComponentsRow, MembershipRow } from "./outputs.js";
export { predictMixture, scoreMixture } from "./predict.js";
export type { PredictionRow } from "./predict.js";
export type { MixtureFit } from "./record.js";
