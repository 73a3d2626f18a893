import { quoteList, type Responses, type Table, ThetakitError, toTable } from "@thetakit/core";
import type { ExportFormat, Output } from "@thetakit/mcmc";
import { curveOutputs } from "@thetakit/traits";
import { curveOptions, curvesOf, ggumCurves, ggumItemFit, predictGgum } from "./curves.js";
import { fromZero, type GgumFit, shapesOf } from "../data.js";
import { formatGgum2004 } from "./ggum2004/write.js";
import { ggumItems } from "./items.js";
import type { MaximumDetails } from "../methods/details.js";
import { ggumModfit } from "./modfit.js";
import { ggumObservedCurves, observedOptions } from "./observed-curves.js";
import { scoreGgum, scoreOptions } from "./score.js";

function maximumOf(fit: GgumFit): MaximumDetails {
  if (fit.method === "mml") return fit.details as MaximumDetails;
  throw new ThetakitError(
    "unsupported",
    `This table comes from the method "mml". Use the summary of a sampled fit, and compare such fits by WAIC or LOO.`,
  );
}

function standardErrorTable(fit: GgumFit): Table {
  const errors = maximumOf(fit).standardErrors;
  if (!errors)
    throw new ThetakitError(
      "unsupported",
      `The fit has no standard errors. Fit again without "standardErrors" set to "none".`,
    );
  const shapes = shapesOf(fit.data);
  return toTable(
    Object.keys(errors.full).flatMap((parameter) =>
      shapes[parameter].labels.map((label, element) => ({
        parameter,
        label,
        index: shapes[parameter].indices[element],
        estimate: fit.estimates?.[parameter].estimate[element] ?? NaN,
        full: errors.full[parameter][element],
        block: errors.block[parameter][element],
      })),
    ),
  );
}

const MODFIT_BINS = ["below1", "from1", "from2", "from3", "from4", "from5", "from7"];

export const createOutputs = (): Record<string, Output<GgumFit>> => ({
  ...curveOutputs<GgumFit>({
    predict: predictGgum,
    score(fit, newData, options, journal) {
      const rows = scoreGgum(fit, newData, options);
      for (const reason of new Set(rows.map((row) => row.reason))) {
        const labels = rows.filter((row) => row.reason === reason).map(({ label }) => label);
        if (reason !== null) journal.warn("no-score", `No score for ${quoteList(labels)}: ${reason}.`);
      }
      return rows;
    },
    curves: ggumCurves,
    itemFit: ggumItemFit,
    fitted: curvesOf,
    options: { score: scoreOptions, curves: curveOptions },
  }),
  items: {
    description: "Each item's discrimination, location and thresholds.",
    table: (fit) =>
      toTable(
        ggumItems(fit).map(({ thresholds, ...item }) => ({
          ...item,
          ...Object.fromEntries(thresholds.map((value, step) => [`threshold[${step + 1}]`, value])),
        })),
      ),
  },
  "observed-curves": {
    description: "Mean observed and expected scores by position, for each item and (with no item named) the total.",
    options: observedOptions,
    table(fit, { options, journal }) {
      const { items, test, correlations } = ggumObservedCurves(fit, options);
      journal.note(
        `Observed and expected correlate at ${correlations.cells.toFixed(4)} over cells, and ${correlations.test.toFixed(4)} over the total's bins.`,
      );
      return toTable([...items, ...test.map((bin) => ({ item: null, ...bin }))]);
    },
  },
  modfit: {
    description: "Chi-squares of single items, pairs and triples.",
    newData: "optional",
    table(fit, { newData, journal }) {
      const { singlets, doublets, triplets, warnings } = ggumModfit(fit, {
        responses: newData as Responses | undefined,
      });
      for (const { code, message } of warnings) journal.warn(code, message);
      const rows = [...singlets, ...doublets, ...triplets];
      return toTable(
        rows.map(({ items, ...row }) => ({
          size: items.length,
          item1: items[0],
          item2: items.at(1) ?? null,
          item3: items.at(2) ?? null,
          ...row,
        })),
      );
    },
  },
  "modfit-summary": {
    description: "How the adjusted chi-square ratios are distributed, by the number of items in a set.",
    table: (fit) =>
      toTable(
        ggumModfit(fit).summary.map(({ counts, ...row }) => ({
          ...row,
          ...Object.fromEntries(counts.map((count, bin) => [MODFIT_BINS[bin], count])),
        })),
      ),
  },
  criteria: {
    description: "The log-likelihood, AIC, BIC and CAIC (mml).",
    table(fit) {
      const { logLikelihood, parameterCount, aic, bic, caic } = maximumOf(fit);
      return toTable(
        Object.entries({ logLikelihood, parameterCount, aic, bic, caic }).map(([name, value]) => ({ name, value })),
      );
    },
  },
  "standard-errors": { description: "The items' standard errors in both forms (mml).", table: standardErrorTable },
});

export const formats: Record<string, ExportFormat<GgumFit>> = {
  ggum2004: {
    description: "A data file and a command file for the program GGUM2004.",
    files(fit) {
      const { responses, allResponses = responses, categories, shared } = fromZero(fit.data);
      const counts = Array.from(categories);
      const cutoff = counts.map((count) => Math.floor(count / 2));
      const { data, commands } = formatGgum2004(allResponses, {
        model: shared ? "gum" : "ggum",
        categories: counts,
        cutoff,
      });
      return { "data.txt": data, "cmd.txt": commands };
    },
  },
};
