import * as Plot from "@observablehq/plot";
import { formatNumber } from "../markup.js";
import { extent, type FigureOf, formatTick, type Panel, shorten, spaced, widest } from "./panel.js";

const ROW_HEIGHT = 12;
const NAME_SIZE = 10;
/** Past a full House, naming everyone would make a figure that nobody scrolls through. */
const MOST_NAMED = 600;

export function drawIntervals(figure: FigureOf<"intervals">, { width, palette, maxLabels }: Panel): Plot.PlotOptions {
  const sorted = figure.rows
    .filter(({ estimate }) => Number.isFinite(estimate))
    .sort((one, other) => other.estimate - one.estimate);
  const rows = spaced(sorted, Math.max(2000, maxLabels ?? 0)).map((row, place) => ({ ...row, place }));
  const most = maxLabels ?? (rows.length <= MOST_NAMED ? MOST_NAMED : 50);
  const named = rows.length <= most ? rows : spaced(rows, most);
  const room = Math.min(
    0.42 * width,
    widest(
      named.map(({ label }) => label),
      NAME_SIZE,
    ),
  );
  const isTall = named.length > 30;
  const title = ({ label, estimate, lower, upper }: (typeof rows)[number]): string =>
    `${label}: ${formatNumber(estimate)} (${formatNumber(lower)} to ${formatNumber(upper)})`;
  const axis = { tickFormat: formatTick, tickSpacing: 60, label: null };
  return {
    height: (isTall ? ROW_HEIGHT : 20) * named.length + (isTall ? 50 : 34),
    marginLeft: room + 12,
    marginTop: isTall ? 24 : 8,
    x: {
      domain: extent(
        rows.flatMap(({ estimate, lower, upper }) => [estimate, lower, upper]),
        0.02,
      ),
    },
    y: { domain: [rows.length - 0.5, -0.5], axis: null },
    marks: [
      Plot.gridX({ tickSpacing: 60 }),
      Plot.axisX(axis),
      isTall ? Plot.axisX({ ...axis, anchor: "top" }) : null,
      Plot.ruleY(named, { y: "place", strokeOpacity: 0.06 }),
      Plot.text(named, {
        y: "place",
        text: ({ label }: (typeof rows)[number]) => shorten(label, room, NAME_SIZE),
        frameAnchor: "left",
        textAnchor: "end",
        dx: -6,
        fontSize: NAME_SIZE,
      }),
      Plot.ruleY(rows, {
        y: "place",
        x1: "lower",
        x2: "upper",
        stroke: palette.colourOf,
        strokeWidth: named === rows ? 1.5 : 0.4,
      }),
      Plot.dot(rows, { y: "place", x: "estimate", fill: palette.colourOf, r: named === rows ? 2.8 : 1, title }),
    ],
  };
}
