import type { Figure } from "@thetakit/core";
import { describeIntervals, type Fit, summarize, type SummaryRow } from "@thetakit/posterior";
import { diagnosticFigures } from "../diagnostic-figures.js";
import { estimatesFigure, mainParameter, separateGroups } from "../general-figures.js";
import { escapeText, serialize } from "../markup.js";
import { plotFigure } from "../plot-figure.js";
import { chainsSection, dataSection, describeRun, optionsText, verdictSection } from "./account.js";
import { SCRIPT, STYLE } from "./assets.js";
import { estimatesTable } from "./estimates-table.js";

export interface ReportOptions {
  /** The model's own, from `model.figures(fit)`. Without any, the report shows the main parameter's intervals. */
  figures?: readonly Figure[];
  /** The command that repeats the fit. */
  command?: string;
  /** The result of `summarize(fit, { details: true })`, if it is at hand. */
  summary?: readonly SummaryRow[];
  /** The model's own account of the fit, from `model.describe(fit)`. */
  text?: string;
}

// The browser itself then refuses any request, whatever a label might hold.
const POLICY = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";

/** Each figure is drawn at two widths, because a wide one shrunk to a phone cannot be read. */
function figureMarkup(figure: Figure, document: Document | undefined): string {
  const drawn = (name: string, width: number): string =>
    `<div class="${name}">${serialize(plotFigure(figure, { width, heading: false, document }))}</div>`;
  const caption = figure.caption ? `<p class="quiet">${escapeText(figure.caption)}</p>` : "";
  return `<figure><figcaption><h3>${escapeText(figure.title)}</h3>${caption}</figcaption>${drawn("wide", 760)}${drawn("narrow", 360)}</figure>`;
}

/** One HTML page that needs no network: the verdict, the data, figures, a table of estimates and the command. */
export function renderReport(fit: Fit, options: ReportOptions & { document?: Document } = {}): string {
  const { figures = [], command, summary = summarize(fit, { details: true }), text, document } = options;
  const draw = (list: readonly Figure[]): string => list.map((figure) => figureMarkup(figure, document)).join("\n");
  const shown = figures.length === 0 && mainParameter(fit) !== undefined ? [estimatesFigure(fit)] : figures;
  const title = escapeText(`thetakit: ${fit.model}`);
  return `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}"><link rel="icon" href="data:,">
<title>${title}</title><style>${STYLE}</style></head><body>
<h1>${title}</h1><p class="quiet">${describeRun(fit)}</p>
${verdictSection(fit)}
<h2>Data</h2>${dataSection(fit)}
<h2>Results</h2>${draw(separateGroups(fit, shown))}
<h2>Estimates</h2>${text ? `<pre class="table">${escapeText(text)}</pre>` : ""}${estimatesTable(summary, describeIntervals(fit))}
${fit.chains.length > 0 ? `<h2>Chains</h2>${chainsSection(fit)}${draw(diagnosticFigures(fit))}` : ""}
<h2>Repeat this fit</h2>${command ? `<pre id="command">${escapeText(command)}</pre>` : ""}
<details${command ? "" : " open"}><summary>All options</summary><pre>${optionsText(fit)}</pre></details>
<script type="module">${SCRIPT}</script></body></html>
`;
}
