// Figures that belong to no model.
import { type Figure, findColumn, ThetakitError, toTable } from "@thetakit/core";
import { describeIntervals, type Fit, responsesOf, summarize, unlinkedGroups } from "@thetakit/posterior";

/** The first parameter that a summary shows. */
export function mainParameter({ draws, estimates }: Fit): string | undefined {
  return Object.entries({ ...draws?.parameters, ...estimates }).find(([, shape]) => !shape.auxiliary)?.[0];
}

/** A parameter's estimates with their intervals, coloured by a column of details (default `party`). */
export function estimatesFigure(
  fit: Fit,
  options: { parameter?: string; level?: number; colourBy?: string } = {},
): Figure {
  const { parameter = mainParameter(fit) ?? "", level = 0.95, colourBy = "party" } = options;
  const summary = summarize(fit, parameter, { level, details: true, diagnostics: false });
  return {
    kind: "intervals",
    name: "estimates",
    title: `Estimates of ${parameter}`,
    caption: `Lines are ${describeIntervals(fit, parameter, { level })}.`,
    xLabel: parameter,
    yLabel: "",
    rows: summary.map(({ label, index, estimate, lower, upper, details }) => {
      const group = findColumn(toTable([details ?? {}]), colourBy)?.values[0] ?? null;
      const name = [label, index].filter((part) => part !== null).join(", ") || parameter;
      return { label: name, estimate, lower, upper, ...(group !== null && { group: String(group) }) };
    }),
  };
}

const MOST_SEPARATED_GROUPS = 8;

/** Where no item links some groups of people, gives each of the largest its own copy of any figure that ranks people. */
export function separateGroups(fit: Fit, figures: readonly Figure[]): Figure[] {
  const groups = unlinkedGroups(fit);
  if (!groups) return [...figures];
  const numbers = [...new Set(groups.values())];
  const people = new Set(responsesOf(fit.data)?.people);
  return figures.flatMap((figure): Figure[] => {
    if (figure.kind !== "intervals" || !figure.rows.every(({ label }) => people.has(label))) return [figure];
    return numbers.slice(0, MOST_SEPARATED_GROUPS).map((group) => ({
      ...figure,
      name: `${figure.name}-group-${group}`,
      title: `${figure.title}, group ${group} of ${numbers.length}`,
      caption: `${figure.caption ?? ""} No item links this group to the others.`.trim(),
      rows: figure.rows.filter(({ label }) => groups.get(label) === group),
    }));
  });
}

/** A density from `from` to `to`, shaded between `lower` and `upper`, such as a highest-density interval. */
export function densityRegionFigure(
  density: (value: number) => number,
  region: { lower: number; upper: number; from?: number; to?: number; title?: string },
): Figure {
  const { lower, upper, title = "Highest-density region" } = region;
  const { from = lower - (upper - lower) / 3, to = upper + (upper - lower) / 3 } = region;
  if (!(from <= lower && lower < upper && upper <= to && Number.isFinite(to - from))) {
    throw new ThetakitError(
      "invalid-option",
      `The region is ${lower} to ${upper}, within ${from} to ${to}. Give finite limits in rising order.`,
    );
  }
  const grid = Array.from({ length: 301 }, (_, point) => from + (point * (to - from)) / 300);
  const rows = [...grid, lower, upper]
    .sort((one, other) => one - other)
    .map((x) => ({ x, y: density(x), ...(x >= lower && x <= upper && { lower: 0, upper: density(x) }) }));
  return {
    kind: "lines",
    name: "density-region",
    title,
    xLabel: "Value",
    yLabel: "Density",
    verticalRules: [lower, upper],
    rows,
  };
}
