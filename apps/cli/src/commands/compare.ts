import { option } from "@thetakit/core";
import { type Comparison, type ComparisonEntry, compareFits, type CompareOptions } from "@thetakit/posterior";
import { defineCommand } from "../command.js";
import { compareMaximumFits, isMaximum } from "../compare-likelihoods.js";
import { compareRegressionFits, isRegression } from "../compare-regressions.js";
import { usageError } from "../failure.js";
import { modelFileFlag } from "../flags.js";
import { requireOwnModel } from "../models.js";
import { createBar, describeSeconds } from "../progress.js";
import { openFit } from "../saved.js";
import { print, printJson, warn } from "../terminal.js";
import { formatColumns } from "../text-table.js";
import { count, inFlagTerms } from "../wording.js";

const criterionOptions = {
  criterion: option.texts("waic, loo or both. LOO takes several times as long.", { default: ["waic", "loo"] }),
  by: option.choice(
    "What counts as one observation; member means person.",
    ["cell", "person", "member", "person-period"],
    { default: "cell" },
  ),
  maxDraws: option.integer("Use at most so many draws, evenly spaced.", { min: 2 }),
  common: option.boolean(
    "Compare on the cells that all fits share, where otherwise fits of different cells are refused.",
  ),
};

const likelihoodOptions = {
  nested: option.boolean(
    "Test each fit against those with more parameters, even if it is not known to be nested in them.",
  ),
};

function formatComparison({ rows, by, observations, cells, notes }: Comparison): string {
  const figures = {
    estimate: "estimate",
    se: "standardError",
    difference: "difference",
    se_difference: "differenceStandardError",
    parameters: "effectiveParameters",
  } as const;
  const table = formatColumns([
    { name: "criterion", values: rows.map(({ criterion }) => criterion.toUpperCase()) },
    { name: "fit", values: rows.map(({ name }) => name) },
    { name: "model", values: rows.map(({ model }) => model) },
    ...Object.entries(figures).map(([name, key]) => ({ name, values: rows.map((row) => row[key]), digits: 1 })),
  ]);
  const scope = `By ${by}: ${count(observations, "observation")} of ${count(cells, "cell")}. Lower is better, on the deviance scale.`;
  const advice = rows.some(({ difference }) => difference > 0)
    ? "A difference of less than twice its standard error decides nothing."
    : "";
  return [[scope, ...notes.map(inFlagTerms)].join("\n"), table, advice].join("\n\n");
}

async function compareWithBar(
  entries: readonly ComparisonEntry[],
  given: Record<string, unknown>,
): Promise<Comparison> {
  const [bar, started] = [await createBar(), Date.now()];
  const options = {
    criterion: criterionOptions.criterion.default,
    ...given,
    ...(given.by === "member" && { by: "person" }),
  } as CompareOptions;
  const onProgress = (share: number): void => {
    if (share > 0) bar.show(share, `${describeSeconds(((Date.now() - started) / 1000) * (1 / share - 1))} left`);
  };
  try {
    return compareFits(entries, { ...options, onProgress });
  } finally {
    bar.stop();
  }
}

export const compare = defineCommand({
  name: "compare",
  description: "Rank fits of the same data: by WAIC and LOO, or for maximum likelihood by AIC, BIC and tests.",
  operands: { "<fit...>": "Fit folders" },
  flags: { model: modelFileFlag },
  groups: [
    { key: "criteria", title: "WAIC and LOO", options: criterionOptions },
    { key: "likelihood", title: "Fits by --method mml", options: likelihoodOptions },
  ],
  async run({ operands, flags, groups }) {
    const entries: ComparisonEntry[] = [];
    for (const name of operands) {
      const fit = await openFit(name);
      entries.push({ name, fit, model: await requireOwnModel(fit, flags.model) });
    }
    const regression = entries.find(isRegression);
    const other = entries.find((entry) => !isRegression(entry));
    if (regression && other) {
      throw usageError(
        `"${regression.name}" is a regression and "${other.name}" is not, so they share no data. Compare like with like.`,
      );
    }
    const maximum = entries.find(isMaximum);
    if (maximum) {
      const unlike = entries.find((entry) => !isMaximum(entry));
      if (unlike) {
        throw usageError(
          `"${maximum.name}" was fitted by mml and "${unlike.name}" by ${unlike.fit.method}, so they share no criterion. Fit all with --method mml for AIC and BIC, or all with --method mcmc for WAIC and LOO.`,
        );
      }
      if (Object.keys(groups.criteria).length > 0)
        throw usageError(
          "Fits by mml are compared on all their cells, by AIC and BIC. Leave out the flags of WAIC and LOO.",
        );
      return compareMaximumFits(entries, groups.likelihood, flags.json);
    }
    if (groups.likelihood.nested) throw usageError("--nested is for fits by --method mml. Leave it out.");
    if (regression) {
      if (Object.keys(groups.criteria).length > 0)
        throw usageError("Regressions are compared by AIC, BIC and Vuong's test. Leave out the flags of WAIC and LOO.");
      return compareRegressionFits(entries, flags.json);
    }
    const comparison = await compareWithBar(entries, groups.criteria);
    await (flags.json ? printJson(comparison) : print(formatComparison(comparison)));
    warn(comparison.warnings);
  },
});
