import type { Figure } from "@thetakit/core";
import type { AnyModel } from "@thetakit/mcmc";
import type { Fit, SummaryRow } from "@thetakit/posterior";

/** The model's own figures, then those that any fit has. */
export async function allFigures(fit: Fit, model: AnyModel | undefined): Promise<Figure[]> {
  const { diagnosticFigures, estimatesFigure } = await import("@thetakit/plots");
  return [...(model?.figures?.(fit) ?? [estimatesFigure(fit)]), ...diagnosticFigures(fit)];
}

export async function makeReport(
  fit: Fit,
  model: AnyModel | undefined,
  { command, summary }: { command?: string; summary?: readonly SummaryRow[] },
): Promise<string> {
  const { renderReport } = await import("@thetakit/plots/node");
  return renderReport(fit, { figures: model?.figures?.(fit) ?? [], command, summary, text: model?.describe?.(fit) });
}
