// What a fit says of groups, covariates and scales.
import { type Figure, type Table, toTable } from "@thetakit/core";
import type { Journal } from "@thetakit/mcmc";
import { checkFit, pointEstimates, summarize } from "@thetakit/posterior";
import { loadValues, type Problem } from "../design.js";
import { analyzeDif } from "../dif/analysis.js";
import type { DifOptions } from "../dif/options.js";
import { difFigure, type DifRow, difRows, groupCurvesFigure } from "../dif/results.js";
import { designOfFit, type FamilySource, type ItemFit, type ItemParameter } from "../fit.js";
import { sourcesOf } from "../population/items.js";
import { UNSPOKEN } from "../population/read.js";

function problemOf(model: FamilySource, fit: ItemFit): Problem {
  const { data, options } = checkFit(fit, [model.name], model.package);
  return { families: model.families, data, options };
}

/** One row for each effect, group mean, group SD and correlation. It is empty where people are one crowd. */
export function populationTable(model: FamilySource, fit: ItemFit): Table {
  const { scales } = fit.data.population ?? {};
  const free = fit.data.population ? designOfFit(model, fit).population.free : [];
  const rows = [...new Set(free.map(({ name }) => name))].flatMap((name) =>
    summarize(fit, name as ItemParameter, { diagnostics: false }),
  );
  return toTable(
    rows.map(({ parameter, label, index, estimate, sd, lower, upper }) => {
      const scale = scales && { scale: index === null ? null : scales.labels[index - 1] };
      return { parameter, label, ...scale, estimate, sd, lower, upper };
    }),
  );
}

/**
 * Tests each item for differential functioning between the groups of a column of the people's details. `journal` hears
 * of the anchors, of people who were left out, and of doubts.
 */
export function itemDif(
  model: FamilySource,
  fit: ItemFit,
  options?: DifOptions,
  journal: Journal = UNSPOKEN,
): DifRow[] {
  return difRows(analyzeDif(problemOf(model, fit), options, journal));
}

/** Curves by group: those of the tests if `by` asks for them, and else those of the items that the fit let differ. */
export function groupFigures(model: FamilySource, fit: ItemFit, options: DifOptions | undefined): Figure[] {
  if (options?.by !== undefined) return [difFigure(analyzeDif(problemOf(model, fit), options, UNSPOKEN))];
  const { observed, lowestCodes, population: { groups, differing } = {} } = fit.data;
  if (!groups || !differing || fit.run.keep) return [];
  const design = designOfFit(model, fit);
  loadValues(design, Object.fromEntries(Object.keys(design.shapes).map((name) => [name, pointEstimates(fit, name)])));
  const curves = sourcesOf(fit.data).flatMap(({ item, group }, place) =>
    group < 0
      ? []
      : {
          panel: observed.items[item],
          group: `${groups.column} ${groups.labels[group]}`,
          item: design.items[place],
          lowestCode: lowestCodes[item],
        },
  );
  return [groupCurvesFigure(curves, `The items that were let differ by "${groups.column}".`)];
}
