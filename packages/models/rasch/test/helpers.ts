import { createResponses, parseOptions } from "@thetakit/core";
import { Random } from "@thetakit/distributions";
import { grsmModel, onePlModel, rsmModel, twoPlModel } from "@thetakit/rasch";
import { readFixture } from "@thetakit/test-kit";
import { designOf } from "../src/data.js";
import { startingParameters } from "../src/parameters.js";

export const models = { rsm: rsmModel, grsm: grsmModel, "1pl": onePlModel, "2pl": twoPlModel };
export const example = createResponses(readFixture(import.meta.url, "example").rows);

/** Scores from 0 with about a fifth missing. The first person answers one item, and the second none. */
export function patchyRows(people, items, categories) {
  const random = new Random(people);
  return Array.from({ length: people }, (_, person) =>
    Array.from({ length: items }, (_unused, item) => {
      const isMissing = person < 2 ? person + item > 0 : random.uniform() < 0.2;
      return isMissing ? null : random.integer(categories);
    }),
  );
}

/** The internals' view of a problem, at scattered parameters. */
export function pose(name, input, given = {}, init = {}) {
  const options = parseOptions(models[name].options, given);
  const data = models[name].prepare(input, options, { note() {}, warn() {}, drop() {} }, "mcmc");
  const design = designOf(name, data, options);
  return { data, design, parameters: startingParameters(design, data, init, new Random(1)) };
}

const logistic = {
  abilityVarianceShape: 4,
  abilityVarianceScale: 5,
  abilityMean: 0.7,
  easinessMean: -0.4,
  easinessSd: 1.3,
};

/** Every branch of the models, with proper priors whose means and SDs all differ from the defaults. */
export const variants = [
  { title: "rsm", name: "rsm", categories: 4, options: { abilitySd: 1.4, difficultySd: 0.8, thresholdSd: 1.2 } },
  {
    title: "rsm with a free SD",
    name: "rsm",
    categories: 4,
    options: { estimateAbilitySd: true, abilityVarianceShape: 4, abilityVarianceScale: 5 },
  },
  { title: "binary rsm", name: "rsm", categories: 2, options: {} },
  {
    title: "grsm",
    name: "grsm",
    categories: 4,
    options: {
      abilitySd: 0.8,
      difficultySd: 1.3,
      thresholdSd: 0.7,
      logDiscriminationMean: 0.2,
      logDiscriminationSd: 0.6,
    },
  },
  { title: "1pl", name: "1pl", categories: 2, options: logistic },
  { title: "2pl", name: "2pl", categories: 2, options: { ...logistic, logDiscriminationSd: 0.6 } },
  {
    title: "2pl with all slopes free",
    name: "2pl",
    categories: 2,
    options: { ...logistic, fixFirstDiscrimination: false },
  },
  {
    title: "2pl with a fixed SD",
    name: "2pl",
    categories: 2,
    options: { ...logistic, fixAbilitySd: true, abilitySd: 1.5 },
  },
];
