export { diagnosticFigures } from "./diagnostic-figures.js";
export type { DiagnosticOptions } from "./diagnostic-figures.js";
export { paletteColours } from "./draw/palette.js";
export { densityRegionFigure, estimatesFigure, separateGroups } from "./general-figures.js";
export { plotFigure } from "./plot-figure.js";
export { plotOptionSchema } from "./plot-options.js";
export type { PlotOptions } from "./plot-options.js";
export { renderReport } from "./report/report.js";
export type { ReportOptions } from "./report/report.js";
