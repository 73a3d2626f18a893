import {
  type Figure,
  findLabel,
  type GivenOptions,
  levelOption,
  option,
  parseOptions,
  ThetakitError,
} from "@thetakit/core";
import type { IdealFit } from "../data.js";
import { idealAccuracy } from "../outputs/accuracy.js";
import { droppedLabels } from "../prior.js";
import { discarding, discardOption, has, pointValues, requireDraws, requireParameters } from "../outputs/results.js";
import { type IdealSummary, intervalsOf, positionRows } from "../outputs/summary.js";
import { traceFigures } from "./traces.js";

export const figureOptions = {
  level: levelOption,
  discard: discardOption,
  axes: option.numbers("One or two dimensions to show, counted from 1 as in tables. Default: the first ones.", {
    min: 1,
  }),
  cuts: option.boolean("Draw each vote's cutting line. Default: where a fit of two dimensions has its items."),
  trace: option.references("The legislators whose traces are shown. Default: the two extremes and the median."),
  span: option.number("The share of a trace in each local fit of its smooth.", { above: 0, below: 1, default: 0.25 }),
  separate: option.boolean("Give each legislator's path in the plane a panel of its own.", { default: false }),
};

export type IdealFigureOptions = GivenOptions<typeof figureOptions>;

/** The rows of each dimension. */
type Positions = IdealSummary["people"][];

const nameOf = (axis: number, dims: number): string => (dims > 1 ? `Dimension ${axis + 1}` : "Ideal point");
const markOf = ({ label, party }: Positions[number][number]): { label: string; group?: string } =>
  party === null ? { label } : { label, group: party };

function checkAxes(given: readonly number[] | undefined, dims: number): number[] {
  const axes = given ?? [1, 2].slice(0, dims);
  const isUsable = axes.every((axis) => Number.isInteger(axis) && axis <= dims) && axes[0] !== axes[1];
  if (isUsable && axes.length <= 2) return axes.map((axis) => axis - 1);
  throw new ThetakitError(
    "invalid-option",
    `Option "axes" is [${axes.join(", ")}]. Give one or two different dimensions from 1 to ${dims}.`,
  );
}

function intervals(positions: Positions, axis: number, kind: string): Figure {
  return {
    kind: "intervals",
    name: positions.length > 1 ? `positions-${axis + 1}` : "positions",
    title: positions.length > 1 ? `Ideal points on dimension ${axis + 1}` : "Ideal points",
    caption: `Estimates with ${kind}.`,
    xLabel: nameOf(axis, positions.length),
    yLabel: "Legislator",
    rows: positions[axis]
      .map((row) => ({ ...markOf(row), estimate: row.estimate, lower: row.lower, upper: row.upper }))
      .sort((left, right) => left.estimate - right.estimate),
  };
}

function cuttingLines(fit: IdealFit, [across, up]: number[]): { xSlope: number; ySlope: number; offset: number }[] {
  requireParameters(fit);
  const { discrimination, difficulty } = pointValues(fit);
  return Array.from(difficulty, (offset, item) => ({
    xSlope: discrimination[2 * item + across],
    ySlope: discrimination[2 * item + up],
    offset,
  }));
}

function plane(fit: IdealFit, positions: Positions, axes: number[], cuts: boolean): Figure {
  return {
    kind: "points",
    name: "plane",
    title: "Ideal points in the plane",
    ...(cuts && {
      caption: "Each line divides one vote's predicted yeas from its nays.",
      cuts: cuttingLines(fit, axes),
    }),
    xLabel: nameOf(axes[0], 2),
    yLabel: nameOf(axes[1], 2),
    rows: positions[axes[0]].map((row, person) => ({
      ...markOf(row),
      x: row.estimate,
      y: positions[axes[1]][person].estimate,
    })),
    equalScales: true,
  };
}

function pairs(positions: Positions): Figure {
  const rows = positions.flatMap((upward, up) =>
    positions.slice(0, up).flatMap((sideways, across) =>
      sideways.map((row, person) => ({
        ...markOf(row),
        x: row.estimate,
        y: upward[person].estimate,
        panel: `${up + 1} against ${across + 1}`,
      })),
    ),
  );
  return {
    kind: "points",
    name: "pairs",
    title: "Every pair of dimensions",
    xLabel: "Earlier dimension",
    yLabel: "Later dimension",
    rows,
  };
}

/** A fixed spread within ±0.25, so that equal percentages do not hide each other. */
const jitter = (place: number, step: number): number => (((place * step) % 1) - 0.5) / 2;

function accuracy(fit: IdealFit, positions: Positions): Figure[] {
  const { people, items } = idealAccuracy(fit, { atMeans: true });
  const byPerson = positions.flatMap((rows, axis) =>
    rows.map((row, person) => ({
      ...markOf(row),
      x: row.estimate,
      y: people[person].percentCorrect,
      ...(positions.length > 1 && { panel: nameOf(axis, positions.length) }),
    })),
  );
  const byItem = items.map(({ label, percentMinority, percentCorrect }, item) => ({
    label,
    x: percentMinority + jitter(item, 0.7548776662),
    y: percentCorrect + jitter(item, 0.569840291),
  }));
  const common = { kind: "points", yLabel: "Percent predicted" } as const;
  const isDrawn = ({ y }: { y: number }): boolean => Number.isFinite(y);
  return [
    {
      ...common,
      name: "person-accuracy",
      title: "Votes predicted, by legislator",
      caption: "At the point estimates.",
      xLabel: "Ideal point",
      rows: byPerson.filter(isDrawn),
    },
    {
      ...common,
      name: "item-accuracy",
      title: "Votes predicted, by roll call",
      caption: "At the point estimates. Points are jittered slightly.",
      xLabel: "Percent on the losing side",
      rows: byItem.filter(isDrawn),
    },
  ];
}

function typicalPeople(rows: Positions[number]): number[] {
  const order = [...rows.keys()].sort((left, right) => rows[left].estimate - rows[right].estimate);
  return [...new Set([order[0], order[order.length >> 1], order[order.length - 1]])];
}

/** The figures of a fit as plain data, for `@thetakit/plots`. */
export function idealFigures(source: IdealFit, options?: IdealFigureOptions): Figure[] {
  const { level, discard, cuts, trace, span, separate, ...settings } = parseOptions(figureOptions, options);
  const fit = discarding(source, discard);
  const { dims, responses } = fit.data;
  const axes = checkAxes(settings.axes, dims);
  if (cuts && (dims !== 2 || axes.length !== 2)) {
    throw new ThetakitError(
      "invalid-option",
      `Cutting lines need a fit and a figure of two dimensions. Leave out "cuts".`,
    );
  }
  const rows = positionRows(fit, level);
  if (rows.length === 0) return [];
  const positions = Array.from({ length: dims }, (_, axis) => rows.filter((_row, element) => element % dims === axis));
  const named = trace?.map((name) => findLabel(responses.people, name, "trace", droppedLabels(responses, "people")));
  const request = { people: named ?? typicalPeople(positions[axes[0]]), axes, level, span, separate };
  return [
    ...(dims > 2 ? [pairs(positions)] : []),
    ...(axes.length > 1
      ? [plane(fit, positions, axes, cuts ?? (dims === 2 && has(fit, "discrimination", "difficulty")))]
      : []),
    ...axes.map((axis) => intervals(positions, axis, intervalsOf(fit, "position", level))),
    ...(has(fit, "discrimination", "difficulty") ? accuracy(fit, positions) : []),
    ...((fit.draws ?? trace) ? traceFigures(requireDraws(fit, "A trace"), fit.data, request) : []),
  ];
}
