import { option } from "@thetakit/core";
import {
  fivePl,
  fourPl,
  generalizedPartialCredit,
  graded,
  gradedProbit,
  nominal,
  onePl,
  partialCredit,
  poissonCounts,
  sequential,
  threePl,
  twoPl,
} from "@thetakit/items";
import { defineItemModel } from "@thetakit/traits";

const published = {
  package: "@thetakit/irt",
  worker: {
    module: new URL("./worker.js", import.meta.url),
    browser: (): Worker => new Worker(new URL("./worker.js", import.meta.url), { type: "module" }),
  },
};

const counts = [false, true].flatMap((inflated) => [false, true].map((slopes) => poissonCounts({ slopes, inflated })));

/** Samejima's (1969) graded response model. */
export const grmModel = defineItemModel({
  ...published,
  name: "grm",
  description: "The graded response model, for ratings.",
  family: [graded, gradedProbit],
  options: { link: option.choice("The curve of each step.", ["logit", "probit"], { default: "logit" }) },
  choose: ({ link }) => (link === "logit" ? graded : gradedProbit),
});

/** Masters's (1982) partial credit model. */
export const pcmModel = defineItemModel({
  ...published,
  name: "pcm",
  description: "The partial credit model: a Rasch model in which each item has its own steps.",
  family: partialCredit,
});

/** Muraki's (1992) generalized partial credit model. */
export const gpcmModel = defineItemModel({
  ...published,
  name: "gpcm",
  description: "The generalized partial credit model, with a discrimination for each item.",
  family: generalizedPartialCredit,
});

/** Bock's (1972) nominal response model. */
export const nominalModel = defineItemModel({
  ...published,
  name: "nominal",
  description: "The nominal response model, for answers without an order.",
  family: nominal,
});

/** Tutz's (1990) sequential model. */
export const sequentialModel = defineItemModel({
  ...published,
  name: "sequential",
  description: "The sequential model, for steps that are taken in turn.",
  family: sequential,
});

/** The three-parameter logistic model (Birnbaum 1968). */
export const threePlModel = defineItemModel({
  ...published,
  name: "3pl",
  description: "The three-parameter logistic model, for right or wrong answers with guessing.",
  family: threePl,
});

/** The four-parameter logistic model (Barton and Lord 1981). */
export const fourPlModel = defineItemModel({
  ...published,
  name: "4pl",
  description: "The four-parameter logistic model, with guessing and slips.",
  family: fourPl,
});

/** The four-parameter model with an exponent on its logistic (Samejima 2000). */
export const fivePlModel = defineItemModel({
  ...published,
  name: "5pl",
  description: "The five-parameter logistic model, with guessing, slips and an asymmetric curve.",
  family: fivePl,
});

/** Rasch's (1960) Poisson counts model. */
export const rpcmModel = defineItemModel({
  ...published,
  name: "rpcm",
  description: "The Rasch Poisson counts model, for counts of successes or errors.",
  family: counts,
  options: {
    slopes: option.boolean("Give each item a discrimination.", { default: false }),
    zeroInflation: option.boolean("Give each item a chance of a zero that has nothing to do with ability.", {
      default: false,
    }),
  },
  choose: ({ slopes, zeroInflation }) => counts[Number(slopes) + 2 * Number(zeroInflation)],
});

/** A test in which each item has its own family. */
export const irtModel = defineItemModel({
  ...published,
  name: "irt",
  description: "A mixed test, in which each item has its own family.",
  family: [
    twoPl,
    graded,
    nominal,
    onePl,
    threePl,
    fourPl,
    fivePl,
    gradedProbit,
    partialCredit,
    generalizedPartialCredit,
    sequential,
    ...counts,
  ],
});
