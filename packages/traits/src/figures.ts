// The figures of any model of people on one scale.
import type { Figure } from "@thetakit/core";
import {
  describeIntervals,
  type CurveOptions,
  type CurveRow,
  type Fit,
  pointEstimates,
  summarize,
  type SummaryRow,
} from "@thetakit/posterior";
import type { FittedCurves } from "./fitted-curves.js";
import { qualityFigures } from "./quality/figures.js";

const MOST_PANELS = 12;
const MOST_LINES = 60;
const MOST_INTERVALS = 150;
const BINS = 20;

/** What a model shows of itself. */
export interface FigureSource {
  /** The parameters that get a figure of intervals, if the fit has them. */
  intervals: readonly { parameter: string; name: string; title: string }[];
  labelOf(row: SummaryRow): string;
  items: number;
  /** The parameters that `curves` needs. */
  itemParameters: readonly string[];
  curves(options: CurveOptions): CurveRow[];
  /** Names a line among the category curves. Without it, there are none. */
  categoryOf?(row: CurveRow): string;
  /** Leaves out the curves of expected answers, for categories without an order. */
  isUnordered?: boolean;
  /** The names of several traits, in the order of the abilities' index. */
  scales?: readonly string[];
  /** Gives the figures of observed against expected answers, and of people beside items. */
  fitted?(): FittedCurves;
}

function has({ draws, estimates }: Fit, name: string): boolean {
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

function intervals(
  fit: Fit,
  source: FigureSource,
  { parameter, name, title }: FigureSource["intervals"][number],
): Figure {
  const all = summarize(fit, parameter, { diagnostics: false }).sort(
    (first, second) => first.estimate - second.estimate,
  );
  const rows = spread(all, MOST_INTERVALS).map((row) => ({
    label: source.labelOf(row),
    estimate: row.estimate,
    lower: row.lower,
    upper: row.upper,
  }));
  const caption = `Estimates with ${describeIntervals(fit, parameter)}.${sampleNote(rows.length, all.length)}`;
  return { kind: "intervals", name, title, caption, xLabel: title, yLabel: "", rows };
}

function curveFigures(source: FigureSource): Figure[] {
  const items = Array.from({ length: source.items }, (_, item) => item);
  const frame = { kind: "lines", xLabel: "Ability" } as const;
  const grid = { points: 41, maxDraws: 50 };
  const categories = (): Figure => ({
    ...frame,
    name: "category-curves",
    title: "Category curves",
    caption: `The probability of each answer, by item.${sampleNote(MOST_PANELS, items.length)}`,
    yLabel: "Probability",
    rows: source.curves({ items: spread(items, MOST_PANELS), ...grid }).map((row) => ({
      x: row.position,
      y: row.estimate,
      group: source.categoryOf?.(row),
      panel: row.item ?? "",
    })),
  });
  const expected = (): Figure => ({
    ...frame,
    name: "item-curves",
    title: "Item curves",
    caption: `The expected answer, with one line for each item.${sampleNote(MOST_LINES, items.length)}`,
    yLabel: "Expected answer",
    rows: source.curves({ curve: "expected", items: spread(items, MOST_LINES), ...grid }).map((row) => ({
      x: row.position,
      y: row.estimate,
      label: row.item ?? "",
    })),
  });
  return [
    ...(source.categoryOf ? [categories()] : []),
    ...(source.isUnordered ? [] : [expected()]),
    {
      ...frame,
      name: "test-information",
      title: "Test information",
      caption: "Where the items together measure best. An ability's standard error is about one over its square root.",
      yLabel: "Information",
      rows: source
        .curves({ curve: "test-information", ...grid, maxDraws: 20 })
        .map((row) => ({ x: row.position, y: row.estimate, ...(row.item !== null && { group: row.item }) })),
    },
  ];
}

function abilityHistogram(fit: Fit, scales: readonly (string | undefined)[] = [undefined]): Figure {
  const abilities = pointEstimates(fit, "ability");
  const sorted = abilities.toSorted();
  // The bars' centres label the axis, so they are round numbers.
  const width = Number(((sorted[sorted.length - 1] - sorted[0]) / BINS).toPrecision(1)) || 1;
  const [first, last] = [sorted[0], sorted[sorted.length - 1]].map((ability) => Math.round(ability / width));
  const rows = scales.map((panel) =>
    Array.from({ length: last - first + 1 }, (_, bin) => ({
      x: (first + bin) * width,
      y: 0,
      ...(panel !== undefined && { panel }),
    })),
  );
  abilities.forEach((ability, at) => rows[at % scales.length][Math.round(ability / width) - first].y++);
  return {
    kind: "bars",
    name: "abilities",
    title: "Estimated abilities",
    xLabel: "Ability",
    yLabel: "People",
    rows: rows.flat(),
  };
}

/** Intervals, curves, information and the spread of abilities, as far as the kept parameters allow. */
export function scaleFigures(fit: Fit, source: FigureSource): Figure[] {
  const hasItems = source.itemParameters.every((name) => has(fit, name));
  return [
    ...source.intervals.filter(({ parameter }) => has(fit, parameter)).map((entry) => intervals(fit, source, entry)),
    ...(hasItems ? curveFigures(source) : []),
    ...(hasItems && has(fit, "ability") ? [abilityHistogram(fit, source.scales)] : []),
    ...(hasItems && source.fitted ? qualityFigures(source.fitted()) : []),
  ];
}
