import type { ParsedOptions, ResponsesInput } from "@thetakit/core";
import { defineModel, type Model, type ModelNames } from "@thetakit/mcmc";
import { pointwiseVotes, positionShape, screenPaths } from "@thetakit/paths";
import { labelledShape } from "@thetakit/posterior";
import { PACKAGE, worker } from "../package.js";
import { gibbs } from "./sampler/gibbs.js";
import { identify } from "./identify.js";
import { probit } from "./likelihood.js";
import { idealDynamicOptions } from "./options.js";
import { type DynamicData, estimatesSteps, prepare } from "./prepare.js";
import { hamiltonian } from "./sampler/hamiltonian.js";
import { simulation } from "./simulate.js";

export type IdealDynamicNames = ModelNames<
  "mcmc",
  "hamiltonian" | "gibbs",
  "position" | "discrimination" | "difficulty" | "stepVariance"
>;

export const bareIdealDynamic: Model<
  typeof idealDynamicOptions,
  DynamicData,
  object,
  ResponsesInput,
  ParsedOptions<typeof idealDynamicOptions>,
  IdealDynamicNames
> = defineModel<typeof idealDynamicOptions, DynamicData>({
  name: "ideal-dynamic",
  description: "Ideal points that move from period to period, as in the Martin-Quinn scores.",
  input: "votes",
  options: idealDynamicOptions,
  package: PACKAGE,
  worker,
  prepare,
  screen: screenPaths,
  parameters: (data) => ({
    position: positionShape(data),
    discrimination: labelledShape(data.responses.items, "item"),
    difficulty: labelledShape(data.responses.items, "item"),
    ...(estimatesSteps(data) && { stepVariance: labelledShape(data.responses.people, "person") }),
  }),
  samplers: { hamiltonian, gibbs },
  identify,
  monitor: ["position", "stepVariance"],
  pointwise: (data) => pointwiseVotes(data, probit),
  simulation,
});
