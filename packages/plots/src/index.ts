export { diagnosticFigures } from "./diagnostic-figures.js";
export type { DiagnosticOptions } from "./diagnostic-figures.js";
export { densityRegionFigure, estimatesFigure, traceFigure } from "./general-figures.js";
export { plotFigure } from "./plot-figure.js";
export type { PlotOptions } from "./plot-figure.js";
export { renderReport } from "./report/report.js";
export type { ReportOptions } from "./report/report.js";
