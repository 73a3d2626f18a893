import type { ParsedOptions, ResponsesInput } from "@thetakit/core";
import { defineModel, type Journal, type Model, type ModelNames } from "@thetakit/mcmc";
import { type PathData, pointwiseVotes, positionShape, preparePaths, screenPaths } from "@thetakit/paths";
import { labelledShape, scalarShape, type Shape } from "@thetakit/posterior";
import { figures } from "./figures/figures.js";
import { gibbs } from "./sampler/gibbs.js";
import { identify } from "./identify.js";
import { unfolding } from "./likelihood.js";
import { pumDynamicOptions, pumOptions, type Settings } from "./options.js";
import { outputs, staticOutputs } from "./outputs/outputs.js";
import { PACKAGE } from "./package.js";
import { designOf } from "./prepare.js";
import { collapsed } from "./sampler/collapsed.js";
import { simulation } from "./simulate.js";

function parameters(data: PathData): Record<string, Shape> {
  const sides = labelledShape(data.responses.items, "item", 2);
  return { position: positionShape(data), slope: sides, cutpoint: sides, ...(data.periods && { rho: scalarShape() }) };
}

/** The static model is the dynamic one with a single period and a prior of its own, so all but the options is shared. */
const shared = {
  input: "votes" as const,
  package: PACKAGE,
  worker: {
    module: new URL("./worker.js", import.meta.url),
    browser: () => new Worker(new URL("./worker.js", import.meta.url), { type: "module" }),
  },
  prepare: (input: ResponsesInput, options: Settings, journal: Journal) =>
    preparePaths(input, designOf(options), journal),
  screen: screenPaths,
  parameters,
  samplers: { collapsed, gibbs },
  identify,
  monitor: ["position", "rho"],
  pointwise: (data: PathData) => pointwiseVotes(data, unfolding),
  simulation,
  outputs,
  figures,
};

export type PumNames = ModelNames<"mcmc", "collapsed" | "gibbs", "position" | "slope" | "cutpoint">;

/** The probit unfolding model: people at either end of the axis may vote no for opposite reasons. */
export const pumModel: Model<
  typeof pumOptions,
  PathData,
  object,
  ResponsesInput,
  ParsedOptions<typeof pumOptions>,
  PumNames
> = defineModel<typeof pumOptions, PathData>({
  name: "pum",
  description: "Probit unfolding: positions from votes on which both ends may oppose the middle.",
  options: pumOptions,
  ...shared,
  outputs: staticOutputs,
});

export type PumDynamicNames = ModelNames<"mcmc", "collapsed" | "gibbs", "position" | "slope" | "cutpoint" | "rho">;

/** The probit unfolding model with one position per person and period. */
export const pumDynamicModel: Model<
  typeof pumDynamicOptions,
  PathData,
  object,
  ResponsesInput,
  ParsedOptions<typeof pumDynamicOptions>,
  PumDynamicNames
> = defineModel<typeof pumDynamicOptions, PathData>({
  name: "pum-dynamic",
  description: "Probit unfolding with positions that move from period to period.",
  options: pumDynamicOptions,
  ...shared,
});
