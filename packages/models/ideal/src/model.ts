import type { ParsedOptions, ResponsesInput } from "@thetakit/core";
import { defineModel, type Model, type ModelNames } from "@thetakit/mcmc";
import type { IdealData, IdealDetails } from "./data.js";
import { finish, identify } from "./identify.js";
import { pointwise } from "./likelihood.js";
import { map } from "./methods/map.js";
import { idealOptions } from "./options.js";
import { PACKAGE, worker } from "./package.js";
import { prepare, screen } from "./prepare.js";
import { adaptive, gibbs } from "./sampler/samplers.js";
import { shapesOf } from "./parameters.js";
import { simulation } from "./simulate.js";

export type IdealNames = ModelNames<"mcmc" | "map", "adaptive" | "gibbs", "position" | "discrimination" | "difficulty">;

export const bareIdeal: Model<
  typeof idealOptions,
  IdealData,
  IdealDetails,
  ResponsesInput,
  ParsedOptions<typeof idealOptions>,
  IdealNames
> = defineModel<typeof idealOptions, IdealData, IdealDetails>({
  name: "ideal",
  description: "Ideal points of legislators from their votes, in any number of dimensions.",
  input: "votes",
  options: idealOptions,
  package: PACKAGE,
  worker,
  prepare,
  screen,
  parameters: shapesOf,
  samplers: { adaptive, gibbs },
  methods: { map },
  identify,
  finish,
  monitor: ["position"],
  pointwise,
  simulation,
});
