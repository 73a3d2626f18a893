import { type Figure, type GivenOptions, parseOptions } from "@thetakit/core";
import { describeIntervals, checkFit, pointEstimates, summarize } from "@thetakit/posterior";
import { curveFigures, figureOptions } from "./curves.js";
import type { GgumFit } from "../data.js";
import { type GgumSource, isFit, MODEL_NAMES } from "../outputs/items.js";
import { PACKAGE } from "../package.js";

export type GgumFigureOptions = GivenOptions<typeof figureOptions>;

const MOST_INTERVALS = 150;

const isKept = ({ draws }: GgumFit, name: string): boolean => !draws || Object.hasOwn(draws.parameters, name);

function intervals(fit: GgumFit, parameter: string, title: string, yLabel: string): Figure {
  const rows = summarize(fit, parameter, { diagnostics: false }).map(({ label, estimate, lower, upper }) => ({
    label: label ?? "",
    estimate,
    lower: Number.isNaN(lower) ? estimate : lower,
    upper: Number.isNaN(upper) ? estimate : upper,
  }));
  return {
    kind: "intervals",
    name: `${parameter}s`,
    title,
    caption: `Estimates with ${describeIntervals(fit, parameter)}.`,
    xLabel: "Position",
    yLabel,
    rows,
  };
}

function people(fit: GgumFit): Figure {
  if (fit.data.responses.people.length <= MOST_INTERVALS)
    return intervals(fit, "position", "Where the people stand", "Person");
  const counts = new Map<number, number>();
  for (const position of pointEstimates(fit, "position")) {
    const bin = Math.round(4 * position) / 4;
    counts.set(bin, (counts.get(bin) ?? 0) + 1);
  }
  const rows = [...counts].sort(([left], [right]) => left - right).map(([x, y]) => ({ x, y }));
  return {
    kind: "bars",
    name: "positions",
    title: "Where the people stand",
    xLabel: "Position",
    yLabel: "People",
    rows,
  };
}

/** Figures as plain data, for `@thetakit/plots`: those that a fit's kept parameters allow, or the curves of given items. */
export function ggumFigures(source: GgumSource, options?: GgumFigureOptions): Figure[] {
  const settings = parseOptions(figureOptions, options);
  if (!isFit(source)) return curveFigures(source, undefined, settings);
  const fit = checkFit(source, MODEL_NAMES, PACKAGE);
  const hasItems = ["location", "threshold", ...(fit.data.shared ? [] : ["discrimination"])].every((name) =>
    isKept(fit, name),
  );
  return [
    ...(isKept(fit, "position") ? [people(fit)] : []),
    ...(isKept(fit, "location") ? [intervals(fit, "location", "Where the items stand", "Item")] : []),
    ...(hasItems ? curveFigures(fit, isKept(fit, "position") ? fit : undefined, settings) : []),
  ];
}
