import type { Output } from "@thetakit/mcmc";
import { type PathData, pathOutputs } from "@thetakit/paths";
import type { Fit } from "@thetakit/posterior";
import { curveOutputs } from "@thetakit/traits";
import { curvesUnderPrior, scoreOptions, scorePum } from "./curves.js";
import { unfolding } from "../likelihood.js";
import { isDynamic, type Settings } from "../options.js";
import { priorPredictiveSize, pumPriorPredictive } from "./prior-predictive.js";

/** Under the fit's own prior. A dynamic model's positions are standard normal in every period. */
export function priorProbabilities({ options, seed }: Fit<PathData, Settings>, size: object): Float64Array {
  const { slopeMean, slopeSd, cutpointMean, cutpointSd } = options;
  const positions = isDynamic(options) ? {} : { positionMean: options.positionMean, positionSd: options.positionSd };
  const given = Object.fromEntries(Object.entries(size).filter(([, value]) => value !== undefined));
  return pumPriorPredictive({ seed, ...given, ...positions, slopeMean, slopeSd, cutpointMean, cutpointSd });
}

export const createOutputs = (): Record<string, Output<Fit<PathData, Settings>>> => ({
  ...pathOutputs(unfolding),
  "prior-predictive": {
    description: "Probabilities of a yes for people and items drawn from the prior.",
    options: priorPredictiveSize,
    table: (fit, { options }) => ({ columns: [{ name: "probability", values: priorProbabilities(fit, options) }] }),
  },
});

export const createStaticOutputs: typeof createOutputs = () => ({
  ...createOutputs(),
  ...curveOutputs({ score: scorePum, fitted: curvesUnderPrior, options: { score: scoreOptions } }),
});
