import { originOf } from "@thetakit/posterior";
import type { AnyModel } from "./model.js";

/** All that a thread or a worker uses of a model. */
const CHAIN_PARTS = ["name", "parameters", "samplers", "identify", "finish"] as const;

/**
 * The name under which threads and workers offer a model's chains, which differs between a package's model and a
 * plug-in of the same name. It is the bare name wherever the first release meant the same model by that.
 */
export function chainKey(model: AnyModel): string {
  const original = model.original?.() as AnyModel | undefined;
  const source = original && CHAIN_PARTS.every((part) => original[part] === model[part]) ? original : model;
  const owner = originOf(source).package;
  return owner === originOf({ model: model.name }).package ? model.name : `${model.name} (${owner ?? "plug-in"})`;
}
