import type { ApproximationMethod } from "@thetakit/approximate";
import { type ParsedOptions, type ResponsesInput, runStepsUntil } from "@thetakit/core";
import { defineModel, type Method, type Model, type ModelNames } from "@thetakit/mcmc";
import { getParameter } from "@thetakit/posterior";
import { marginalMaximum } from "@thetakit/traits";
import { designOf, type RaschData, type RaschModelName } from "./data.js";
import { dicOf } from "./outputs/dic.js";
import { figures } from "./figures/figures.js";
import type { RaschDetails } from "./outputs/fitted.js";
import { addCentredDraws } from "./identify.js";
import { fitMode } from "./methods/joint/method.js";
import { cellLikelihood } from "./likelihood.js";
import { fitApproximation } from "./methods/marginal/method.js";
import { fitByMml } from "./methods/mml.js";
import { type Parts, withPopulations } from "./model/population.js";
import { grsmOptions, onePlOptions, type RaschOptions, rsmOptions, twoPlOptions } from "./options.js";
import { outputs } from "./outputs/outputs.js";
import { PACKAGE } from "./package.js";
import { createParameters, locationName, shapesOf } from "./parameters.js";
import { prepareBinary, prepareRatings } from "./prepare.js";
import { review } from "./review.js";
import { samplersOf } from "./sampler/samplers.js";
import { simulationOf } from "./simulate.js";

type RaschMethod = Method<RaschData, RaschOptions, RaschDetails>;

function methodsOf(name: RaschModelName): Record<string, RaschMethod> {
  const approximation = (method: ApproximationMethod, description: string): RaschMethod => ({
    description: `${description} for the items, with the abilities integrated out, then importance resampling.`,
    fit: (data, options, context) =>
      runStepsUntil(fitApproximation(method, designOf(name, data, options), data, options, context), context.signal),
  });
  return {
    laplace: approximation("laplace", "A Gaussian at the mode"),
    vb: approximation("vb", "Variational Bayes"),
    pmc: approximation("pmc", "Population Monte Carlo"),
    quadrature: approximation("quadrature", "Iterative quadrature"),
    map: {
      description: "The joint mode of people and items.",
      fit: (data, options, context) =>
        runStepsUntil(fitMode(designOf(name, data, options), data, options, context), context.signal),
    },
    mml: {
      description: marginalMaximum.description,
      fit: (data, options, context) => fitByMml(name, data, options, context),
    },
  };
}

/** All that the four models share. */
function partsOf(name: RaschModelName): Parts {
  return {
    name,
    package: PACKAGE,
    worker: {
      module: new URL("./worker.js", import.meta.url),
      browser: () => new Worker(new URL("./worker.js", import.meta.url), { type: "module" }),
    },
    parameters: (data, options) => shapesOf(designOf(name, data, options), data),
    screen: ({ lowestCode, categories, reversal }) => ({
      kind: "cumulative",
      scale: { lowestCode, categories },
      ownScalesModel: name === "grsm" ? "gpcm" : "pcm",
      reversal,
    }),
    prepare: name === "rsm" || name === "grsm" ? prepareRatings : prepareBinary,
    samplers: samplersOf(name),
    methods: methodsOf(name),
    finish(fit) {
      addCentredDraws(fit.draws);
      fit.details = { dic: dicOf(getParameter(fit.draws, "logLikelihood").values) };
    },
    review: (fit, journal) => {
      review(designOf(name, fit.data, fit.options), fit, journal);
    },
    pointwise(data, options) {
      const design = designOf(name, data, options);
      const [parameters, cell] = [createParameters(design), cellLikelihood(design, data)];
      return (values, person, row) => {
        parameters.ability = values.ability;
        parameters.location = values[locationName(design)];
        if (design.isRating) parameters.threshold = values.threshold;
        if (design.hasSlopes) parameters.discrimination = values.discrimination;
        for (let item = 0; item < design.items; item++) row[item] = cell(parameters, person, item);
      };
    },
    simulation: simulationOf(name),
    outputs,
    figures,
  };
}

type RaschNames<Sampler extends string, Parameter extends string> = ModelNames<
  "mcmc" | "map" | "mml" | "laplace" | "vb" | "pmc" | "quadrature",
  "newton" | "hit-and-run" | "metropolis" | "marginal" | Sampler,
  "ability" | "abilityMean" | "effect" | "groupMean" | "groupSd" | "correlation" | Parameter
>;
type RatingParameter = "difficulty" | "threshold" | "centredDifficulty" | "centredThreshold";

/** Andrich's (1978) rating scale model. */
export const rsmModel: Model<
  typeof rsmOptions,
  RaschData,
  RaschDetails,
  ResponsesInput,
  ParsedOptions<typeof rsmOptions>,
  RaschNames<"overrelaxed", RatingParameter | "abilitySd">
> = defineModel<typeof rsmOptions, RaschData, RaschDetails>({
  ...withPopulations("rsm", partsOf("rsm")),
  description: "The rating scale model, for items that share one ordered scale.",
  options: rsmOptions,
});

/** The rating scale model with a discrimination for each item (Muraki 1992). */
export const grsmModel: Model<
  typeof grsmOptions,
  RaschData,
  RaschDetails,
  ResponsesInput,
  ParsedOptions<typeof grsmOptions>,
  RaschNames<never, RatingParameter | "discrimination">
> = defineModel<typeof grsmOptions, RaschData, RaschDetails>({
  ...withPopulations("grsm", partsOf("grsm")),
  description: "The generalized rating scale model, with a discrimination for each item.",
  options: grsmOptions,
});

/** The one-parameter logistic model. */
export const onePlModel: Model<
  typeof onePlOptions,
  RaschData,
  RaschDetails,
  ResponsesInput,
  ParsedOptions<typeof onePlOptions>,
  RaschNames<"overrelaxed", "easiness" | "abilitySd">
> = defineModel<typeof onePlOptions, RaschData, RaschDetails>({
  ...withPopulations("1pl", partsOf("1pl")),
  description: "The one-parameter logistic (Rasch) model, for right or wrong answers.",
  input: "votes",
  test: true,
  options: onePlOptions,
});

/** The two-parameter logistic model. */
export const twoPlModel: Model<
  typeof twoPlOptions,
  RaschData,
  RaschDetails,
  ResponsesInput,
  ParsedOptions<typeof twoPlOptions>,
  RaschNames<"hamiltonian", "easiness" | "discrimination" | "abilitySd">
> = defineModel<typeof twoPlOptions, RaschData, RaschDetails>({
  ...withPopulations("2pl", partsOf("2pl")),
  description: "The two-parameter logistic model, for right or wrong answers.",
  input: "votes",
  test: true,
  options: twoPlOptions,
});
