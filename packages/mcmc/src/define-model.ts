import { type OptionSchema, type ParsedOptions, quoteList, type ResponsesInput, ThetakitError } from "@thetakit/core";
import type { PreparedData } from "@thetakit/posterior";
import type { AnyModel, Model } from "./model.js";
import type { ModelNames } from "./names.js";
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

/** The parts of a model whose keys are its names. */
interface NamedParts<Data, Options, Method extends string, Sampler extends string, Parameter extends string> {
  methods?: { [Name in Method]?: unknown };
  samplers?: { [Name in Sampler]?: unknown };
  parameters?(data: Data, options: Options): { [Name in Parameter]?: unknown };
}

/** Checks a model and infers its types, with the names of its methods, samplers and parameters. */
export function defineModel<
  Schema extends OptionSchema,
  Data extends PreparedData,
  Details = object,
  Input = ResponsesInput,
  Method extends string = never,
  Sampler extends string = never,
  Parameter extends string = never,
>(
  model: Model<Schema, Data, Details, Input> & NamedParts<Data, ParsedOptions<Schema>, Method, Sampler, Parameter>,
): Model<
  Schema,
  Data,
  Details,
  Input,
  ParsedOptions<Schema>,
  ModelNames<Method | ([Sampler] extends [never] ? never : "mcmc"), Sampler, Parameter>
> {
  const problem = flaw(model);
  if (problem) throw new ThetakitError("invalid-option", `The model "${model.name}" ${problem}.`);
  if (model.package !== undefined && (model.original?.() as AnyModel | undefined)?.package !== model.package) {
    model.original = (): object => model;
  }
  return model;
}

/**
 * A package's model with its tables, figures and formats. Fitting needs none of them, so a package whose `fit`
 * function and worker take the bare model keeps them out of threads and of bundles that only fit.
 */
export function withOutputs<Bare extends Pick<AnyModel, "outputs" | "formats" | "figures" | "figureOptions">>(
  bare: Bare,
  parts: Pick<Bare, "outputs" | "formats" | "figures" | "figureOptions">,
): Bare {
  const model = { ...bare, ...parts, original: (): object => model };
  return model;
}
