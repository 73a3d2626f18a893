import type { ItemFamily } from "@thetakit/items";
import { checkFit, type Fit } from "@thetakit/posterior";
import type { TraitData } from "./data.js";
import { createDesign, type Design } from "./design.js";
import type { ApproximationDetails } from "./methods/approximations.js";
import type { MmlDetails } from "./methods/mml.js";
import type { ItemOptions } from "./options.js";

/** The likelihood and the criteria are for `mml`, and `importance` for the approximations. */
export type ItemDetails = Partial<MmlDetails & ApproximationDetails>;

/** Those of the trait and of all built-in families. A fit has those of its own families. */
export type ItemParameter =
  | "ability"
  | "abilityMean"
  | "abilitySd"
  | "effect"
  | "groupMean"
  | "groupSd"
  | "correlation"
  | "difficulty"
  | "discrimination"
  | "intercept"
  | "guessing"
  | "ceiling"
  | "asymmetry"
  | "inflation";

/** A fit of any model of items, by any method. */
export type ItemFit = Fit<TraitData, ItemOptions, ItemDetails, ItemParameter>;

/** As much of a model as it takes to read its fits. */
export interface FamilySource {
  name: string;
  package?: string;
  families: readonly ItemFamily[];
}

export function designOfFit(model: FamilySource, fit: ItemFit): Design {
  const { data, options } = checkFit(fit, [model.name], model.package);
  return createDesign({ families: model.families, data, options });
}
