import type { Chain, Kernel } from "@thetakit/mcmc";
import type { Design, RaschData } from "../data.js";
import { copyValues, type Parameters, toValues } from "../parameters.js";
import { createCurvature, type Likelihood } from "./likelihood.js";
import { VectorLikelihood } from "./vector-likelihood.js";

/** What the moves of one chain share. */
export interface State {
  design: Design;
  parameters: Parameters;
  likelihood: Likelihood;
  /** At the parameters, after each sweep. */
  logLikelihood: Float64Array;
}

export function createState(design: Design, data: RaschData, parameters: Parameters): State {
  const likelihood = new VectorLikelihood(design, data, parameters);
  return { design, parameters, likelihood, logLikelihood: new Float64Array(1) };
}

/** A chain from the parameters as they stand. */
export function chainOf({ design, parameters, likelihood, logLikelihood }: State, kernel: Kernel): Chain {
  const values = toValues(design, parameters);
  const [atAbilities, unused] = [likelihood.at(parameters.ability), createCurvature(1)];
  for (let item = 0; item < design.items; item++) logLikelihood[0] += atAbilities.ofItem(item, unused);
  return {
    state: { ...parameters, total: logLikelihood },
    kernel,
    logLikelihood: () => logLikelihood[0],
    record(target) {
      copyValues(values, target);
    },
  };
}
