import type { Figure } from "@thetakit/core";
import { plotFigure, renderReport } from "@thetakit/plots";
import type { Result } from "./messages.js";

/** Draws one figure per task, so that the page answers in between. */
export async function drawFigures(figures: readonly Figure[], container: HTMLElement): Promise<void> {
  container.replaceChildren();
  for (const figure of figures) {
    await new Promise((resolve) => setTimeout(resolve));
    container.append(plotFigure(figure, { width: Math.max(320, container.clientWidth - 16) }));
  }
}

export function download(
  name: "summary.csv" | "report.html",
  { fit, figures, summary, summaryCsv, text }: Result,
): void {
  const content = name === "summary.csv" ? summaryCsv : renderReport(fit, { figures, summary, text });
  const href = URL.createObjectURL(new Blob([content], { type: name === "summary.csv" ? "text/csv" : "text/html" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => {
    URL.revokeObjectURL(href);
  }, 60_000);
}
