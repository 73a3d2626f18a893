import { toTable } from "@thetakit/core";
import type { Output } from "@thetakit/mcmc";
import { curveOutputs } from "@thetakit/traits";
import { curvesOf, predictRasch, raschCurves, raschItemFit, scoreRasch } from "./curves.js";
import type { RaschFit } from "./fitted.js";
import { itemTable } from "./items.js";

function criteria({ details }: RaschFit): { name: string; value: number }[] {
  const { dic, importance, iterations, history, nesting, nodes, usedPriors, population, ...atMode } = details;
  const all = {
    ...(dic && { dic: dic.estimate, meanDeviance: dic.meanDeviance, effectiveParameters: dic.effectiveParameters }),
    ...importance,
    ...atMode,
  };
  return Object.entries(all).map(([name, value]) => ({ name, value }));
}

export const outputs: Record<string, Output<RaschFit>> = {
  ...curveOutputs({
    predict: predictRasch,
    score: scoreRasch,
    curves: raschCurves,
    itemFit: raschItemFit,
    fitted: curvesOf,
  }),
  items: { description: "One row per item, with its estimates.", table: itemTable },
  criteria: {
    description: "DIC or the fit indexes and, for approximations, the importance ESS, Pareto k and log evidence.",
    table: (fit) => toTable(criteria(fit)),
  },
};
