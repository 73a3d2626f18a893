// Serves a model's tidy tables, for `predict`, `score` and `export --table`.
import {
  findGaps,
  option,
  type OptionSchema,
  parseOptions,
  quoteList,
  type Responses,
  type Table,
  toResponses,
} from "@thetakit/core";
import type { Journal, Output } from "@thetakit/mcmc";
import type { Fit } from "@thetakit/posterior";
import { readingForNew } from "@thetakit/tables";
import { type Call, type CommandSpec, defineCommand } from "./command.js";
import { usageError } from "./failure.js";
import { checkFile, deliverTable } from "./files.js";
import type { FlagGroup } from "./flag-group.js";
import { forceFlag, modelFileFlag } from "./flags.js";
import { inputGroups, readData } from "./input.js";
import { type LoadedModel, requireModel } from "./models.js";
import { describeDropped } from "./present.js";
import { FIT_OPERAND, openFit, previewSavedModel, warnIfUnconverged } from "./saved.js";
import { note, warn } from "./terminal.js";
import { learnFlag } from "./wording.js";

export const tableFlags = {
  out: option.text("The file to write, in place of standard output."),
  force: forceFlag,
  model: modelFileFlag,
};

export const spokenJournal: Journal = {
  note,
  warn: (_code, message) => {
    warn([{ message }]);
  },
  drop: (dropped) => {
    if (dropped.labels.length > 0) warn([{ message: describeDropped(dropped) }]);
  },
};

function findOutput(model: LoadedModel, name: string): Output<Fit> {
  const outputs = model.outputs ?? {};
  if (Object.hasOwn(outputs, name)) return outputs[name];
  const names = Object.keys(outputs);
  const others =
    names.length > 0
      ? `Its tables, for "thetakit export --table", are ${quoteList(names, Infinity)}.`
      : "It has no tables.";
  throw usageError(`The model "${model.name}" offers no "${name}". ${others}`);
}

export function outputGroups(model: LoadedModel, name: string): FlagGroup[] {
  const { options = {}, newData } = findOutput(model, name);
  // A table may advise fitting again with other options.
  for (const own of Object.keys(model.options)) learnFlag(own);
  const reading = newData ? inputGroups(model.input ?? "responses").filter(({ key }) => key === "read") : [];
  return [{ key: "output", title: `Flags of ${name} for ${model.name}`, options }, ...reading];
}

export async function serveOutput(name: string, { operands, flags, groups }: Call<typeof tableFlags>): Promise<void> {
  const [path, ...sources] = operands;
  checkFile(flags);
  const fit = await openFit(path);
  const model = await requireModel(fit, flags.model);
  const output = findOutput(model, name);
  if (sources.length === 0 && output.newData === "required")
    throw usageError(`"${name}" needs new data. Name a file after the fit folder.`);
  if (sources.length > 0 && !output.newData)
    throw usageError(`"${name}" of "${model.name}" takes no new data. Leave out "${sources[0]}".`);
  const read = sources.length > 0 ? await readData(sources, readingForNew(model, fit), groups) : undefined;
  // Only a model that says `sparse` is given sparse responses.
  const newData = (read && "values" in read ? toResponses(read) : read) as Responses | Table | undefined;
  read?.notes?.forEach(note);
  warn(read?.warnings);
  if (name === "score" && newData && "people" in newData)
    warn(findGaps(newData).filter(({ code }) => code === "empty-person"));
  for (const dropped of read?.dropped ?? []) spokenJournal.drop(dropped);
  warnIfUnconverged(fit, path);
  const options = parseOptions<OptionSchema>(output.options ?? {}, groups.output);
  await deliverTable(output.table(fit, { options, newData, journal: spokenJournal }), flags);
}

/** The command that serves the output of its own name. */
export function outputCommand(
  name: string,
  description: string,
  data: Record<string, string>,
): CommandSpec<typeof tableFlags> {
  return defineCommand({
    name,
    description,
    operands: { ...FIT_OPERAND, ...data },
    flags: tableFlags,
    groups: inputGroups().filter(({ key }) => key === "read"),
    remarks: `Further flags depend on the model. See them with: thetakit ${name} <fit> --help`,
    async findGroups({ operands, flags }) {
      const model = await previewSavedModel(operands, flags.model);
      return model && outputGroups(model, name);
    },
    run: (call) => serveOutput(name, call),
  });
}
