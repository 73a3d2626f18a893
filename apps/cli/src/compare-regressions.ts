import type { RegressionComparison, RegressionFit } from "@thetakit/counts";
import { type ComparisonEntry, originOf } from "@thetakit/posterior";
import { print, printJson, warn } from "./terminal.js";
import { formatColumns } from "./text-table.js";

export function isRegression({ fit }: ComparisonEntry): boolean {
  const origin = originOf(fit);
  return (origin.package ?? origin.basedOn) === "@thetakit/counts" && ["zeroinfl", "hurdle", "glm"].includes(fit.model);
}

function formatComparison({ models, vuong }: RegressionComparison): string {
  const criteria = formatColumns([
    { name: "fit", values: models.map(({ name }) => name) },
    { name: "model", values: models.map(({ model }) => model) },
    { name: "n", values: models.map(({ observations }) => observations), digits: 0 },
    { name: "df", values: models.map(({ df }) => df), digits: 0 },
    { name: "logLik", values: models.map(({ logLikelihood }) => logLikelihood), digits: 3 },
    { name: "AIC", values: models.map(({ aic }) => aic), digits: 3 },
    { name: "BIC", values: models.map(({ bic }) => bic), digits: 3 },
  ]);
  const tests = formatColumns([
    ...(["first", "second", "correction"] as const).map((name) => ({ name, values: vuong.map((row) => row[name]) })),
    ...(["z", "p"] as const).map((name) => ({ name, values: vuong.map((row) => row[name]), digits: 6 })),
    { name: "favours", values: vuong.map(({ favours }) => favours) },
  ]);
  const testing = tests && `\n\nVuong's test of models that are not nested, with one-sided p:\n\n${tests}`;
  const guide = models.some(({ aic }) => Number.isFinite(aic)) ? "Lower AIC and BIC are better.\n\n" : "";
  return `${guide}${criteria}${testing}`;
}

export async function compareRegressionFits(
  entries: readonly ComparisonEntry[],
  json: boolean | undefined,
): Promise<void> {
  const { compareRegressions } = await import("@thetakit/counts");
  const comparison = compareRegressions(entries.map(({ name, fit }) => ({ name, fit: fit as RegressionFit })));
  await (json ? printJson(comparison) : print(formatComparison(comparison)));
  warn(comparison.warnings);
}
