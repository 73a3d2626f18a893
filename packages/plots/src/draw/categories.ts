// The figures whose horizontal axis is a list: bars, boxes and heatmaps.
import * as Plot from "@observablehq/plot";
import { formatNumber } from "../markup.js";
import { ACCENT, distinct, FAINT, INK } from "./palette.js";
import {
  axisMargin,
  extent,
  type FigureOf,
  FONT_SIZE,
  type Panel,
  panelHeight,
  shorten,
  widest,
  within,
} from "./panel.js";

const LONGEST_NAME = 130;

function everyNth(names: string[], room: number, each: number): string[] {
  const stride = Math.ceil((names.length * each) / room);
  return names.filter((_, place) => place % stride === 0);
}

/** Names that do not fit side by side are turned upright, or thinned if they are numbers or too many even so. */
function listAxis(names: string[], room: number): { x: Plot.ScaleOptions; marginBottom: number } {
  const width = Math.min(LONGEST_NAME, widest(names));
  const isTurned = names.length * (width + 6) > room && names.some((name) => Number.isNaN(Number(name)));
  return {
    marginBottom: isTurned ? width + 16 : 26,
    x: {
      type: "band",
      domain: names,
      ticks: everyNth(names, room, isTurned ? FONT_SIZE : width + 6),
      tickFormat: (name: string) => shorten(name, LONGEST_NAME),
      tickRotate: isTurned ? -90 : 0,
    },
  };
}

export function drawBars(figure: FigureOf<"bars">, panel: Panel): Plot.PlotOptions {
  const rows = within(figure.rows, panel);
  const curve = figure.curve ?? [];
  const scaled = figure.freeScales ? rows : figure.rows;
  const heights = [
    ...scaled.flatMap(({ y, base = 0 }) => [y, base]),
    ...curve.map(({ y }) => y),
    ...(figure.horizontalRules ?? []),
  ];
  const domain = extent([0, ...heights]);
  const marginLeft = axisMargin(domain);
  const nameOf = ({ x }: { x: string | number }): string =>
    typeof x === "number" ? String(Number(x.toPrecision(6))) : x;
  const names = distinct([...scaled, ...curve].map(nameOf));
  const { x, marginBottom } = listAxis(names, panel.width - marginLeft - 14);
  // Groups that share a place stand side by side in it.
  const isShared = distinct(rows.map(nameOf)).length < rows.length;
  const lanes = isShared ? panel.palette.groups : [undefined];
  const laneWidth = (0.9 * (panel.width - marginLeft - 14)) / (names.length + 0.1) / lanes.length;
  const bars = lanes.map((group, lane) =>
    Plot.barY(isShared ? rows.filter((row) => row.group === group) : rows, {
      x: nameOf,
      y1: ({ base = 0 }: { base?: number }) => base,
      y2: "y",
      fill: panel.palette.colourOf,
      fillOpacity: 0.85,
      insetLeft: lane * laneWidth,
      insetRight: (lanes.length - 1 - lane) * laneWidth,
      title: (row: (typeof rows)[number]) => `${row.label ?? nameOf(row)}: ${formatNumber(row.y)}`,
    }),
  );
  return {
    height: panelHeight(panel) + marginBottom - 26,
    marginLeft,
    marginBottom,
    x,
    y: { domain, grid: true, nice: true },
    marks: [
      ...bars,
      Plot.ruleY([0], { stroke: INK }),
      Plot.ruleY(figure.horizontalRules ?? [], { stroke: INK, strokeDasharray: "4 3" }),
      Plot.line(curve, { x: nameOf, y: "y", stroke: ACCENT, marker: "circle" }),
    ],
  };
}

export function drawBoxes({ rows }: FigureOf<"boxes">, panel: Panel): Plot.PlotOptions {
  const domain = extent(
    rows.flatMap(({ lower, upper, observed }) => [lower, upper, observed]),
    0.03,
  );
  const marginLeft = axisMargin(domain);
  const room = panel.width - marginLeft - 14;
  const { x, marginBottom } = listAxis(distinct(rows.map(({ label }) => label)), room);
  const colour = panel.palette.colourOf({});
  return {
    height: panelHeight(panel) + marginBottom - 26,
    marginLeft,
    marginBottom,
    x: { ...x, padding: 0.3 },
    y: { domain, grid: true },
    marks: [
      Plot.ruleX(rows, { x: "label", y1: "lower", y2: "upper", stroke: FAINT }),
      Plot.barY(rows, {
        x: "label",
        y1: "firstQuartile",
        y2: "thirdQuartile",
        fill: "#cce3f0",
        stroke: colour,
        title: "label",
      }),
      Plot.tickY(rows, { x: "label", y: "median", stroke: colour, strokeWidth: 2 }),
      Plot.dot(
        rows.filter(({ observed }) => observed !== undefined),
        { x: "label", y: "observed", fill: ACCENT, r: Math.max(1.5, Math.min(3.5, room / rows.length / 3)) },
      ),
    ],
  };
}

/** From white to dark blue, which orders by lightness alone. */
export function shade(share: number): string {
  const mix = (light: number, dark: number): number => Math.round(light + (dark - light) * share);
  return `rgb(${mix(247, 8)},${mix(251, 58)},${mix(255, 125)})`;
}

export function drawHeatmap({ rows }: FigureOf<"heatmap">, panel: Panel): Plot.PlotOptions {
  const [low, high] = extent(rows.map(({ value }) => value));
  const names = distinct(rows.map(({ y }) => y));
  const room = Math.min(0.3 * panel.width, LONGEST_NAME, widest(names));
  const { x, marginBottom } = listAxis(distinct(rows.map((row) => row.x)), panel.width - room - 26);
  const height = Math.min(28 * names.length, Math.max(200, 0.8 * panel.width));
  type Cell = (typeof rows)[number];
  return {
    height: height + marginBottom + 8,
    marginLeft: room + 12,
    marginBottom,
    x: { ...x, padding: 0, round: false },
    y: {
      type: "band",
      domain: names,
      padding: 0,
      round: false,
      ticks: everyNth(names, height, FONT_SIZE),
      tickFormat: (name: string) => shorten(name, room),
    },
    marks: [
      Plot.cell(
        rows.filter(({ value }) => Number.isFinite(value)),
        {
          x: "x",
          y: "y",
          inset: 0,
          shapeRendering: "crispEdges",
          fill: ({ value }: Cell) => shade((value - low) / (high - low)),
          ...(rows.length <= 2000 && { title: (cell: Cell) => `${cell.y}, ${cell.x}: ${formatNumber(cell.value)}` }),
        },
      ),
      Plot.frame({ strokeOpacity: 0.25 }),
    ],
  };
}
