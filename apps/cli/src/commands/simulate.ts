import { extname } from "node:path";
import { option, type Table, toRows, toTable } from "@thetakit/core";
import { type Simulated, simulateModel, simulationOptionSchema } from "@thetakit/mcmc";
import { formatCsv } from "@thetakit/tables";
import { defineCommand } from "../command.js";
import { checkFile, checkFolder, deliver, saveFiles } from "../files.js";
import type { FlagGroup } from "../flag-group.js";
import { forceFlag } from "../flags.js";
import { wideTable } from "../matrix-tables.js";
import { type LoadedModel, loadModel, MODEL_HELP, previewModel } from "../models.js";
import { formatJson, note, print, printJson } from "../terminal.js";

function simulationGroups(model?: LoadedModel): FlagGroup[] {
  const own = model?.options ?? {};
  const shared = Object.entries(simulationOptionSchema).filter(([name]) => !Object.hasOwn(own, name));
  return [
    { key: "size", title: "Simulation", options: Object.fromEntries(shared) },
    ...(model ? [{ key: "model", title: `Flags of ${model.name}`, options: own }] : []),
  ];
}

function truthTable({ parameters, shapes }: Simulated): Table {
  const rows = Object.entries(parameters).flatMap(([parameter, values]) => {
    const shape = Object.hasOwn(shapes, parameter) ? shapes[parameter] : undefined;
    return Array.from(values, (value, place) => ({
      parameter,
      label: shape?.labels[place] ?? null,
      index: shape?.indices[place] ?? null,
      value,
    }));
  });
  return toTable(rows);
}

function periodsTable({ responses, data: { periods } }: Simulated): Table | undefined {
  return periods && toTable(responses.items.map((item, place) => ({ item, period: periods[place] })));
}

export const simulate = defineCommand({
  name: "simulate",
  description: "Draw data from a model, and print them as CSV.",
  operands: { "<model>": MODEL_HELP },
  flags: {
    out: option.text("A folder for data.csv, truth.csv and any periods.csv; or a .csv file for the data alone."),
    force: forceFlag,
  },
  groups: simulationGroups(),
  remarks: "A model's own flags set its priors. See them with: thetakit simulate <model> --help",
  findGroups: async ({ operands }) => simulationGroups(await previewModel(operands)),
  async run({ operands: [name], flags, groups }) {
    const folder =
      flags.out !== undefined && ![".csv", ".json"].includes(extname(flags.out).toLowerCase()) ? flags.out : undefined;
    (folder === undefined ? checkFile : checkFolder)(flags);
    const simulated = simulateModel(await loadModel(name), { ...groups.size, ...groups.model });
    const { seed, responses } = simulated;
    const periods = periodsTable(simulated);
    const tables = Object.entries({
      data: { columns: [...wideTable(responses).columns, ...(responses.personDetails?.columns ?? [])] },
      truth: truthTable(simulated),
      ...(periods && { periods }),
    });
    note(`Simulated with --seed ${seed}.`);
    if (folder !== undefined) {
      const paths = await saveFiles(
        folder,
        Object.fromEntries(tables.map(([part, table]) => [`${part}.csv`, formatCsv(table)])),
      );
      await (flags.json ? printJson(paths) : print(paths.join("\n")));
    } else if (flags.json || flags.out?.toLowerCase().endsWith(".json")) {
      await deliver(
        [formatJson({ seed, ...Object.fromEntries(tables.map(([part, table]) => [part, toRows(table)])) })],
        flags,
      );
    } else await deliver([formatCsv(tables[0][1])], flags);
  },
});
