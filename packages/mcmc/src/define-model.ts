import { type OptionSchema, quoteList, type ResponsesInput, ThetakitError } from "@thetakit/core";
import type { PreparedData } from "@thetakit/posterior";
import type { AnyModel, Model } from "./model.js";
import { runOptionSchema } from "./run-options.js";

/** The names of a model's methods, the default first. */
export function methodsOf(model: AnyModel): string[] {
  return [...(model.samplers ? ["mcmc"] : []), ...Object.keys(model.methods ?? {})];
}

function flaw(model: Partial<AnyModel>): string | undefined {
  if (typeof model.name !== "string" || model.name === "") return "needs a name";
  if (typeof model.options !== "object") return `needs "options", if only {}`;
  if (typeof model.prepare !== "function") return `needs a function "prepare"`;
  if (methodsOf(model as AnyModel).length === 0) return `needs "samplers" or "methods"`;
  if (model.samplers && !model.parameters) return `has samplers, so it needs a function "parameters"`;
  const taken = Object.keys(model.options as object).filter((name) => Object.hasOwn(runOptionSchema, name));
  return taken.length > 0 ? `must rename its option ${quoteList(taken)}, which is a run option` : undefined;
}

/** Checks a model and infers its types. */
export function defineModel<
  Schema extends OptionSchema,
  Data extends PreparedData,
  Details = object,
  Input = ResponsesInput,
>(model: Model<Schema, Data, Details, Input>): Model<Schema, Data, Details, Input> {
  const problem = flaw(model);
  if (problem) throw new ThetakitError("invalid-option", `The model "${model.name}" ${problem}.`);
  if (model.package !== undefined && (model.original?.() as AnyModel | undefined)?.package !== model.package) {
    model.original = (): object => model;
  }
  return model;
}
