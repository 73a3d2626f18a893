import { option, parseOptions, type Warning } from "@thetakit/core";
import { type InformationCriterion, progressOption, type ProgressOptions, standardErrorOfSum } from "./criterion.js";
import { readEntries, warnOfUnconverged } from "./entries.js";
import type { Fit } from "./fit.js";
import {
  checkPointwise,
  groupedLogLikelihood,
  type PointwiseModel,
  type PointwiseOptions,
  pointwiseOptions,
} from "./log-likelihood.js";
import { loo } from "./loo.js";
import { matchCells, matchPeriods, type NamedCells, namedCells } from "./match-cells.js";
import { groupCells, type ObservationUnit } from "./observations.js";
import { waic } from "./waic.js";

export type CriterionName = "waic" | "loo";

export interface ComparisonEntry {
  /** What the table and messages call this fit. */
  name: string;
  model: PointwiseModel;
  fit: Fit;
}

export interface CompareOptions extends PointwiseOptions, ProgressOptions {
  /** One or both. Default `waic`, which is the quicker. */
  criterion?: CriterionName | readonly CriterionName[];
  /** Compares on the cells that all fits share, where otherwise fits of different cells are refused. */
  common?: boolean;
}

export interface ComparisonRow {
  criterion: CriterionName;
  name: string;
  model: string;
  /** On the deviance scale, as are the next three: lower is better. */
  estimate: number;
  standardError: number;
  /** From the best fit, so never negative. */
  difference: number;
  /** From the paired differences of the observations. */
  differenceStandardError: number;
  elpd: number;
  effectiveParameters: number;
  /** How many observations fail the criterion's own check. */
  unreliable: number;
}

export interface Comparison {
  /** Criterion by criterion, the best fit first. */
  rows: ComparisonRow[];
  by: ObservationUnit;
  observations: number;
  cells: number;
  notes: string[];
  warnings: Warning[];
}

const CRITERIA = { waic, loo };

const compareOptions = {
  ...pointwiseOptions,
  criterion: option.custom<CriterionName | readonly CriterionName[]>("The criteria to compare by.", {
    expects: '"waic", "loo" or a list of them',
    accepts: (value) => [value].flat().length > 0 && [value].flat().every((name) => name === "waic" || name === "loo"),
    flag: "texts",
    default: "waic",
  }),
  common: option.boolean("Compare on the shared cells only.", { default: false }),
  onProgress: progressOption,
};

interface Scored {
  entry: ComparisonEntry;
  result: InformationCriterion;
  /** Pointwise, in the order of the first fit. */
  elpd: Float64Array;
}

function rank(criterion: CriterionName, scored: readonly Scored[]): ComparisonRow[] {
  const sorted = [...scored].sort((first, second) => first.result.estimate - second.result.estimate);
  const [best] = sorted;
  return sorted.map(({ entry, result, elpd }, place) => ({
    criterion,
    name: entry.name,
    model: entry.fit.model,
    estimate: result.estimate,
    standardError: result.standardError,
    difference: result.estimate - best.result.estimate,
    differenceStandardError: place === 0 ? 0 : 2 * standardErrorOfSum(elpd.map((value, at) => value - best.elpd[at])),
    elpd: result.elpd,
    effectiveParameters: result.effectiveParameters,
    unreliable: result.unreliable,
  }));
}

function noteLeftOut(fits: readonly NamedCells[], shared: number): string[] {
  const losses = fits.flatMap(({ name, observed }) => {
    const lost = observed.answers.length - shared;
    return lost > 0 ? `${lost} of "${name}"` : [];
  });
  if (losses.length === 0) return [];
  return [
    `Compared on the ${shared} cells that all fits share, leaving out ${losses.join(" and ")}. A fit still learnt from the cells left out, which may favour it.`,
  ];
}

/** Ranks fits of the same data by WAIC or LOO. Cells are matched by label, in any order of rows and columns. */
export function compareFits(entries: readonly ComparisonEntry[], options?: CompareOptions): Comparison {
  const { by, maxDraws, criterion, common, onProgress } = parseOptions(compareOptions, options);
  const fits = readEntries(entries, ({ name, model, fit }) => namedCells(name, model, fit, checkPointwise(model, fit)));
  const { cells, notes } = matchCells(fits, { common });
  const periods = by === "person-period" ? matchPeriods(fits) : [];
  const groupings = fits.map(({ observed }, place) => groupCells(observed, by, periods.at(place), cells[place]));
  const observations = groupings[0].keys.person.length;
  const criteria = [...new Set([criterion].flat())];
  const warnings = warnOfUnconverged(entries);

  const rows = criteria.flatMap((name, pass) => {
    const scored = entries.map((entry, place): Scored => {
      const done = pass * entries.length + place;
      const result = CRITERIA[name](groupedLogLikelihood(entry.model, entry.fit, groupings[place], maxDraws), {
        onProgress: (share) => onProgress?.((done + share) / (criteria.length * entries.length)),
      });
      warnings.push(...result.warnings.map(({ code, message }) => ({ code, message: `"${entry.name}": ${message}` })));
      const elpd = new Float64Array(observations);
      cells[place].forEach((cell, at) => {
        elpd[groupings[0].ofCell[cells[0][at]]] = result.pointwise.elpd[groupings[place].ofCell[cell]];
      });
      return { entry, result, elpd };
    });
    return rank(name, scored);
  });
  return {
    rows,
    by,
    observations,
    cells: cells[0].length,
    notes: [...noteLeftOut(fits, cells[0].length), ...notes],
    warnings,
  };
}
