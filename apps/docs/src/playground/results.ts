import { plotFigure, renderReport, separateGroups } from "@thetakit/plots";
import type { Result } from "./messages.js";

/** Draws the figures to fit the container, and again when its width changes. The returned function stops that. */
export function showFigures({ fit, figures: own, diagnostics }: Result, container: HTMLElement): () => void {
  const figures = [...separateGroups(fit, own), ...diagnostics];
  let width = 0;
  let timer: ReturnType<typeof setTimeout> | undefined;
  // One figure per task, so that the page answers in between.
  function drawFrom(place: number): void {
    if (place === 0) container.replaceChildren();
    if (place === figures.length) return;
    container.append(plotFigure(figures[place], { width: Math.max(320, width - 16) }));
    timer = setTimeout(drawFrom, 0, place + 1);
  }
  const observer = new ResizeObserver(() => {
    if (Math.abs(container.clientWidth - width) < 30) return;
    width = container.clientWidth;
    clearTimeout(timer);
    timer = setTimeout(drawFrom, 0, 0);
  });
  observer.observe(container);
  return () => {
    observer.disconnect();
    clearTimeout(timer);
  };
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
