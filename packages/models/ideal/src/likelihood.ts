// The model in float64: P(yea) = Phi(position · discrimination - difficulty).
import { normalLogCdf } from "@thetakit/distributions";
import type { Values } from "@thetakit/posterior";
import type { Problem } from "./data.js";

export function predictor(values: Values, dims: number, person: number, item: number): number {
  const { position, discrimination, difficulty } = values;
  let sum = -difficulty[item];
  for (let dim = 0; dim < dims; dim++) sum += position[person * dims + dim] * discrimination[item * dims + dim];
  return sum;
}

/** The log probability of a yea (1) or a nay (0). */
export function cellLogLikelihood(vote: number, linear: number): number {
  return normalLogCdf(vote === 1 ? linear : -linear);
}

/** Makes a function that writes the log-likelihood of one person's cells. */
export function pointwise({ responses, dims }: Problem): (values: Values, person: number, row: Float64Array) => void {
  const items = responses.items.length;
  return (values, person, row) => {
    for (let item = 0; item < items; item++) {
      const vote = responses.values[person * items + item];
      if (!Number.isNaN(vote)) row[item] = cellLogLikelihood(vote, predictor(values, dims, person, item));
    }
  };
}
