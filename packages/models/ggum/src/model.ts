import type { OptionSchema, ParsedOptions, ResponsesInput } from "@thetakit/core";
import {
  defineModel,
  fitModel,
  type FitOptions,
  type Model,
  type ModelNames,
  type Sampler,
  type Simulated,
  simulateModel,
  type SimulateOptions,
} from "@thetakit/mcmc";
import type { Fit, ItemNesting, Values } from "@thetakit/posterior";
import { fromZero, type GgumData, layoutOf, shapesOf } from "./data.js";
import { orientDraws } from "./identify.js";
import { logProbability } from "./likelihood.js";
import type { MaximumDetails } from "./methods/details.js";
import { marginalMaximum } from "./methods/mml.js";
import { ggumOptions, gumOptions, type Settings } from "./options.js";
import { PACKAGE } from "./package.js";
import { prepare } from "./prepare.js";
import { blockedSampler } from "./sampler/blocked.js";
import { metropolisSampler } from "./sampler/metropolis.js";
import { simulationOf } from "./simulate.js";

type Details = Partial<MaximumDetails>;

function pointwise(data: GgumData): (values: Values, person: number, row: Float64Array) => void {
  const { categories, responses, shared } = fromZero(data);
  const { threshold } = layoutOf(data, 0);
  const items = Array.from(categories, (count) => ({
    discrimination: 1,
    location: 0,
    thresholds: new Float64Array(count - 1),
  }));
  return (values, person, row) => {
    items.forEach((item, index) => {
      const response = responses.values[person * items.length + index];
      if (Number.isNaN(response)) return;
      if (!shared) item.discrimination = values.discrimination[index];
      item.location = values.location[index];
      const start = threshold[index] - threshold[0];
      for (let step = 0; step < item.thresholds.length; step++) item.thresholds[step] = values.threshold[start + step];
      row[index] = logProbability(item, values.position[person], response);
    });
  };
}

/**
 * Discriminations of 1 and equal thresholds turn the GGUM into the GUM. The number of categories enters every
 * probability, even of an item whose top category went unused, so it is part of the family.
 */
function nesting({ categories, shared }: GgumData): ItemNesting[] {
  return Array.from(categories, (count) => ({
    family: `${shared ? "gum" : "ggum"}-${count}`,
    contains: shared ? [] : [`gum-${count}`],
    onBoundary: [],
  }));
}

/** A fit keeps the user's codes, so that it can be compared with those of other models. Samplers count from 0. */
function onCategories(sampler: Sampler<GgumData, Settings>): Sampler<GgumData, Settings> {
  return { ...sampler, start: (data, options, context) => sampler.start(fromZero(data), options, context) };
}

/** All that the two models have in common. */
function unfolding(
  shared: boolean,
): Omit<Model<OptionSchema, GgumData, Details, ResponsesInput, Settings>, "name" | "description" | "options"> {
  return {
    input: "responses",
    package: PACKAGE,
    worker: {
      module: new URL("./worker.js", import.meta.url),
      browser: () => new Worker(new URL("./worker.js", import.meta.url), { type: "module" }),
    },
    prepare: (input, options, journal, method) => prepare(input, options, journal, method, shared),
    screen: () => ({ kind: "unfolding", mayMirror: true }),
    parameters: shapesOf,
    samplers: { blocked: onCategories(blockedSampler), metropolis: onCategories(metropolisSampler) },
    methods: { mml: marginalMaximum },
    finish(fit, { journal }) {
      orientDraws(fit, journal);
    },
    pointwise,
    nesting,
    simulation: simulationOf(shared),
  };
}

type GgumNames = ModelNames<
  "mcmc" | "mml",
  "blocked" | "metropolis",
  "position" | "discrimination" | "location" | "threshold"
>;

export const bareGgum: Model<
  typeof ggumOptions,
  GgumData,
  Details,
  ResponsesInput,
  ParsedOptions<typeof ggumOptions>,
  GgumNames
> = defineModel<typeof ggumOptions, GgumData, Details>({
  name: "ggum",
  description: "The generalized graded unfolding model: agreement peaks where an item is nearest to the person.",
  options: ggumOptions,
  ...unfolding(false),
});

type GumNames = ModelNames<"mcmc" | "mml", "blocked" | "metropolis", "position" | "location" | "threshold">;

export const bareGum: Model<
  typeof gumOptions,
  GgumData,
  Details,
  ResponsesInput,
  ParsedOptions<typeof gumOptions>,
  GumNames
> = defineModel<typeof gumOptions, GgumData, Details>({
  name: "gum",
  description: "The graded unfolding model: the GGUM with discriminations of 1 and one set of thresholds.",
  options: gumOptions,
  ...unfolding(true),
});

export type GgumOptions = FitOptions<typeof ggumOptions, GgumNames>;
export type GumOptions = FitOptions<typeof gumOptions, GumNames>;
/** A fit of either model. Only maximum likelihood has `details`. */
export type GgumFit = Fit<GgumData, Settings, Details, GgumNames["parameter"]>;
export type GumFit = Fit<GgumData, Settings, Details, GumNames["parameter"]>;

/** Fits the GGUM: by sampling or, with `method: "mml"`, by marginal maximum likelihood. */
export function fitGgum(data: ResponsesInput, options?: GgumOptions): Promise<GgumFit> {
  return fitModel(bareGgum, data, options);
}

/** Fits the GUM, in the same two ways. */
export function fitGum(data: ResponsesInput, options?: GumOptions): Promise<GumFit> {
  return fitModel(bareGum, data, options);
}

/** Answers to items like those of a real scale or, with `fromPrior` or priors of your own, to items from the prior. */
export function simulateGgum(options?: SimulateOptions<typeof ggumOptions>): Simulated<GgumData> {
  return simulateModel(bareGgum, options);
}

/** The same for the GUM. */
export function simulateGum(options?: SimulateOptions<typeof gumOptions>): Simulated<GgumData> {
  return simulateModel(bareGum, options);
}
