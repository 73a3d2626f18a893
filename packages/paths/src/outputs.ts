import { type Figure, levelOption, option, parseOptions, toTable } from "@thetakit/core";
import type { Output } from "@thetakit/mcmc";
import {
  type Fit,
  pointwiseLogLikelihood,
  type PointwiseModel,
  summarize,
  summarizeRanks,
  waic,
} from "@thetakit/posterior";
import { curveOutputs, itemFitByCurves, tabulateCurves } from "@thetakit/traits";
import { curvesOfVotes } from "./curves.js";
import { predictVotes } from "./predict.js";
import type { PathData } from "./prepare.js";
import { pointwiseVotes, type VoteLikelihood } from "./votes.js";

const waicOptions = { maxDraws: option.integer("Use at most so many draws, evenly spaced.", { min: 2 }) };
const rankOptions = { level: levelOption };

/** One period's share of the blocked WAIC. `period` is null in a static model. */
export interface WaicRow {
  period: number | null;
  /** On the deviance scale: lower is better. */
  waic: number;
  effectiveParameters: number;
  /** The people who voted in the period. */
  blocks: number;
}

/** WAIC whose observations are one person's votes in one period, summed by rising period. */
export function waicByPeriod(
  fit: Fit<PathData>,
  likelihood: VoteLikelihood,
  options?: { maxDraws?: number },
): WaicRow[] {
  const model: PointwiseModel = { name: fit.model, pointwise: () => pointwiseVotes(fit.data, likelihood) };
  const by = fit.data.periods ? "person-period" : "person";
  const { pointwise } = waic(pointwiseLogLikelihood(model, fit, { by, ...parseOptions(waicOptions, options) }));
  const rows = new Map<number | null, WaicRow>();
  pointwise.elpd.forEach((elpd, block) => {
    const period = pointwise.period?.[block] ?? null;
    const row = rows.get(period) ?? { period, waic: 0, effectiveParameters: 0, blocks: 0 };
    row.waic -= 2 * elpd;
    row.effectiveParameters += pointwise.effectiveParameters[block];
    row.blocks++;
    rows.set(period, row);
  });
  return [...rows.values()].sort((first, second) => (first.period ?? 0) - (second.period ?? 0));
}

/** The tables that every model of votes and paths offers. */
export function pathOutputs(likelihood: VoteLikelihood): Record<string, Output<Fit<PathData>>> {
  return {
    ...curveOutputs<Fit<PathData>>({
      predict: (fit, options) => predictVotes(fit, likelihood, options),
      curves: (fit, options) => tabulateCurves(curvesOfVotes(fit, likelihood), options, { onlyYes: true }),
      itemFit: (fit, options) => itemFitByCurves(curvesOfVotes(fit, likelihood), options),
      fitted: (fit) => curvesOfVotes(fit, likelihood),
    }),
    ranks: {
      description: "Each person's rank from the lowest position, with an equal-tailed interval, within any period.",
      options: rankOptions,
      table: (fit, { options }) => {
        const rows = summarizeRanks(fit, "position", { ...parseOptions(rankOptions, options), details: true });
        return toTable(rows.map(({ details, ...row }) => ({ ...row, ...details, ...row })));
      },
    },
    waic: {
      description: "WAIC with one person in one period as the observation, by period.",
      options: waicOptions,
      table: (fit, { options }) => toTable(waicByPeriod(fit, likelihood, options)),
    },
  };
}

/** Bands hide each other beyond so many paths. */
const MOST_BANDS = 15;

/** Each person's path through time or, in a static model, their interval. Empty if positions were not kept. */
export function positionFigures(fit: Fit<PathData>): Figure[] {
  if (!fit.draws || !Object.hasOwn(fit.draws.parameters, "position")) return [];
  const summary = summarize(fit, "position", { diagnostics: false });
  if (!fit.data.periods) {
    const rows = summary.map(({ label, estimate, lower, upper }) => ({ label: label ?? "", estimate, lower, upper }));
    const caption = "Posterior means with 95% equal-tailed intervals.";
    return [
      { kind: "intervals", name: "positions", title: "Positions", caption, xLabel: "Position", yLabel: "", rows },
    ];
  }
  const banded = fit.data.responses.people.length <= MOST_BANDS;
  const rows = summary.map(({ label, index, estimate, lower, upper }) => ({
    x: index ?? 0,
    y: estimate,
    label: label ?? "",
    ...(banded && { group: label ?? "", lower, upper }),
  }));
  const caption = `One line per person: the posterior mean in each period${banded ? ", with its 95% equal-tailed interval" : ""}.`;
  return [
    { kind: "lines", name: "paths", title: "Positions over time", caption, xLabel: "Period", yLabel: "Position", rows },
  ];
}
