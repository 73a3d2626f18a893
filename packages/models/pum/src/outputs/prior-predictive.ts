import { type GivenOptions, option, parseOptions, ThetakitError } from "@thetakit/core";
import { Random } from "@thetakit/distributions";
import { simulationOptionSchema } from "@thetakit/mcmc";
import { unfolding } from "../likelihood.js";
import { itemPriorOptions, positionPriorOptions } from "../options.js";
import { drawItems } from "../simulate.js";

const MOST_CELLS = 100_000_000;

export const priorPredictiveSize = {
  people: simulationOptionSchema.people,
  items: option.integer("The number of items.", { min: 1, default: 1000 }),
  seed: simulationOptionSchema.seed,
};

const schema = { ...priorPredictiveSize, ...positionPriorOptions, ...itemPriorOptions };

export type PumPriorPredictiveOptions = GivenOptions<typeof schema>;

/** The probability of a yes for people and items drawn from the prior, at `person * items + item`. */
export function pumPriorPredictive(options?: PumPriorPredictiveOptions): Float64Array {
  const { people, items, seed, ...prior } = parseOptions(schema, options);
  if (people * items > MOST_CELLS) {
    throw new ThetakitError(
      "limit-exceeded",
      `${people} people by ${items} items exceed ${MOST_CELLS} cells. Lower "people" or "items".`,
    );
  }
  const random = new Random(seed ?? crypto.getRandomValues(new Uint32Array(1))[0]);
  const positions = new Float64Array(people).map(() => prior.positionMean + prior.positionSd * random.normal());
  const logProbability = unfolding.forDraw(drawItems(items, prior, random));
  return new Float64Array(people * items).map((_, cell) =>
    Math.exp(logProbability(cell % items, positions[Math.floor(cell / items)], true)),
  );
}
