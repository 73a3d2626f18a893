import { join } from "node:path";
import { option } from "@thetakit/core";
import { inspectFitFolder } from "@thetakit/store";
import { defineCommand } from "../command.js";
import { makeReport } from "../figures.js";
import { checkFile, saveFile } from "../files.js";
import { forceFlag, modelFileFlag } from "../flags.js";
import { findModel, modelAdvice } from "../models.js";
import { FIT_OPERAND, openFit } from "../saved.js";
import { note, print, printJson } from "../terminal.js";

export const report = defineCommand({
  name: "report",
  description: "Write the report of a saved fit, as one HTML file.",
  operands: FIT_OPERAND,
  flags: {
    out: option.text("The file to write. Default: report.html, in the fit folder."),
    force: forceFlag,
    model: modelFileFlag,
  },
  async run({ operands: [path], flags }) {
    checkFile(flags);
    const fit = await openFit(path);
    const model = await findModel(fit, flags.model);
    if (!model) note(`For the figures of the plug-in "${fit.model}" itself, add ${modelAdvice(fit)}.`);
    const file = flags.out ?? join(path, "report.html");
    await saveFile(file, await makeReport(fit, model, { command: (await inspectFitFolder(path)).fit?.command }));
    await (flags.json ? printJson([file]) : print(file));
  },
});
