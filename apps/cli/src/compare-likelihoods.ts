import { compareLikelihoods, type ComparisonEntry, type LikelihoodComparison } from "@thetakit/posterior";
import { print, printJson, warn } from "./terminal.js";
import { formatColumns } from "./text-table.js";
import { count, inFlagTerms } from "./wording.js";

export function isMaximum({ fit }: ComparisonEntry): boolean {
  return fit.method === "mml" && !fit.draws;
}

function formatComparison({ rows, tests, cells, notes }: LikelihoodComparison): string {
  const figures = { AIC: "aic", AIC_difference: "aicDifference", BIC: "bic", BIC_difference: "bicDifference" } as const;
  const criteria = formatColumns([
    { name: "fit", values: rows.map(({ name }) => name) },
    { name: "model", values: rows.map(({ model }) => model) },
    { name: "logLik", values: rows.map(({ logLikelihood }) => logLikelihood), digits: 3 },
    { name: "parameters", values: rows.map(({ parameterCount }) => parameterCount), digits: 0 },
    ...Object.entries(figures).map(([name, key]) => ({ name, values: rows.map((row) => row[key]), digits: 3 })),
  ]);
  const ratios = formatColumns([
    ...(["smaller", "larger"] as const).map((name) => ({ name, values: tests.map((test) => test[name]) })),
    { name: "statistic", values: tests.map(({ statistic }) => statistic), digits: 3 },
    { name: "df", values: tests.map(({ df }) => df), digits: 0 },
    { name: "p", values: tests.map(({ p }) => p), digits: 6 },
  ]);
  return [
    `By marginal maximum likelihood, on ${count(cells, "cell")}. Lower AIC and BIC are better.`,
    criteria,
    ratios && `Likelihood-ratio tests, where a small p favours the larger model:\n\n${ratios}`,
    notes.map(inFlagTerms).join("\n"),
  ]
    .filter(Boolean)
    .join("\n\n");
}

export async function compareMaximumFits(
  entries: readonly ComparisonEntry[],
  options: { nested?: boolean },
  json: boolean | undefined,
): Promise<void> {
  const comparison = compareLikelihoods(entries, options);
  await (json ? printJson(comparison) : print(formatComparison(comparison)));
  warn(comparison.warnings);
}
