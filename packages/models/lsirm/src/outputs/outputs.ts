import { toTable } from "@thetakit/core";
import type { Output } from "@thetakit/mcmc";
import { summarize } from "@thetakit/posterior";
import { curveOutputs } from "@thetakit/traits";
import { clusterOptions, lsirmClusters } from "./clustering/clusters.js";
import { curvesOf, lsirmCurves, predictLsirm, scoreLsirm, scoreOptions } from "./curves.js";
import type { LsirmFit } from "../data.js";
import { elementOptions, lsirmDiagnostics } from "./diagnostics.js";
import { distanceOptions, lsirmDistances } from "./distances.js";
import { itemFitOptions, lsirmItemFit } from "./item-fit.js";
import { lsirmPositions, positionOptions } from "./positions.js";
import { lsirmRoc } from "./roc.js";

function diagnostic(
  description: string,
  part: "trace" | "density" | "autocorrelation" | "shrinkFactor",
): Output<LsirmFit> {
  return {
    description,
    options: elementOptions,
    table: (fit, { options }) =>
      toTable(lsirmDiagnostics(fit, { ...options, shrinkFactor: part === "shrinkFactor" })[part] ?? []),
  };
}

export const createOutputs = (): Record<string, Output<LsirmFit>> => ({
  positions: {
    description: "The mean position of every item and person.",
    options: positionOptions,
    table: (fit, { options }) => toTable(lsirmPositions(fit, options)),
  },
  distances: {
    description: "Distances from one person or item to the items.",
    options: distanceOptions,
    table: (fit, { options }) => toTable(summarize(lsirmDistances(fit, options), "distance")),
  },
  clusters: {
    description: "The cluster of each item or person, with its centre.",
    options: clusterOptions,
    table(fit, { options }) {
      const { members, centres } = lsirmClusters(fit, options);
      const centreOf = (cluster: number): object =>
        Object.fromEntries(centres[cluster - 1].position.map((value, axis) => [`centre${axis + 1}`, value]));
      return toTable(members.map((member) => ({ ...member, ...centreOf(member.cluster) })));
    },
  },
  criteria: {
    description: "BIC, the draw of highest density and, with spike and slab, the probability of the latent space.",
    table: ({ details: { map, ...rest } }) =>
      toTable(
        Object.entries({ ...rest, mapLogPosterior: map.logPosterior, mapChain: map.chain, mapDraw: map.draw }).map(
          ([name, value]) => ({ name, value }),
        ),
      ),
  },
  "item-fit": {
    ...curveOutputs({ itemFit: lsirmItemFit, options: { itemFit: itemFitOptions } })["item-fit"],
    description: "Each item's mean beside its means in data simulated from the posterior, and its infit and outfit.",
  },
  roc: {
    description: "The ROC curve of binary responses.",
    table(fit, { journal }) {
      const { auc, ...curve } = lsirmRoc(fit);
      journal.note(`The area under the curve is ${auc.toFixed(4)}.`);
      return { columns: Object.entries(curve).map(([name, values]) => ({ name, values })) };
    },
  },
  trace: diagnostic("The draws of one parameter or distance.", "trace"),
  density: diagnostic("The density of one parameter or distance, by chain.", "density"),
  autocorrelation: diagnostic("The autocorrelation of one parameter or distance, by chain.", "autocorrelation"),
  "shrink-factor": diagnostic("The shrink factor of one parameter or distance, by chain length.", "shrinkFactor"),
  ...curveOutputs({
    predict: predictLsirm,
    score: scoreLsirm,
    curves: lsirmCurves,
    fitted: curvesOf,
    options: { score: scoreOptions },
  }),
});
