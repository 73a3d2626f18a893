import { type ParsedOptions, type Responses, type ResponsesInput, toTable } from "@thetakit/core";
import {
  defineModel,
  fitModel,
  type FitOptions,
  type Model,
  type ModelNames,
  type Output,
  type Simulated,
  simulateModel,
  type SimulateOptions,
} from "@thetakit/mcmc";
import {
  type Fit,
  indexedShape,
  labelledShape,
  predictOptionSchema,
  scalarShape,
  type Shape,
} from "@thetakit/posterior";
import { mixtureAllocations } from "./outputs/allocations.js";
import { bayesBinMixFiles } from "./outputs/bayesbinmix.js";
import { describe } from "./outputs/describe.js";
import { figures } from "./figures/figures.js";
import { finish } from "./identify/finish.js";
import { mixtureOptionSchema, priorOf, type Settings } from "./options.js";
import {
  coClusteringOptions,
  mixtureClusterings,
  mixtureCoClustering,
  mixtureComponents,
  mixtureMemberships,
} from "./outputs/outputs.js";
import { PACKAGE } from "./package.js";
import { pointwise } from "./likelihood/pointwise.js";
import { predictMixture, scoreMixture } from "./outputs/predict.js";
import { type MixtureData, prepare } from "./prepare.js";
import type { MixtureDetails } from "./outputs/record.js";
import { samplers } from "./sampler/samplers.js";
import { simulation } from "./simulate.js";

function parameters({ responses, simulated }: MixtureData, options: Settings): Record<string, Shape> {
  const counts = { components: scalarShape(), occupied: scalarShape() };
  // The sizes of the last two depend on the modal K, so `finish` fills them in.
  if (!simulated) return { ...counts, weight: indexedShape(0), probability: indexedShape(0) };
  return {
    ...counts,
    probability: labelledShape(responses.items, "item", priorOf(options).most),
    allocation: labelledShape(responses.people, "person"),
  };
}

const outputs: Record<string, Output<MixtureFit>> = {
  components: {
    description: "The posterior of the number of components, and of the number that are occupied.",
    table: (fit) => toTable(mixtureComponents(fit)),
  },
  clusterings: {
    description: "Each person's best cluster under three ways to relabel.",
    table: (fit) => toTable(mixtureClusterings(fit)),
  },
  allocations: {
    description: "Each person's cluster in each draw at the most probable K, relabelled.",
    table: mixtureAllocations,
  },
  memberships: {
    description: "Each person's probability of each cluster.",
    table: (fit) => toTable(mixtureMemberships(fit)),
  },
  "co-clustering": {
    description: "The probability that two people share a cluster.",
    options: coClusteringOptions,
    table: (fit, { options }) => toTable(mixtureCoClustering(fit, options)),
  },
  predict: {
    description: "The chance of a 1 in each cell, which estimates the missing ones.",
    options: predictOptionSchema,
    table: (fit, { options }) => predictMixture(fit, options),
  },
  score: {
    description: "New people's probability of each cluster.",
    newData: "required",
    table: (fit, { newData }) => toTable(scoreMixture(fit, newData as Responses)),
  },
};

type MixtureNames = ModelNames<
  "mcmc",
  "split-merge" | "gibbs",
  "allocation" | "completeLogLikelihood" | "components" | "logJoint" | "occupied" | "probability" | "weight"
>;

/** The mixture as a plug-in, for `fitModel`, the command line and the queue. */
export const mixtureModel: Model<
  typeof mixtureOptionSchema,
  MixtureData,
  MixtureDetails,
  ResponsesInput,
  ParsedOptions<typeof mixtureOptionSchema>,
  MixtureNames
> = defineModel({
  name: "mixture",
  description: "Clusters of yes/no answers, when their number is unknown.",
  input: "votes",
  test: true,
  options: mixtureOptionSchema,
  package: PACKAGE,
  worker: {
    module: new URL("./worker.js", import.meta.url),
    browser: () => new Worker(new URL("./worker.js", import.meta.url), { type: "module" }),
  },
  prepare,
  screen: () => ({ kind: "classes", mayMirror: true }),
  parameters,
  samplers,
  finish,
  // The complete log-likelihood varies even where the clustering is certain and all the rest are constant.
  monitor: ["components", "occupied", "weight", "logJoint", "completeLogLikelihood"],
  pointwise,
  simulation,
  outputs,
  formats: { bayesbinmix: { description: "The files of the R package BayesBinMix.", files: bayesBinMixFiles } },
  figures,
  describe,
});

/** The model's own options and the run options. */
export type MixtureOptions = FitOptions<typeof mixtureOptionSchema, MixtureNames>;
export type MixtureFit = Fit<MixtureData, Settings, MixtureDetails, MixtureNames["parameter"]>;

/** Clusters the rows of a table of 0, 1 and missing cells, and infers how many clusters there are. */
export function fitMixture(data: ResponsesInput, options?: MixtureOptions): Promise<MixtureFit> {
  return fitModel(mixtureModel, data, options);
}

/** Draws clusters and responses from the model. `components` fixes K; the true clusters are `parameters.allocation`. */
export function simulateMixture(options?: SimulateOptions<typeof mixtureOptionSchema>): Simulated<MixtureData> {
  const simulated = simulateModel(mixtureModel, options);
  // Given allocations replace the drawn ones.
  simulated.parameters.occupied[0] = new Set(simulated.parameters.allocation).size;
  return simulated;
}
