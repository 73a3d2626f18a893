import type { Figure } from "@thetakit/core";
import type { Fit } from "@thetakit/posterior";
import { parseHTML } from "linkedom";
import { serialize } from "./markup.js";
import { plotFigure } from "./plot-figure.js";
import type { PlotOptions } from "./plot-options.js";
import { renderReport as renderInDocument, type ReportOptions } from "./report/report.js";

const createDocument = (): Document => parseHTML("<!doctype html><html><body></body></html>").document;

/** A figure as the text of an SVG file. */
export function renderSvg(figure: Figure, options: PlotOptions = {}): string {
  return `${serialize(plotFigure(figure, { ...options, document: createDocument() }))}\n`;
}

/** One HTML page that needs no network: the verdict, the data, figures, a table of estimates and the command. */
export function renderReport(fit: Fit, options: ReportOptions = {}): string {
  return renderInDocument(fit, { ...options, document: createDocument() });
}
