// The names that only a built package can tell: those of its models' parts, and of its data sets.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { ROOT } from "./packages.js";

const importBuilt = (folder) => import(pathToFileURL(join(folder, "dist/index.js")).href);
const { parseOptions, ThetakitError } = await importBuilt(join(ROOT, "packages/core"));
const { loadFit } = await importBuilt(join(ROOT, "packages/store"));

const SIZE = { people: 12, items: 8 };
const SILENT = { note() {}, warn() {}, drop() {} };

/** The folder of a model's stored fit, if the tests keep one. */
export function storedFitOf(name) {
  const folder = join(ROOT, "apps/cli/test/fixtures/format-1", name);
  return existsSync(folder) ? folder : undefined;
}

/** Not every option goes with the others' defaults, nor every table with every fit. */
function unlessRefused(read) {
  try {
    return read();
  } catch (error) {
    if (error instanceof ThetakitError) return [];
    throw error;
  }
}

const optionNames = (schema = {}) =>
  Object.entries(schema).flatMap(([name, { choices = [] }]) => [name, ...choices.map((choice) => `${name}=${choice}`)]);

/** Options whose values are names, which no schema lists. */
const POPULATION = { covariates: "x", group: "g", scales: "A=Item 1:Item 4,B=Item 5:Item 8" };

/** Each option varied in turn, alone and with its neighbour, since a prior's shape and scale come together. */
function variantsOf(schema) {
  const alone = Object.entries(schema).flatMap(([name, { choices = [true, false, 2], accepts }]) =>
    choices.filter(accepts).map((value) => ({ [name]: value })),
  );
  const pairs = alone.slice(1).map((given, place) => ({ ...alone[place], ...given }));
  return [{}, ...alone, ...pairs, ...("scales" in schema ? [POPULATION] : [])];
}

/** Those of the stored fit, and those that other options would give. */
function parametersOf(model, fit) {
  const optional = variantsOf(model.options).flatMap((given) =>
    unlessRefused(() => {
      if (!model.parameters || !(model.simulation ?? fit?.data.table)) return [];
      const options = parseOptions(model.options, { ...(!model.simulation && fit.options), ...given });
      const data =
        model.simulation?.template(SIZE, options) ?? model.prepare(fit.data.table, options, SILENT, fit.method);
      return Object.keys(model.parameters(data, options));
    }),
  );
  return [...optional, ...Object.keys({ ...fit?.draws?.parameters, ...fit?.estimates })];
}

function columnsOf(output, fit) {
  if (!fit) return [];
  const newData = output.newData === "required" ? (fit.data.responses ?? fit.data.observed) : undefined;
  if (output.newData === "required" && !newData) return [];
  const request = { options: parseOptions(output.options ?? {}), newData, journal: SILENT };
  return unlessRefused(() => output.table(fit, request).columns.map(({ name }) => name.replace(/\[.*\]$/, "[]")));
}

async function modelNames(model) {
  const folder = storedFitOf(model.name);
  const fit = folder && (await loadFit(folder));
  const tables = Object.entries(model.outputs ?? {});
  const lists = [
    ["options", optionNames(model.options)],
    ["samplers", Object.keys(model.samplers ?? {})],
    ["methods", [...(model.samplers ? ["mcmc"] : []), ...Object.keys(model.methods ?? {})]],
    ["parameters", parametersOf(model, fit)],
    ["tables", tables.map(([name]) => name)],
    ...tables.flatMap(([name, output]) => [
      [`table ${name} options`, optionNames(output.options)],
      [`table ${name} columns`, columnsOf(output, fit)],
    ]),
    ["formats", Object.keys(model.formats ?? {})],
    ["figures", (fit ? (model.figures?.(fit) ?? []) : []).map(({ name }) => name)],
    ["figure options", optionNames(model.figureOptions)],
  ];
  return lists.map(([part, names]) => [`model ${model.name} ${part}`, names]);
}

/** Lists of names, as `[subject, names]`. */
export async function readBuiltNames({ folder }) {
  const exported = await importBuilt(folder);
  const models = Object.values(exported).filter((value) => typeof value?.prepare === "function");
  const datasets = exported.listDatasets?.().map(({ name }) => name) ?? [];
  return [["data sets", datasets], ...(await Promise.all(models.map(modelNames))).flat()];
}
