import * as Plot from "@observablehq/plot";
import { describeValue, type Figure, parseOptions, ThetakitError } from "@thetakit/core";
import { drawBars, drawBoxes, drawHeatmap, shade } from "./draw/categories.js";
import { drawIntervals } from "./draw/intervals.js";
import { drawLines } from "./draw/lines.js";
import { distinct, FAINT, MOST_COLOURS, type Palette, paletteOf } from "./draw/palette.js";
import { extent, FONT_SIZE, formatTick, type Panel, shorten } from "./draw/panel.js";
import { drawPoints } from "./draw/points.js";
import { type LegendEntry, Sheet } from "./draw/sheet.js";
import { type PlotOptions, plotOptionSchema } from "./plot-options.js";
import { dropSharedStart } from "./shared-start.js";

const AXIS_TITLE = 18;
const MOST_PANELS = 60;

function draw(figure: Figure, panel: Panel): Plot.PlotOptions {
  switch (figure.kind) {
    case "intervals":
      return drawIntervals(figure, panel);
    case "lines":
      return drawLines(figure, panel);
    case "points":
      return drawPoints(figure, panel);
    case "bars":
      return drawBars(figure, panel);
    case "boxes":
      return drawBoxes(figure, panel);
    case "heatmap":
      return drawHeatmap(figure, panel);
    default:
      throw new ThetakitError(
        "invalid-option",
        `A figure's kind is ${describeValue((figure as Figure).kind)}. Use intervals, lines, points, bars, boxes or heatmap.`,
      );
  }
}

function legendOf(figure: Figure, { groups, colourOf, dashOf }: Palette): LegendEntry[] {
  if (figure.kind === "heatmap") {
    const [low, high] = extent(figure.rows.map(({ value }) => value));
    const steps = [0, 0.25, 0.5, 0.75, 1].map((share) => ({
      text: (low + share * (high - low)).toPrecision(2),
      colour: shade(share),
    }));
    return [{ text: figure.valueLabel }, ...steps];
  }
  const most = figure.kind === "lines" ? MOST_COLOURS : 3 * MOST_COLOURS;
  return groups.length < 2 || groups.length > most
    ? []
    : groups.map((group) => ({
        text: group,
        colour: colourOf({ group }),
        ...(figure.kind === "lines" && { dash: dashOf({ group }) }),
      }));
}

/** Draws one panel at the sheet's present top, and returns its height. */
function placePanel(sheet: Sheet, figure: Figure, panel: Panel, left: number): number {
  const { x, y, ...options } = draw(figure, panel);
  const numeric = { label: null, tickFormat: formatTick };
  const plot = Plot.plot({
    document: sheet.root.ownerDocument,
    width: panel.width,
    marginTop: 8,
    marginRight: 14,
    marginBottom: 26,
    color: { type: "identity" },
    ...options,
    x: { ...numeric, tickSpacing: panel.width < 200 ? 36 : 65, ...x },
    y: { ...numeric, tickSpacing: 38, ...y },
  });
  const named = panel.name === undefined ? 0 : 16;
  if (panel.name !== undefined) {
    const name = shorten(panel.name, panel.width - 30);
    sheet.add(
      "text",
      { x: left + panel.width / 2 + 10, y: sheet.top + 12, "text-anchor": "middle", "font-weight": 600 },
      name,
    );
  }
  // The marks alone are kept: Plot's own root brings a style sheet that would resize it within ours.
  const group = sheet.add("g", {
    transform: `translate(${left},${sheet.top + named})`,
    "text-anchor": "middle",
    "font-size": FONT_SIZE,
  });
  for (const child of Array.from(plot.children)) if (child.localName !== "style") group.appendChild(child);
  return named + (options.height ?? 0);
}

/** Draws a figure as one SVG element. Outside a browser, give a `document` or use `renderSvg` from `/node`. */
export function plotFigure(figure: Figure, options: PlotOptions & { document?: Document } = {}): SVGSVGElement {
  const { document = (globalThis as { document?: Document }).document, ...given } = options;
  const { width, heading, legend, maxLabels, colours, dashes, ...layout } = parseOptions(plotOptionSchema, given);
  if (!document)
    throw new ThetakitError(
      "unsupported",
      "There is no document to draw in. In Node, import from @thetakit/plots/node.",
    );
  figure = dropSharedStart(figure);
  const sheet = new Sheet(document, width, figure.title);
  const marks = [
    ...figure.rows,
    ...(figure.kind === "lines" ? [...(figure.points ?? []), ...(figure.rug ?? [])] : []),
  ] as {
    group?: string;
    panel?: string;
  }[];
  const palette = paletteOf(marks, { colours, dashes });
  if (heading) {
    sheet.paragraph(figure.title, 15, { "font-weight": 600 });
    if (figure.caption) sheet.paragraph(figure.caption, FONT_SIZE, { fill: "#52606d" });
  }
  if (legend === "top") sheet.legend(legendOf(figure, palette));

  const names = distinct(marks.map(({ panel }) => panel));
  const panels = names.length > 0 ? names.slice(0, MOST_PANELS) : [undefined];
  const left = figure.kind === "intervals" || figure.yLabel === "" ? 0 : AXIS_TITLE;
  const fitting = Math.max(panels.length > 6 ? 2 : 1, Math.floor((width - left) / (figure.freeScales ? 300 : 220)));
  const columns = layout.columns ?? Math.min(panels.length === 4 ? 2 : panels.length, fitting);
  const panelWidth = Math.floor((width - left) / columns);
  const first = sheet.top;
  for (let start = 0; start < panels.length; start += columns) {
    const heights = panels
      .slice(start, start + columns)
      .map((name, column) =>
        placePanel(
          sheet,
          figure,
          { name, width: panelWidth, isSmall: panels.length > 1, palette, maxLabels },
          left + column * panelWidth,
        ),
      );
    sheet.top += Math.max(...heights);
  }
  const middle = first + Math.min(500, sheet.top - first - 20) / 2;
  if (left > 0)
    sheet.add("text", { transform: `translate(12,${middle}) rotate(-90)`, "text-anchor": "middle" }, figure.yLabel);
  sheet.paragraph(figure.xLabel, FONT_SIZE, { x: (width + left) / 2 + 10, "text-anchor": "middle" });
  if (legend === "bottom") sheet.legend(legendOf(figure, palette));
  if (names.length > MOST_PANELS)
    sheet.paragraph(`The first ${MOST_PANELS} of ${names.length} panels.`, FONT_SIZE, { fill: FAINT });
  return sheet.finish();
}
