import type { Figure } from "@thetakit/core";
import { summarize } from "@thetakit/posterior";
import { ggumCurves, ggumObservedCurves } from "./curves.js";
import type { GgumFit } from "./design.js";
import { pointEstimates } from "./items.js";

const MOST_PANELS = 24;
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
    caption: "Estimates with 95% intervals.",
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

function curves(fit: GgumFit): Figure[] {
  const labels = fit.data.responses.items;
  const shown = new Set(labels.slice(0, MOST_PANELS));
  const cut = labels.length > MOST_PANELS ? ` The first ${MOST_PANELS} items are shown.` : "";
  const { categories, items } = ggumCurves(fit, { points: 49, items: [...shown] });
  const { test } = ggumCurves(fit, { points: 81 });
  const observed = isKept(fit, "position")
    ? ggumObservedCurves(fit, { itemPoints: 33, testPoints: 33 })
    : { items: [], test: [] };
  // A bin starts at its position, and its dot belongs in its middle.
  const half = observed.test.length > 0 ? (observed.test[1].position - observed.test[0].position) / 2 : 0;
  const frame = { kind: "lines", xLabel: "Position" } as const;
  const dots = "Dots are the mean answers of the people placed there.";
  return [
    {
      ...frame,
      name: "category-curves",
      title: "The probability of each answer",
      caption: `Agreement peaks at the item's location.${cut}`,
      yLabel: "Probability",
      rows: categories.map(({ item, category, position, probability }) => ({
        x: position,
        y: probability,
        group: String(category),
        panel: item,
      })),
    },
    {
      ...frame,
      name: "item-curves",
      title: "Expected and observed answers",
      caption: dots + cut,
      yLabel: "Answer",
      rows: items.map(({ item, position, expected }) => ({ x: position, y: expected, panel: item })),
      points: observed.items
        .filter((bin) => bin.people > 0 && shown.has(bin.item))
        .map((bin) => ({ x: bin.position + half, y: bin.observed, panel: bin.item })),
    },
    {
      ...frame,
      name: "test-curve",
      title: "Expected and observed total",
      caption: `${dots} A missing answer counts as the lowest.`,
      yLabel: "Total",
      rows: test.map(({ position, expected }) => ({ x: position, y: expected })),
      points: observed.test.filter((bin) => bin.people > 0).map((bin) => ({ x: bin.position + half, y: bin.observed })),
    },
    {
      ...frame,
      name: "item-information",
      title: "Item information",
      caption: `An item tells most on its two flanks, and nothing at its own location.${cut}`,
      yLabel: "Information",
      rows: items.map(({ item, position, information }) => ({ x: position, y: information, panel: item })),
    },
    {
      ...frame,
      name: "test-information",
      title: "Test information",
      yLabel: "Information",
      rows: test.map(({ position, information }) => ({ x: position, y: information })),
    },
  ];
}

/** Those that the kept parameters allow. */
export function figures(fit: GgumFit): Figure[] {
  const hasItems = ["location", "threshold", ...(fit.data.shared ? [] : ["discrimination"])].every((name) =>
    isKept(fit, name),
  );
  return [
    ...(isKept(fit, "position") ? [people(fit)] : []),
    ...(isKept(fit, "location") ? [intervals(fit, "location", "Where the items stand", "Item")] : []),
    ...(hasItems ? curves(fit) : []),
  ];
}
