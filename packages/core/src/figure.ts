// Figures as plain data. A model says what to show; `@thetakit/plots` decides how it looks.

interface Frame {
  /** In kebab case; it names the file. */
  name: string;
  title: string;
  /** How to read the figure, in a sentence or two. */
  caption?: string;
  xLabel: string;
  yLabel: string;
  /** Gives each panel its own axes, for quantities on different scales. */
  freeScales?: boolean;
}

/** A mark's colour follows `group`; marks with different `panel`s go in separate small plots. */
interface Mark {
  x: number;
  y: number;
  label?: string;
  group?: string;
  panel?: string;
}

/** One row per label, sorted by estimate. */
export interface IntervalsFigure extends Frame {
  kind: "intervals";
  rows: { label: string; estimate: number; lower: number; upper: number; group?: string }[];
}

/** One line per `label` within a group, with a band where there are limits. */
export interface LinesFigure extends Frame {
  kind: "lines";
  rows: (Mark & { lower?: number; upper?: number })[];
  points?: Mark[];
  /** Ticks along the bottom edge, or the top one. */
  rug?: (Omit<Mark, "y"> & { side?: "bottom" | "top" })[];
  horizontalRules?: number[];
  verticalRules?: number[];
  diagonal?: boolean;
}

/** A scatter. A point with `text` is drawn as that text. */
export interface PointsFigure extends Frame {
  kind: "points";
  rows: (Mark & { text?: string })[];
  /** Lines `xSlope * x + ySlope * y = offset`. */
  cuts?: { xSlope: number; ySlope: number; offset: number }[];
  /** A sample whose density is drawn as contours. */
  cloud?: { x: number; y: number }[];
  /** Both axes on one scale, so that distances can be read. */
  equalScales?: boolean;
}

/** Bars from `base` (default 0) to `y`, and optionally a curve over them. */
export interface BarsFigure extends Frame {
  kind: "bars";
  rows: (Omit<Mark, "x"> & { x: number | string; base?: number })[];
  curve?: { x: number | string; y: number }[];
  horizontalRules?: number[];
}

/** One box per label, in the order given, with an optional observed value. */
export interface BoxesFigure extends Frame {
  kind: "boxes";
  rows: {
    label: string;
    lower: number;
    firstQuartile: number;
    median: number;
    thirdQuartile: number;
    upper: number;
    observed?: number;
  }[];
}

export interface HeatmapFigure extends Frame {
  kind: "heatmap";
  valueLabel: string;
  rows: { x: string; y: string; value: number }[];
}

export type Figure = IntervalsFigure | LinesFigure | PointsFigure | BarsFigure | BoxesFigure | HeatmapFigure;
