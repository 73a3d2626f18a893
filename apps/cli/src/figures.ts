import type { Figure } from "@thetakit/core";
import type { Fit, SummaryRow } from "@thetakit/posterior";
import type { LoadedModel } from "./models.js";

/** The model's own figures, then those that any fit has. */
export async function allFigures(fit: Fit, model: LoadedModel | undefined, options?: object): Promise<Figure[]> {
  const { diagnosticFigures, estimatesFigure, separateGroups } = await import("@thetakit/plots");
  return [...separateGroups(fit, model?.figures?.(fit, options) ?? [estimatesFigure(fit)]), ...diagnosticFigures(fit)];
}

export async function makeReport(
  fit: Fit,
  model: LoadedModel | undefined,
  { command, summary }: { command?: string; summary?: readonly SummaryRow[] },
): Promise<string> {
  const { renderReport } = await import("@thetakit/plots/node");
  return renderReport(fit, { figures: model?.figures?.(fit) ?? [], command, summary, text: model?.describe?.(fit) });
}
