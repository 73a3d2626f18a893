// Finds a model's code: by name among ours, or in a file that the user names. Never in a fit folder.
import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { type OptionSchema, quoteList, ThetakitError } from "@thetakit/core";
import { defineModel, type Model } from "@thetakit/mcmc";
import { checkOrigin, type Fit, originOf, type PreparedData } from "@thetakit/posterior";
import { BUILT_INS, importBuiltIn } from "./built-ins.js";
import { messageOf, usageError } from "./failure.js";
import { warn } from "./terminal.js";

/** A model whose options, data and input are known only at run time. */
export type LoadedModel = Model<OptionSchema, PreparedData, object, unknown, object>;

export const MODEL_NAMES = BUILT_INS.map(({ name }) => name);

export const MODEL_HELP = `One of ${MODEL_NAMES.join(", ")}; or a file such as ./my-model.js`;

function modelsIn(exported: object): LoadedModel[] {
  const isModel = (value: unknown): value is LoadedModel =>
    typeof (value as Partial<LoadedModel> | null)?.prepare === "function";
  return [...new Set(Object.values(exported).filter(isModel))];
}

export const isModelFile = (word: string): boolean => /\.[cm]?[jt]s$/.test(word);

export async function loadBuiltIn(name: string): Promise<LoadedModel> {
  const model = await importBuiltIn(name);
  if (model) return model as LoadedModel;
  if (MODEL_NAMES.includes(name))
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

/** A copy of a package's model inherits that one's module, which would give threads the code without the changes. */
function ownModule(model: LoadedModel): string | URL | undefined {
  const [module, original] = [model.worker?.module, model.original?.() as LoadedModel | undefined];
  return original !== model && module === original?.worker?.module ? undefined : module;
}

/** The models that a file exports, its default export first. */
export async function loadModelFile(file: string): Promise<LoadedModel[]> {
  const url = pathToFileURL(resolve(file)).href;
  const exported = await importFile(file, url);
  const models = modelsIn([exported.default, ...Object.values<unknown>(exported)]).map((model): LoadedModel =>
    defineModel(model),
  );
  if (models.length === 0) {
    throw new ThetakitError(
      "invalid-file",
      `"${file}" exports no model. Write: export default defineItemModel({ name, family }), or defineModel({ ... }).`,
    );
  }
  // A checkout on another system may change the ends of lines.
  const digest = createHash("sha256")
    .update(readFileSync(file, "utf8").replaceAll("\r", ""))
    .digest("hex")
    .slice(0, 16);
  return models.map((model) => ({
    ...model,
    file,
    digest,
    worker: { ...model.worker, module: ownModule(model) ?? url },
  }));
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
  const word = words.find(isModelFile) ?? words.find((candidate) => MODEL_NAMES.includes(candidate)) ?? words.at(0);
  return word === undefined ? undefined : loadModel(word);
}

/** What a fit or a checkpoint records of its model. */
export type ModelRecord = Pick<Fit, "model" | "origin">;

/** The built-in model that made a fit, if one did. */
async function findBuiltIn(record: ModelRecord): Promise<LoadedModel | undefined> {
  const owner = originOf(record).package;
  if (owner === undefined || !MODEL_NAMES.includes(record.model)) return undefined;
  const model = await loadBuiltIn(record.model);
  return model.package === owner ? model : undefined;
}

/** A command may look for one model more than once. */
const warned = new Set<string>();

function warnIfEdited({ file, digest }: LoadedModel, record: ModelRecord): void {
  const recorded = originOf(record).digest;
  if (digest === undefined || recorded === undefined || digest === recorded || warned.has(recorded + digest)) return;
  warned.add(recorded + digest);
  const message = `"${file}" is not as it was when the fit was made. If its formula or priors have changed, these results mix two models and are wrong: fit again.`;
  warn([{ message }]);
}

/** The model of a saved fit: one of that name in `files`, or else ours if ours made it. */
export async function findModel(record: ModelRecord, files: readonly string[] = []): Promise<LoadedModel | undefined> {
  const { package: owner, file } = originOf(record);
  const models = (await Promise.all(files.map(loadModelFile))).flat();
  const named = models.filter(({ name }) => name === record.model);
  const alike = named.filter((candidate) => originOf(candidate).package === owner);
  const recorded = alike.find(
    (candidate) => typeof file === "string" && resolve(candidate.file ?? "") === resolve(file),
  );
  const model = recorded ?? alike.at(0) ?? named.at(0) ?? (await findBuiltIn(record));
  if (model) checkOrigin(model, record);
  if (model) warnIfEdited(model, record);
  if (model || files.length === 0) return model;
  const found = quoteList(models.map(({ name }) => name));
  throw usageError(
    `The fit is of the model "${record.model}", but --model offers ${found}. Name the file that it was made with.`,
  );
}

/** The advice to add `--model`, with the file that the fit records. */
export function modelAdvice(record: ModelRecord): string {
  const { file } = originOf(record);
  return `--model FILE${typeof file === "string" ? ` (the fit was made with ${JSON.stringify(file)})` : ""}`;
}

export async function requireModel(record: ModelRecord, files?: readonly string[]): Promise<LoadedModel> {
  const model = await findModel(record, files);
  if (model) return model;
  const namesake = MODEL_NAMES.includes(record.model) ? " The built-in model of that name did not make it." : "";
  throw usageError(
    `The fit is of the plug-in model "${record.model}", whose code a fit folder does not hold.${namesake} Add ${modelAdvice(record)}.`,
  );
}

/** For a fit among others, where `files` may be meant for those: a fit of a built-in model keeps that. */
export async function requireOwnModel(record: ModelRecord, files?: readonly string[]): Promise<LoadedModel> {
  return (await findBuiltIn(record)) ?? requireModel(record, files);
}
