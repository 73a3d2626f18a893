import { type Responses, toTable } from "@thetakit/core";
import type { Output } from "@thetakit/mcmc";
import { curveOptions, raschCurves } from "./curves.js";
import type { RaschFit } from "./fit.js";
import { predictOptions, predictRasch, raschItemFit } from "./predict.js";
import { scoreOptions, scoreRasch } from "./score.js";

function criteria({ details }: RaschFit): { name: string; value: number }[] {
  const { dic, importance, iterations, history, ...atMode } = details;
  const all = {
    ...(dic && { dic: dic.estimate, meanDeviance: dic.meanDeviance, effectiveParameters: dic.effectiveParameters }),
    ...importance,
    ...atMode,
  };
  return Object.entries(all).map(([name, value]) => ({ name, value }));
}

export const outputs: Record<string, Output<RaschFit>> = {
  predict: {
    description: "The expected answer and the probability of each level, for every cell.",
    options: predictOptions,
    table: (fit, { options }) => predictRasch(fit, options),
  },
  score: {
    description: "The abilities of new people.",
    options: scoreOptions,
    newData: "required",
    table: (fit, { options, newData }) => toTable(scoreRasch(fit, newData as Responses, options)),
  },
  curves: {
    description: "Each item's probabilities, expected answer or information along the ability scale.",
    options: curveOptions,
    table: (fit, { options }) => toTable(raschCurves(fit, options)),
  },
  "item-fit": {
    description: "Each item's observed and expected mean, infit and outfit.",
    table: (fit) => toTable(raschItemFit(fit)),
  },
  criteria: {
    description: "DIC or the fit indexes and, for approximations, the importance ESS, Pareto k and log evidence.",
    table: (fit) => toTable(criteria(fit)),
  },
};
