import type { Figure } from "@thetakit/core";
import { type Draws, elementChains, summarizeTrace } from "@thetakit/posterior";
import type { IdealData } from "../data.js";
import { percent } from "../outputs/summary.js";

const MOST_POINTS = 500;

export interface TraceRequest {
  people: readonly number[];
  /** From 0. */
  axes: readonly number[];
  level: number;
  span: number;
  separate: boolean;
}

/** The first chain's draws of one coordinate, thinned to what a figure can show. */
function thinned(draws: Draws, element: number): { stride: number; values: Float64Array } {
  const stride = Math.ceil(draws.length / MOST_POINTS);
  return { stride, values: elementChains(draws, "position", element)[0].filter((_, draw) => draw % stride === 0) };
}

function traces(draws: Draws, { dims, responses }: IdealData, { people, axes, level, span }: TraceRequest): Figure {
  const rows = people.flatMap((person) => {
    const { stride, values } = thinned(draws, person * dims + axes[0]);
    const { runningMean, loess, mean, lower, upper } = summarizeTrace(values, { level, span });
    const panel = responses.people[person];
    const lines = Object.entries({ draws: values, "running mean": runningMean, loess }).flatMap(([group, line]) =>
      Array.from(line, (y, place) => ({ x: 1 + place * stride, y, group, panel })),
    );
    return [...lines, ...[1, draws.length].map((x) => ({ x, y: mean, lower, upper, group: "mean", panel }))];
  });
  return {
    kind: "lines",
    name: "position-traces",
    title: "Traces of the first chain",
    freeScales: true,
    caption: `The running mean and the smooth should settle on the mean. The band is this chain's ${percent(level)} equal-tailed interval.`,
    xLabel: "Draw",
    yLabel: dims > 1 ? `Dimension ${axes[0] + 1}` : "Ideal point",
    rows,
  };
}

function paths(draws: Draws, { dims, responses }: IdealData, { people, axes, separate }: TraceRequest): Figure {
  const lines = people.map((person) => {
    const [across, up] = axes.map((axis) => thinned(draws, person * dims + axis).values);
    const group = responses.people[person];
    return Array.from(across, (x, place) => ({ x, y: up[place], group, ...(separate && { panel: group }) }));
  });
  return {
    kind: "lines",
    name: "position-paths",
    title: "Paths of the first chain",
    caption: "Points mark each legislator's first and last draw.",
    xLabel: `Dimension ${axes[0] + 1}`,
    yLabel: `Dimension ${axes[1] + 1}`,
    rows: lines.flat(),
    points: lines.flatMap((line) => [
      { ...line[0], label: "first" },
      { ...line[line.length - 1], label: "last" },
    ]),
  };
}

export function traceFigures(draws: Draws, data: IdealData, request: TraceRequest): Figure[] {
  return [traces(draws, data, request), ...(request.axes.length > 1 ? [paths(draws, data, request)] : [])];
}
