import { option, quoteList } from "@thetakit/core";
import { defineCommand } from "../command.js";
import { usageError } from "../failure.js";
import { allFigures } from "../figures.js";
import { checkFolder, saveDerivedFiles } from "../files.js";
import { forceFlag, modelFileFlag } from "../flags.js";
import { findModel, modelAdvice } from "../models.js";
import { FIT_OPERAND, openFit, previewModelRecord, warnIfUnconverged } from "../saved.js";
import { note, print, printJson } from "../terminal.js";
import { formatColumns } from "../text-table.js";

export const plot = defineCommand({
  name: "plot",
  description: "Write the figures of a saved fit as SVG files.",
  operands: FIT_OPERAND,
  flags: {
    out: option.text("The folder to write. Default: plots, in the fit folder."),
    force: forceFlag,
    figure: option.texts("The figures to draw. Default: all."),
    list: option.boolean("List the figures, and draw none."),
    model: modelFileFlag,
  },
  remarks:
    "Further flags choose what a model's figures show, and how they look. See them with: thetakit plot <fit> --help",
  async findGroups({ operands, flags }) {
    const { plotOptionSchema } = await import("@thetakit/plots");
    const record = await previewModelRecord(operands);
    const model = record && (await findModel(record, flags.model));
    return [
      { key: "figures", title: `Figures of ${record?.model ?? "the model"}`, options: model?.figureOptions ?? {} },
      { key: "look", title: "Look", options: plotOptionSchema },
    ];
  },
  async run({ operands: [path], flags, groups }) {
    checkFolder(flags);
    const fit = await openFit(path);
    const model = await findModel(fit, flags.model);
    if (!model) note(`For the figures of the plug-in "${fit.model}" itself, add ${modelAdvice(fit)}.`);
    const figures = await allFigures(fit, model, groups.figures);
    const names = figures.map(({ name }) => name);
    if (flags.list) {
      const columns = [
        { name: "figure", values: names },
        { name: "title", values: figures.map(({ title }) => title) },
      ];
      return flags.json
        ? printJson(figures.map(({ name, title }) => ({ name, title })))
        : print(formatColumns(columns));
    }
    const { figure: wanted = names } = flags;
    const unknown = wanted.filter((name) => !names.includes(name));
    if (unknown.length > 0)
      throw usageError(`This fit has no figure ${quoteList(unknown)}. Choose from ${quoteList(names, Infinity)}.`);
    if (names.length === 0) throw usageError("This fit has no figures.");
    warnIfUnconverged(fit, path);
    const { renderSvg } = await import("@thetakit/plots/node");
    const files = figures
      .filter(({ name }) => wanted.includes(name))
      .map((figure): [string, string] => [`${figure.name}.svg`, renderSvg(figure, groups.look)]);
    const paths = await saveDerivedFiles(path, "plots", flags, Object.fromEntries(files));
    await (flags.json ? printJson(paths) : print(paths.join("\n")));
  },
});
