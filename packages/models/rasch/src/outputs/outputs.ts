import { type Responses, toTable } from "@thetakit/core";
import type { Output } from "@thetakit/mcmc";
import { curveOptionSchema, predictOptionSchema, scoreOptionSchema } from "@thetakit/posterior";
import { raschCurves } from "./curves.js";
import type { RaschFit } from "./fitted.js";
import { raschItemFit } from "./item-fit.js";
import { predictRasch } from "./predict.js";
import { scoreRasch } from "./score.js";

function criteria({ details }: RaschFit): { name: string; value: number }[] {
  const { dic, importance, iterations, history, nesting, nodes, usedPriors, ...atMode } = details;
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
    options: predictOptionSchema,
    table: (fit, { options }) => predictRasch(fit, options),
  },
  score: {
    description: "The abilities of new people.",
    options: scoreOptionSchema,
    newData: "required",
    table: (fit, { options, newData }) => toTable(scoreRasch(fit, newData as Responses, options)),
  },
  curves: {
    description: "Each item's probabilities, expected answer or information along the ability scale.",
    options: curveOptionSchema,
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
