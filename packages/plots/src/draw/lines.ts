import * as Plot from "@observablehq/plot";
import { distinct, FAINT, MOST_COLOURS, paletteOf } from "./palette.js";
import { axisMargin, extent, type FigureOf, type Panel, panelHeight, shorten, widest, within } from "./panel.js";

type Row = FigureOf<"lines">["rows"][number];

const LABEL_SIZE = 10;
const TICK = {
  draw(path: Pick<CanvasPath, "moveTo" | "lineTo">): void {
    path.moveTo(0, -3);
    path.lineTo(0, 3);
  },
};
const seriesOf = ({ group, label }: Row): string => JSON.stringify([group, label]);

/** Names at the ends of lines, moved apart where neighbours would print over each other. */
function endLabels(
  rows: Row[],
  nameOf: (row: Row) => string | undefined,
  xGap: number,
  yGap: number,
): (Row & { text: string })[] {
  const ends = new Map<string, Row>();
  for (const row of rows) {
    if (Number.isFinite(row.y) && row.x >= (ends.get(seriesOf(row))?.x ?? -Infinity)) ends.set(seriesOf(row), row);
  }
  const placed: (Row & { text: string })[] = [];
  for (const end of [...ends.values()].sort((one, other) => other.y - one.y)) {
    const text = nameOf(end);
    if (text === undefined) continue;
    let y = end.y;
    for (const other of placed.toSorted((one, next) => next.y - one.y)) {
      if (Math.abs(other.x - end.x) < xGap && Math.abs(other.y - y) < yGap) y = other.y - yGap;
    }
    placed.push({ ...end, y, text });
  }
  return placed;
}

export function drawLines(figure: FigureOf<"lines">, panel: Panel): Plot.PlotOptions {
  const [rows, points] = [within(figure.rows, panel), within(figure.points, panel)];
  const scaled: Row[] = figure.freeScales ? [...rows, ...points] : [...figure.rows, ...(figure.points ?? [])];
  const xDomain = extent(scaled.map(({ x }) => x));
  const yDomain = extent(
    [...scaled.flatMap(({ y, lower, upper }) => [y, lower, upper]), ...(figure.horizontalRules ?? [])],
    0.03,
  );
  const series = distinct(rows.map(seriesOf)).length;
  const hasLegend = panel.palette.groups.length <= MOST_COLOURS;
  const nameOf = ({ label, group }: Row): string | undefined => label ?? (hasLegend ? undefined : group);
  const names = panel.isSmall || series > 60 || series === 1 ? [] : distinct(rows.map(nameOf));
  const room = names.length > 0 ? Math.min(0.25 * panel.width, widest(names, LABEL_SIZE)) : 0;
  const height = Math.max(panelHeight(panel), Math.min(620, 13 * names.length));
  const xGap = ((xDomain[1] - xDomain[0]) * room) / (panel.width - room - 50);
  const labels =
    names.length > 0
      ? endLabels(rows, nameOf, xGap, ((yDomain[1] - yDomain[0]) * (LABEL_SIZE + 1)) / (height - 40))
      : [];

  // Without groups, colour is free to tell the named lines apart.
  const byLabel = paletteOf(
    rows.map(({ label }) => ({ group: label })),
    panel.palette.style,
  );
  const isUngrouped = panel.palette.groups.length === 0 && names.length > 0;
  const colour = isUngrouped ? ({ label }: Row): string => byLabel.colourOf({ group: label }) : panel.palette.colourOf;
  const dash = isUngrouped
    ? ({ label }: Row): string | undefined => byLabel.dashOf({ group: label })
    : panel.palette.dashOf;
  const rug = within(figure.rug, panel).filter(({ x }) => x >= xDomain[0] && x <= xDomain[1]);
  const isDense = rows.length / Math.max(1, series) > 150;
  const banded = rows.filter(({ lower }) => lower !== undefined);
  const diagonal = [Math.max(xDomain[0], yDomain[0]), Math.min(xDomain[1], yDomain[1])].map((value) => [value, value]);
  return {
    height,
    marginLeft: axisMargin(yDomain),
    marginRight: 14 + room,
    x: {
      domain: xDomain,
      ...(scaled.every(({ x }) => Number.isInteger(x)) &&
        xDomain[1] - xDomain[0] < 8 && { ticks: distinct(scaled.map(({ x }) => x)) }),
    },
    y: { domain: extent([...yDomain, ...labels.map(({ y }) => y)]), grid: true },
    marks: [
      Plot.areaY(banded, {
        x: "x",
        y1: "lower",
        y2: "upper",
        z: seriesOf,
        fill: colour,
        fillOpacity: series > 8 ? 0.1 : 0.18,
      }),
      figure.diagonal ? Plot.line(diagonal, { stroke: FAINT, strokeDasharray: "4 3", strokeWidth: 1 }) : null,
      Plot.ruleY(figure.horizontalRules ?? [], { stroke: FAINT, strokeDasharray: "4 3" }),
      Plot.ruleX(figure.verticalRules ?? [], { stroke: FAINT, strokeDasharray: "4 3" }),
      ...[...new Set(rows.map(dash))].map((pattern) =>
        Plot.line(
          rows.filter((row) => dash(row) === pattern),
          {
            x: "x",
            y: "y",
            z: seriesOf,
            stroke: colour,
            strokeDasharray: pattern,
            strokeWidth: isDense && panel.isSmall ? 0.7 : 1.6,
            strokeOpacity: isDense && panel.isSmall ? 0.75 : 1,
            // Plot breaks a line wherever any channel is undefined.
            title: ({ label, group }: Row) => label ?? group ?? "",
          },
        ),
      ),
      ...(["bottom", "top"] as const).map((edge) =>
        Plot.dot(
          rug.filter(({ side = "bottom" }) => side === edge),
          {
            x: "x",
            frameAnchor: edge,
            symbol: TICK,
            stroke: panel.palette.colourOf,
            strokeWidth: 1,
            strokeOpacity: 0.5,
          },
        ),
      ),
      Plot.dot(points, { x: "x", y: "y", r: 2.2, fill: colour, fillOpacity: 0.7, title: "label" }),
      Plot.text(labels, {
        x: "x",
        y: "y",
        text: ({ text }: { text: string }) => shorten(text, room, LABEL_SIZE),
        fill: colour,
        stroke: "white",
        textAnchor: "start",
        dx: 4,
        fontSize: LABEL_SIZE,
      }),
    ],
  };
}
