import { type GivenOptions, option, type ParsedOptions, ThetakitError } from "@thetakit/core";

export const resampleOptions = {
  /** Default: 4000 for `approximate`, and one for each weight for `importanceResample`. */
  draws: option.integer("How many equally weighted draws to return", { min: 1 }),
  /** Default: a fresh one. */
  seed: option.integer("Seed of the random stream"),
};

export const approximateOptions = {
  ...resampleOptions,
  method: option.choice("How to approximate", ["laplace", "vb", "pmc", "quadrature"], { default: "laplace" }),
  /** Of the method itself: steps to the mode (2000), updates (60), populations (10) or sweeps (100). */
  maxIterations: option.integer("The most iterations", { min: 1 }),
  /** More points are weighed, up to this many, while their ESS is under half of `draws`. Default: 4 times `draws`. */
  maxProposals: option.integer("The most points to weigh", { min: 1 }),
  /** Of the Student t proposals. Default: the number of parameters, and at least 10. */
  degreesOfFreedom: option.number("Degrees of freedom of the proposals", { above: 2 }),
  /** For `pmc`: how many Student t densities are mixed. */
  components: option.integer("Components of the mixture", { min: 1, default: 2 }),
  /** For `pmc`: points per component and iteration. */
  populationSize: option.integer("Points per component", { min: 2, default: 1000 }),
  /** Stops the work with the error code `aborted`. */
  signal: option.custom<AbortSignal>("Stops the work", {
    expects: "an AbortSignal",
    accepts: (value) => value instanceof AbortSignal,
  }),
};

export type ResampleOptions = GivenOptions<typeof resampleOptions>;
export type ApproximateOptions = GivenOptions<typeof approximateOptions>;
export type Settings = ParsedOptions<typeof approximateOptions> & { draws: number; degreesOfFreedom: number };
export type ApproximationMethod = Settings["method"];

export function freshSeed(): number {
  return Math.floor(Math.random() * Number.MAX_SAFE_INTEGER);
}

export function checkSignal(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw new ThetakitError("aborted", "The approximation was stopped.");
}
