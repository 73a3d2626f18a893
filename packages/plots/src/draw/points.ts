import * as Plot from "@observablehq/plot";
import { formatNumber } from "../markup.js";
import { FAINT, INK } from "./palette.js";
import { axisMargin, extent, type FigureOf, type Panel, panelHeight, within } from "./panel.js";

type Scatter = FigureOf<"points">;
type Range = [number, number];

const SYMBOLS = ["circle", "square", "triangle", "diamond", "cross", "star", "wye"] as const;

/** Two points of a line, far enough apart to cross the frame, which then clips it. */
function across({ xSlope, ySlope, offset }: NonNullable<Scatter["cuts"]>[number], x: Range, y: Range): number[] {
  return Math.abs(ySlope) > Math.abs(xSlope)
    ? x.flatMap((value) => [value, (offset - xSlope * value) / ySlope])
    : y.flatMap((value) => [(offset - ySlope * value) / xSlope, value]);
}

function widen([low, high]: Range, span: number): Range {
  return [(low + high - span) / 2, (low + high + span) / 2];
}

function title({ label, x, y }: Scatter["rows"][number]): string {
  return `${label === undefined ? "" : `${label}: `}${formatNumber(x)}, ${formatNumber(y)}`;
}

export function drawPoints(figure: Scatter, panel: Panel): Plot.PlotOptions {
  const rows = within(figure.rows, panel);
  const scaled = figure.freeScales ? rows : figure.rows;
  let [x, y] = [
    extent(
      scaled.map((row) => row.x),
      0.05,
    ),
    extent(
      scaled.map((row) => row.y),
      0.05,
    ),
  ];
  const margins = { marginLeft: axisMargin(y), marginRight: 14, marginTop: 8, marginBottom: 26 };
  let height = panelHeight(panel);
  if (figure.equalScales) {
    const across = panel.width - margins.marginLeft - margins.marginRight;
    const up = across * Math.max(0.5, Math.min(0.9, (y[1] - y[0]) / (x[1] - x[0])));
    const unit = Math.max((x[1] - x[0]) / across, (y[1] - y[0]) / up);
    [x, y] = [widen(x, unit * across), widen(y, unit * up)];
    height = up + margins.marginTop + margins.marginBottom;
  }
  const { colourOf, groups } = panel.palette;
  const dots = rows.filter(({ text }) => text === undefined);
  const texts = rows.filter(({ text }) => text !== undefined);
  const cuts = (figure.cuts ?? []).map((cut) => across(cut, x, y));
  const isCrowded = dots.length > 500;
  return {
    height,
    ...margins,
    x: { domain: x },
    y: { domain: y },
    symbol: { type: "identity" },
    marks: [
      Plot.frame({ strokeOpacity: 0.25 }),
      figure.cloud?.length
        ? Plot.density(figure.cloud, {
            x: "x",
            y: "y",
            stroke: FAINT,
            strokeWidth: 0.6,
            bandwidth: 12,
            thresholds: 8,
            clip: true,
          })
        : null,
      cuts.length > 0
        ? Plot.link(cuts, {
            x1: "0",
            y1: "1",
            x2: "2",
            y2: "3",
            stroke: FAINT,
            strokeOpacity: Math.max(0.1, Math.min(0.6, 20 / cuts.length)),
            clip: true,
          })
        : null,
      Plot.dot(dots, {
        x: "x",
        y: "y",
        r: isCrowded ? 1.7 : 3.2,
        fill: colourOf,
        fillOpacity: isCrowded || texts.length > 0 ? 0.45 : 0.8,
        // Past a few groups colour alone is hard to follow.
        ...(groups.length > 4 && {
          symbol: ({ group }: { group?: string }) => SYMBOLS[Math.max(0, groups.indexOf(group ?? "")) % SYMBOLS.length],
        }),
        title,
      }),
      Plot.text(texts, {
        x: "x",
        y: "y",
        text: "text",
        fill: (row: { group?: string }) => (row.group === undefined ? INK : colourOf(row)),
        stroke: "white",
        fontWeight: "bold",
        title,
      }),
    ],
  };
}
