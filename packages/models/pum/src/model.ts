import type { ParsedOptions, ResponsesInput } from "@thetakit/core";
import { defineModel, type Journal, type Model, type ModelNames } from "@thetakit/mcmc";
import { type PathData, pointwiseVotes, positionShape, preparePaths, screenPaths } from "@thetakit/paths";
import { labelledShape, scalarShape, type Shape } from "@thetakit/posterior";
import { gibbs } from "./sampler/gibbs.js";
import { identify } from "./identify.js";
import { unfolding } from "./likelihood.js";
import { pumDynamicOptions, pumOptions, type Settings } from "./options.js";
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
};

export type PumNames = ModelNames<"mcmc", "collapsed" | "gibbs", "position" | "slope" | "cutpoint">;

export const barePum: Model<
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
});

export type PumDynamicNames = ModelNames<"mcmc", "collapsed" | "gibbs", "position" | "slope" | "cutpoint" | "rho">;

export const barePumDynamic: Model<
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
