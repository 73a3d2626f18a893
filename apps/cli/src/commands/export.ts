import { option, quoteList } from "@thetakit/core";
import type { Fit } from "@thetakit/posterior";
import { type Call, defineCommand } from "../command.js";
import { drawsAsCsv, drawsAsJson } from "../draws-text.js";
import { usageError } from "../failure.js";
import { checkFile, checkFolder, deliver, saveDerivedFiles } from "../files.js";
import { findModel, requireModel } from "../models.js";
import { outputGroups, serveOutput, spokenJournal, tableFlags } from "../outputs.js";
import { FIT_OPERAND, openFit, previewSavedModel } from "../saved.js";
import { print, printJson } from "../terminal.js";
import { formatColumns } from "../text-table.js";

const exportFlags = {
  parameter: option.texts("Print the draws of these parameters, as R's posterior package reads them. Default: all."),
  table: option.text("Print one of the model's tables."),
  format: option.text("Write the files of another program, or with csv print the draws."),
  list: option.boolean("List the parameters, tables and formats of this fit."),
  ...tableFlags,
  out: option.text("The file to write. With --format, the folder; by default one of that name in the fit folder."),
};

type Flags = Call<typeof exportFlags>["flags"];

async function listExports(fit: Fit, flags: Flags): Promise<void> {
  const model = await findModel(fit, flags.model);
  const described = (flag: string, entries: Record<string, { description: string }> = {}): Record<string, string>[] =>
    Object.entries(entries).map(([name, { description }]) => ({ flag, name, description }));
  const rows = [
    ...Object.keys(fit.draws?.parameters ?? {}).map((name): Record<string, string> => ({
      flag: "--parameter",
      name,
      description: "Draws",
    })),
    ...described("--table", model?.outputs),
    ...described("--format", model?.formats),
  ];
  const columns = ["flag", "name", "description"].map((name) => ({ name, values: rows.map((row) => row[name]) }));
  await (flags.json ? printJson(rows) : print(formatColumns(columns)));
}

async function exportFormat(path: string, format: string, flags: Flags): Promise<void> {
  checkFolder(flags);
  const fit = await openFit(path);
  const { formats = {} } = await requireModel(fit, flags.model);
  if (!Object.hasOwn(formats, format)) {
    throw usageError(
      `The model "${fit.model}" has no format "${format}". Choose from ${quoteList(["csv", ...Object.keys(formats)])}.`,
    );
  }
  const paths = await saveDerivedFiles(path, format, flags, formats[format].files(fit, spokenJournal));
  await (flags.json ? printJson(paths) : print(paths.join("\n")));
}

async function exportDraws(path: string, flags: Flags): Promise<void> {
  checkFile(flags);
  const { draws, method } = await openFit(path);
  if (!draws)
    throw usageError(`The method "${method}" made no draws. For its estimates: thetakit summary ${path} --csv`);
  const known = Object.keys(draws.parameters);
  const { parameter: names = known.filter((name) => !draws.parameters[name].auxiliary) } = flags;
  const unknown = names.filter((name) => !known.includes(name));
  if (unknown.length > 0)
    throw usageError(`The fit has no draws of ${quoteList(unknown)}. Choose from ${quoteList(known, Infinity)}.`);
  await deliver((flags.json ? drawsAsJson : drawsAsCsv)(draws, [...new Set(names)]), flags);
}

export const exportCommand = defineCommand({
  name: "export",
  description: "Print the draws or a table of a saved fit, or write another program's files.",
  operands: { ...FIT_OPERAND, "[data]": "New data, for a table that takes any" },
  flags: exportFlags,
  remarks: "A table may have flags of its own. See them with: thetakit export <fit> --table NAME --help",
  async findGroups({ operands, flags: { table, model: files } }) {
    if (table === undefined) return undefined;
    const model = await previewSavedModel(operands, files);
    return model && outputGroups(model, table);
  },
  async run(call) {
    const { operands, flags } = call;
    const format = flags.format === "csv" ? undefined : flags.format?.toLowerCase();
    if ([flags.parameter, flags.table, format].filter((choice) => choice !== undefined).length > 1) {
      throw usageError("--parameter, --table and --format each choose what to export. Give one of them.");
    }
    if (flags.table !== undefined) return serveOutput(flags.table, call);
    if (operands.length > 1) throw usageError(`Only --table takes new data. Leave out "${operands[1]}".`);
    if (flags.list) return listExports(await openFit(operands[0]), flags);
    return format === undefined ? exportDraws(operands[0], flags) : exportFormat(operands[0], format, flags);
  },
});
