// Finds a model's code: by name among ours, or in a file that the user names. Never in a fit folder.
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { type OptionSchema, quoteList, ThetakitError } from "@thetakit/core";
import { defineModel, type Model } from "@thetakit/mcmc";
import type { PreparedData } from "@thetakit/posterior";
import { messageOf, usageError } from "./failure.js";

/** A model whose options, data and input are known only at run time. */
export type LoadedModel = Model<OptionSchema, PreparedData, object, unknown, object>;

/** Loaded on demand, so that a command pays for one package at most. */
const PACKAGES: { names: string[]; load: () => Promise<object> }[] = [
  { names: ["ideal", "ideal-dynamic"], load: () => import("@thetakit/ideal") },
  { names: ["pum", "pum-dynamic"], load: () => import("@thetakit/pum") },
  { names: ["ggum", "gum"], load: () => import("@thetakit/ggum") },
  { names: ["lsirm"], load: () => import("@thetakit/lsirm") },
  { names: ["rsm", "grsm", "1pl", "2pl"], load: () => import("@thetakit/rasch") },
  { names: ["mixture"], load: () => import("@thetakit/mixture") },
  { names: ["zeroinfl", "hurdle", "glm"], load: () => import("@thetakit/counts") },
];

export const MODEL_NAMES = PACKAGES.flatMap(({ names }) => names);

export const MODEL_HELP = `One of ${MODEL_NAMES.join(", ")}; or a file such as ./my-model.js`;

function modelsIn(exported: object): LoadedModel[] {
  const isModel = (value: unknown): value is LoadedModel =>
    typeof (value as Partial<LoadedModel> | null)?.prepare === "function";
  return [...new Set(Object.values(exported).filter(isModel))];
}

const isModelFile = (word: string): boolean => /\.[cm]?[jt]s$/.test(word);

export async function loadBuiltIn(name: string): Promise<LoadedModel> {
  const source = PACKAGES.find(({ names }) => names.includes(name));
  const model = source && modelsIn(await source.load()).find((candidate) => candidate.name === name);
  if (model) return model;
  if (source)
    throw new ThetakitError("unsupported", `This installation lacks the model "${name}". Install thetakit again.`);
  const order = /\.\w+$/.test(name) ? " The model comes before the data." : "";
  throw usageError(
    `There is no model "${name}".${order} Choose one of ${MODEL_NAMES.join(", ")}, or name a file such as ./my-model.js.`,
  );
}

async function importFile(file: string, url: string): Promise<{ default?: unknown }> {
  if (!existsSync(file)) throw new ThetakitError("invalid-file", `There is no model file "${file}". Check the path.`);
  try {
    return (await import(url)) as object;
  } catch (error) {
    if (error instanceof ThetakitError) throw error;
    const isUninstalled = /Cannot find package/.test(messageOf(error));
    const cure = isUninstalled
      ? "Install the packages that it imports, in its folder or one above."
      : `Try "node ${file}".`;
    throw new ThetakitError("invalid-file", `The model file "${file}" did not load: ${messageOf(error)}. ${cure}`);
  }
}

/** The models that a file exports, its default export first. */
export async function loadModelFile(file: string): Promise<LoadedModel[]> {
  const url = pathToFileURL(resolve(file)).href;
  const exported = await importFile(file, url);
  const models = modelsIn([exported.default, ...Object.values<unknown>(exported)]).map((model): LoadedModel =>
    defineModel(model),
  );
  if (models.length === 0) {
    throw new ThetakitError("invalid-file", `"${file}" exports no model. Write: export default defineModel({ ... }).`);
  }
  for (const { name } of models.filter((model) => MODEL_NAMES.includes(model.name))) {
    if (models.includes(await loadBuiltIn(name))) continue;
    throw usageError(`The model in "${file}" is named "${name}", so its fits would pass for those of ours. Rename it.`);
  }
  return models.map((model) => ({ ...model, worker: { ...model.worker, module: model.worker?.module ?? url } }));
}

/** The model that the operand of `fit` or `simulate` names. */
export async function loadModel(word: string): Promise<LoadedModel> {
  if (!isModelFile(word)) return loadBuiltIn(word);
  const models = await loadModelFile(word);
  const exported = await importFile(word, pathToFileURL(resolve(word)).href);
  if (models.length === 1 || modelsIn([exported.default]).length === 1) return models[0];
  const names = quoteList(models.map(({ name }) => name));
  throw usageError(`"${word}" exports the models ${names}. Make the one to use its default export.`);
}

/** The model among words that may also hold the values of flags; undefined where there are no words. */
export async function previewModel(words: readonly string[]): Promise<LoadedModel | undefined> {
  const word = words.find((candidate) => MODEL_NAMES.includes(candidate) || isModelFile(candidate)) ?? words.at(0);
  return word === undefined ? undefined : loadModel(word);
}

/** The model of a saved fit, if it is one of ours or is in one of `files`. */
export async function findModel(name: string, files: readonly string[] = []): Promise<LoadedModel | undefined> {
  if (MODEL_NAMES.includes(name)) return loadBuiltIn(name);
  const models = (await Promise.all(files.map(loadModelFile))).flat();
  const model = models.find((candidate) => candidate.name === name);
  if (model || files.length === 0) return model;
  const found = quoteList(models.map((candidate) => candidate.name));
  throw usageError(
    `The fit is of the model "${name}", but --model offers ${found}. Name the file that it was made with.`,
  );
}

export async function requireModel(name: string, files?: readonly string[]): Promise<LoadedModel> {
  const model = await findModel(name, files);
  if (model) return model;
  throw usageError(
    `The fit is of the plug-in model "${name}", whose code a fit folder does not hold. Add --model FILE.`,
  );
}
