import type { ParsedOptions, ResponsesInput } from "@thetakit/core";
import {
  defineModel,
  fitModel,
  type FitOptions,
  type Model,
  type ModelNames,
  type Simulated,
  simulateModel,
  type SimulateOptions,
  warnOfWeakFirstItem,
} from "@thetakit/mcmc";
import type { Fit, Values } from "@thetakit/posterior";
import { type LsirmData, type LsirmDetails, sizesOf } from "./data.js";
import { finish } from "./identify/finish.js";
import { observedLogLikelihood } from "./likelihood.js";
import { lsirmOptionSchema, type Settings } from "./options.js";
import { PACKAGE } from "./package.js";
import { createPoint, parameterShapes } from "./parameters.js";
import { prepare } from "./prepare.js";
import { samplers } from "./sampler/samplers.js";
import { simulation } from "./simulate.js";

function pointwise(data: LsirmData, options: Settings): (values: Values, person: number, row: Float64Array) => void {
  const sizes = sizesOf(data, options);
  const point = createPoint(sizes);
  return (values, person, row) => {
    Object.assign(point, values);
    for (let item = 0; item < sizes.items; item++) row[item] = observedLogLikelihood(data, point, person, item);
  };
}

type LsirmNames = ModelNames<
  "mcmc",
  "hamiltonian" | "metropolis",
  | "ability"
  | "abilitySd"
  | "discrimination"
  | "easiness"
  | "gamma"
  | "imputed"
  | "itemPosition"
  | "noiseSd"
  | "personPosition"
  | "slab"
  | "slabWeight"
  | "unmatchedItemPosition"
  | "unmatchedPersonPosition"
>;

export const bareLsirm: Model<
  typeof lsirmOptionSchema,
  LsirmData,
  LsirmDetails,
  ResponsesInput,
  ParsedOptions<typeof lsirmOptionSchema>,
  LsirmNames
> = defineModel({
  name: "lsirm",
  description: "Latent space item response model: a map of how people and items interact beyond ability and easiness.",
  options: lsirmOptionSchema,
  package: PACKAGE,
  worker: {
    module: new URL("./worker.js", import.meta.url),
    browser: () => new Worker(new URL("./worker.js", import.meta.url), { type: "module" }),
  },
  prepare,
  screen: ({ response, lowestCode, categories }) =>
    response === "continuous" ? {} : { scale: { lowestCode, categories } },
  parameters: parameterShapes,
  samplers,
  finish,
  // Positions enter all of these, while their own coordinates depend on the matching.
  monitor: ["ability", "easiness", "discrimination", "gamma", "abilitySd", "noiseSd"],
  review(fit, journal) {
    const { slopes, fixFirstDiscrimination } = fit.options;
    if (slopes === "2pl" && fixFirstDiscrimination && fit.data.response !== "continuous")
      warnOfWeakFirstItem(fit, journal);
  },
  pointwise,
  continuous: ({ response }) => response === "continuous",
  simulation,
});

/** The options of `fitLsirm`: the model's own and the run options. */
export type LsirmOptions = FitOptions<typeof lsirmOptionSchema, LsirmNames>;
/** The result of `fitLsirm`. */
export type LsirmFit = Fit<LsirmData, Settings, LsirmDetails, LsirmNames["parameter"]>;

/** Fits a latent space item response model to binary, ordinal or continuous answers. */
export function fitLsirm(data: ResponsesInput, options?: LsirmOptions): Promise<LsirmFit> {
  return fitModel(bareLsirm, data, options);
}

/** Draws answers from the model: binary ones, unless `response` or `categories` says otherwise. */
export function simulateLsirm(options?: SimulateOptions<typeof lsirmOptionSchema>): Simulated<LsirmData> {
  return simulateModel(bareLsirm, options);
}
