// How a family declares its parameters: what values each may take, how many it has, and its prior.

export interface NormalPrior {
  kind: "normal";
  mean: number;
  sd: number;
}

/** `mean` and `sd` are those of the logarithm. */
export interface LogNormalPrior {
  kind: "logNormal";
  mean: number;
  sd: number;
}

export interface BetaPrior {
  kind: "beta";
  alpha: number;
  beta: number;
}

export type Prior = NormalPrior | LogNormalPrior | BetaPrior;

/* @__NO_SIDE_EFFECTS__ */
export function normal(mean: number, sd: number): NormalPrior {
  return { kind: "normal", mean, sd };
}

/** The logarithm is normal with this mean and SD. */
/* @__NO_SIDE_EFFECTS__ */
export function logNormal(mean: number, sd: number): LogNormalPrior {
  return { kind: "logNormal", mean, sd };
}

/* @__NO_SIDE_EFFECTS__ */
export function beta(alpha: number, beta: number): BetaPrior {
  return { kind: "beta", alpha, beta };
}

/** A vector's length: fixed, or one for each step between the item's categories, or any function of their number. */
export type Length = number | "steps" | ((categories: number) => number);

interface Settings<Kind extends Prior> {
  /** Of each element. Its numbers become options of the model. */
  prior: Kind;
  /** One value for all items of the family. If it is a vector, they then share one scale of categories. */
  shared?: boolean;
}

export interface Parameter<Value = number | Float64Array> extends Settings<Prior> {
  constraint: "real" | "positive" | "unit" | "ordered" | "centred";
  /** Absent for a scalar. */
  length?: Length;
  flips?: boolean;
  /** Carries the type; never set. */
  readonly value?: Value;
}

interface Maker<Options> {
  (settings: Options & { length: Length }): Parameter<Float64Array>;
  (settings: Options): Parameter<number>;
}

interface RealSettings extends Settings<NormalPrior> {
  /**
   * Marks the parameters that, by changing sign with the trait, leave the probabilities as they were. The data then
   * cannot say which end of the scale is up, so the engine chooses.
   */
  flips?: boolean;
}

/** Any number. */
/* @__NO_SIDE_EFFECTS__ */
export const real = ((settings: RealSettings) => ({ ...settings, constraint: "real" })) as Maker<RealSettings>;

/** A number above 0. */
/* @__NO_SIDE_EFFECTS__ */
export const positive = ((settings: Settings<LogNormalPrior>) => ({ ...settings, constraint: "positive" })) as Maker<
  Settings<LogNormalPrior>
>;

/** A number from 0 to 1. */
/* @__NO_SIDE_EFFECTS__ */
export const unit = ((settings: Settings<BetaPrior>) => ({ ...settings, constraint: "unit" })) as Maker<
  Settings<BetaPrior>
>;

/** A rising vector, by default of one element per step. Its prior is that of sorted independent draws. */
/* @__NO_SIDE_EFFECTS__ */
export function ordered(settings: Settings<NormalPrior> & { length?: Length }): Parameter<Float64Array> {
  return { length: "steps", ...settings, constraint: "ordered" };
}

/** A vector that sums to 0, by default of one element per step. Its prior is that of draws less their mean. */
/* @__NO_SIDE_EFFECTS__ */
export function centred(settings: Settings<NormalPrior> & { length?: Length }): Parameter<Float64Array> {
  return { length: "steps", ...settings, constraint: "centred" };
}

/** How many elements a parameter has in an item of so many categories. */
export function lengthOf({ length = 1 }: Parameter, categories: number): number {
  if (length === "steps") return categories - 1;
  return typeof length === "number" ? length : length(categories);
}
