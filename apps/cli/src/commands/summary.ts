import { levelOption, option, type Table } from "@thetakit/core";
import { describeIntervals, summarize, type SummaryRow, summaryTable } from "@thetakit/posterior";
import { defineCommand } from "../command.js";
import { deliverTable } from "../files.js";
import { modelFileFlag } from "../flags.js";
import { findModel } from "../models.js";
import { fitAsJson, formatFit, formatSummary, intervalLegend } from "../present.js";
import { FIT_OPERAND, openFit } from "../saved.js";
import { note, print, printJson, warn } from "../terminal.js";

const summaryOptions = {
  level: levelOption,
  interval: option.choice("Equal tails, or the shortest interval.", ["quantile", "hpd"], { default: "quantile" }),
  estimate: option.choice("The point estimate.", ["mean", "median", "mode"], { default: "mean" }),
  byChain: option.boolean("One row for each chain."),
};

/** The columns of summary.csv, then any chain and details. */
function fullTable(rows: readonly SummaryRow[]): Table {
  const { columns } = summaryTable(rows);
  const chains =
    rows.at(0)?.chain === undefined ? [] : [{ name: "chain", values: rows.map(({ chain = 0 }) => chain + 1) }];
  const taken = [...columns, ...chains].map(({ name }) => name);
  const details = [...new Set(rows.flatMap((row) => Object.keys(row.details ?? {})))].map((name) => ({
    name: taken.includes(name) ? `detail_${name}` : name,
    values: rows.map(({ details: own = {} }) => (Object.hasOwn(own, name) ? own[name] : null)),
  }));
  return { columns: [...columns, ...chains, ...details] };
}

export const summary = defineCommand({
  name: "summary",
  description: "Show the estimates of a saved fit.",
  operands: FIT_OPERAND,
  flags: {
    parameter: option.texts("The parameters to show."),
    all: option.boolean("Show every parameter, and not the main table alone."),
    csv: option.boolean("Print CSV, with the details of people and items joined."),
    model: modelFileFlag,
  },
  groups: [{ key: "summary", title: "Estimates", options: summaryOptions }],
  async run({ operands: [folder], flags, groups }) {
    const fit = await openFit(folder);
    const rows = (): SummaryRow[] => summarize(fit, flags.parameter, { ...groups.summary, details: true });
    const isChosen = Boolean(flags.parameter ?? flags.all) || Object.keys(groups.summary).length > 0;
    if (flags.json) await printJson(fitAsJson(fit, { summary: rows(), folder }));
    else if (flags.csv) await deliverTable(fullTable(rows()), {});
    else if (isChosen) await print(formatSummary(rows()));
    else await print(formatFit(fit, { model: await findModel(fit, flags.model), folder }));
    if (!flags.json && (flags.csv || isChosen))
      note(intervalLegend(describeIntervals(fit, flags.parameter, groups.summary)));
    warn(fit.warnings);
  },
});
