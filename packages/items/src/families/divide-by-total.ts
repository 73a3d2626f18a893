// Families in which each category's probability is its weight over the sum of the weights.
import { standardFamily } from "../family.js";
import { logNormal, normal, positive, real } from "../parameters.js";
import { containing, ONE_PARAMETER, UP_TO_TWO_PARAMETERS } from "./nesting.js";
import { adjacentLogits, cumulativeLogits } from "./starts.js";

/** Overwrites log weights with probabilities that are proportional to the weights. */
export function softmax(logits: Float64Array): void {
  let peak = logits[0];
  for (let category = 1; category < logits.length; category++) if (logits[category] > peak) peak = logits[category];
  let total = 0;
  for (let category = 0; category < logits.length; category++) {
    total += logits[category] = logits[category] === peak ? 1 : Math.exp(logits[category] - peak);
  }
  for (let category = 0; category < logits.length; category++) logits[category] /= total;
}

function writeCredits(trait: number, slope: number, difficulty: Float64Array, out: Float64Array): void {
  out[0] = 0;
  for (let step = 0; step < difficulty.length; step++) out[step + 1] = out[step] + slope * (trait - difficulty[step]);
  softmax(out);
}

let chances = new Float64Array(0);

/** The squared slope times the variance of the score. */
function creditInformation(trait: number, slope: number, difficulty: Float64Array): number {
  if (chances.length !== difficulty.length + 1) chances = new Float64Array(difficulty.length + 1);
  writeCredits(trait, slope, difficulty, chances);
  let [mean, variance] = [0, 0];
  for (let score = 1; score < chances.length; score++) mean += score * chances[score];
  for (let score = 0; score < chances.length; score++) variance += (score - mean) * (score - mean) * chances[score];
  return slope * slope * variance;
}

/** A step's logit enters the weights of all the categories above it. */
function writeStepDerivatives(slope: number, probabilities: Float64Array, out: Float64Array): void {
  const categories = probabilities.length;
  for (let step = 0, below = 0; step < categories - 1; step++) {
    below += probabilities[step];
    for (let category = 0; category < categories; category++) {
      out[step * categories + category] = slope * probabilities[category] * (category > step ? -below : 1 - below);
    }
  }
}

const difficulty = real({ prior: normal(0, 3), length: "steps" });

/** Masters (1982): the log odds of category k against k - 1 are trait - difficulty[k]. */
export const partialCredit = standardFamily({
  name: "pcm",
  parameters: { difficulty },
  fixedSlope: true,
  probabilities(trait, { difficulty }, out) {
    writeCredits(trait, 1, difficulty, out);
  },
  derivatives(_trait, _parameters, probabilities, out) {
    writeStepDerivatives(1, probabilities, out.difficulty);
  },
  start: (margins) => ({ difficulty: cumulativeLogits(margins) }),
  contains: (categories) => (categories === 2 ? ONE_PARAMETER : ["rsm"]),
});

/** Muraki (1992): those log odds times a discrimination. */
export const generalizedPartialCredit = standardFamily({
  name: "gpcm",
  parameters: { discrimination: positive({ prior: logNormal(0, 1) }), difficulty },
  probabilities(trait, { discrimination, difficulty }, out) {
    writeCredits(trait, discrimination, difficulty, out);
  },
  derivatives(trait, { discrimination, difficulty }, probabilities, out) {
    writeStepDerivatives(discrimination, probabilities, out.difficulty);
    const sums = out.discrimination;
    let mean = 0;
    for (let step = 0; step < difficulty.length; step++) {
      sums[step + 1] = sums[step] + trait - difficulty[step];
      mean += probabilities[step + 1] * sums[step + 1];
    }
    for (let category = 0; category < sums.length; category++) {
      sums[category] = probabilities[category] * (sums[category] - mean);
    }
  },
  information: (trait, { discrimination, difficulty }) => creditInformation(trait, discrimination, difficulty),
  start: (margins) => ({ difficulty: cumulativeLogits(margins) }),
  contains: containing("pcm", "rsm", "grsm"),
});

/** Bock (1972): the log odds of category k against the first are discrimination[k] trait + intercept[k]. */
export const nominal = standardFamily({
  name: "nominal",
  unordered: true,
  parameters: {
    discrimination: real({ prior: normal(0, 4), length: "steps", flips: true }),
    intercept: real({ prior: normal(0, 4), length: "steps" }),
  },
  probabilities(trait, { discrimination, intercept }, out) {
    out[0] = 0;
    for (let step = 0; step < intercept.length; step++) out[step + 1] = discrimination[step] * trait + intercept[step];
    softmax(out);
  },
  derivatives(trait, _parameters, probabilities, out) {
    const categories = probabilities.length;
    for (let own = 1, at = 0; own < categories; own++) {
      for (let category = 0; category < categories; category++, at++) {
        out.intercept[at] = probabilities[category] * (Number(category === own) - probabilities[own]);
        out.discrimination[at] = trait * out.intercept[at];
      }
    }
  },
  start(margins) {
    let sum = 0;
    const intercept = adjacentLogits(margins).map((logit) => (sum -= logit));
    return { intercept, discrimination: intercept.map((_, step) => (step + 1) / intercept.length) };
  },
  contains: (categories) => (categories === 2 ? UP_TO_TWO_PARAMETERS : ["pcm", "gpcm", "rsm", "grsm"]),
});
