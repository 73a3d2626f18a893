import type { Figure } from "@thetakit/core";
import { summarize } from "@thetakit/posterior";
import { raschCurves } from "./curves.js";
import type { Design } from "./design.js";
import { designOfFit, meanParameters, type RaschFit } from "./fit.js";
import { locationName, shapesOf } from "./parameters.js";

const MOST_PANELS = 12;
const MOST_LINES = 60;
const MOST_INTERVALS = 150;
const BINS = 20;

function has({ draws, estimates }: RaschFit, name: string): boolean {
  return Object.hasOwn({ ...draws?.parameters, ...estimates }, name);
}

/** At most `most` entries, evenly spaced. */
function spread<Entry>(entries: readonly Entry[], most: number): Entry[] {
  const count = Math.min(most, entries.length);
  return Array.from(
    { length: count },
    (_, place) => entries[Math.round((place * (entries.length - 1)) / Math.max(1, count - 1))],
  );
}

function sampleNote(shown: number, total: number): string {
  return shown < total ? ` ${shown} of the ${total} are shown.` : "";
}

function intervals(fit: RaschFit, parameter: string, name: string, title: string): Figure[] {
  if (!has(fit, parameter)) return [];
  const all = summarize(fit, parameter, { diagnostics: false }).sort(
    (first, second) => first.estimate - second.estimate,
  );
  const rows = spread(all, MOST_INTERVALS).map(({ label, index, estimate, lower, upper }) => {
    const code = fit.data.lowestCode + (index ?? 0);
    return { label: label ?? `${code - 1} to ${code}`, estimate, lower, upper };
  });
  const caption = `Estimates with 95% intervals.${sampleNote(rows.length, all.length)}`;
  return [{ kind: "intervals", name, title, caption, xLabel: title, yLabel: "", rows }];
}

function curveFigures(fit: RaschFit, design: Design): Figure[] {
  const items = [...fit.data.responses.items.keys()];
  const frame = { kind: "lines", xLabel: "Ability" } as const;
  const grid = { points: 41, maxDraws: 50 };
  const categories = (): Figure => ({
    ...frame,
    name: "category-curves",
    title: "Category curves",
    caption: `The probability of each answer, by item.${sampleNote(MOST_PANELS, items.length)}`,
    yLabel: "Probability",
    rows: raschCurves(fit, { items: spread(items, MOST_PANELS), ...grid }).map((row) => ({
      x: row.position,
      y: row.estimate,
      group: String(row.category),
      panel: row.item ?? "",
    })),
  });
  return [
    ...(design.isRating ? [categories()] : []),
    {
      ...frame,
      name: "item-curves",
      title: "Item curves",
      caption: `The expected answer, with one line for each item.${sampleNote(MOST_LINES, items.length)}`,
      yLabel: "Expected answer",
      rows: raschCurves(fit, { curve: "expected", items: spread(items, MOST_LINES), ...grid }).map((row) => ({
        x: row.position,
        y: row.estimate,
        label: row.item ?? "",
      })),
    },
    {
      ...frame,
      name: "test-information",
      title: "Test information",
      caption: "Where the items together measure best. An ability's standard error is about one over its square root.",
      yLabel: "Information",
      rows: raschCurves(fit, { curve: "test-information", ...grid, maxDraws: 20 }).map((row) => ({
        x: row.position,
        y: row.estimate,
      })),
    },
  ];
}

function abilityHistogram(fit: RaschFit, design: Design): Figure {
  const sorted = meanParameters(design, fit, "all").ability.sort();
  // The bars' centres label the axis, so they are round numbers.
  const width = Number(((sorted[sorted.length - 1] - sorted[0]) / BINS).toPrecision(1)) || 1;
  const bins = Array.from(sorted, (ability) => Math.round(ability / width));
  const rows = Array.from({ length: bins[bins.length - 1] - bins[0] + 1 }, (_, bin) => ({
    x: (bins[0] + bin) * width,
    y: 0,
  }));
  for (const bin of bins) rows[bin - bins[0]].y++;
  return { kind: "bars", name: "abilities", title: "Estimated abilities", xLabel: "Ability", yLabel: "People", rows };
}

/** Those that the kept parameters allow. */
export function figures(fit: RaschFit): Figure[] {
  const design = designOfFit(fit);
  const hasItems = Object.keys(shapesOf(design, fit.data)).every((name) => name === "ability" || has(fit, name));
  return [
    ...(design.isRating
      ? intervals(fit, "centredDifficulty", "difficulty", "Difficulty, centred")
      : intervals(fit, locationName(design), "easiness", "Easiness")),
    ...intervals(fit, "discrimination", "discrimination", "Discrimination"),
    ...intervals(fit, "centredThreshold", "thresholds", "Threshold, centred"),
    ...(hasItems ? curveFigures(fit, design) : []),
    ...(hasItems && has(fit, "ability") ? [abilityHistogram(fit, design)] : []),
  ];
}
