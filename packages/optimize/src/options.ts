import { type GivenOptions, type Option, option, type ParsedOptions } from "@thetakit/core";

/** Overwrites a vector with an estimate of the inverse negative Hessian at `point` times that vector. */
export type Preconditioner = (vector: Float64Array, point: Float64Array) => void;

function limits(description: string): Option<number | ArrayLike<number> | undefined> {
  const isNumber = (value: unknown): boolean => typeof value === "number" && !Number.isNaN(value);
  return option.custom<number | ArrayLike<number>>(description, {
    expects: "a number, or a list with one for each coordinate",
    accepts: (value) => isNumber(value) || (Array.isArray(value) && value.every(isNumber)),
  });
}

export const maximizeOptions = {
  /** Default: `newton` where the objective has `hessian` or `newtonStep`, else `quasi-newton`. */
  algorithm: option.choice("How to search", ["newton", "quasi-newton", "steepest", "adam", "annealing", "genetic"]),
  /** Steps, generations or, for annealing, evaluations. The default suits the algorithm. */
  maxIterations: option.integer("The most iterations", { min: 1 }),
  /** Converged when no entry of the gradient is larger, or when what is left to gain is lost in rounding. */
  tolerance: option.number("The largest gradient entry at a maximum", { above: 0, default: 1e-6 }),
  /** Steepest ascent and Adam also stop when the value changes by less than this fraction of itself. */
  relativeTolerance: option.number("The least relative gain worth going on for", { above: 0, default: 1e-8 }),
  /** Box bounds, which may be infinite. A start outside them is moved onto them. */
  lower: limits("Lower bounds"),
  upper: limits("Upper bounds"),
  /** For quasi-Newton. */
  precondition: option.custom<Preconditioner>("Scales a gradient into a step", {
    expects: "a function",
    accepts: (value) => typeof value === "function",
  }),
  /** How many past steps quasi-Newton remembers. */
  memory: option.integer("Steps remembered", { min: 1, default: 12 }),
  /** Whether steepest ascent, Adam, annealing and the genetic algorithm finish with Newton or quasi-Newton steps. */
  polish: option.boolean("Finish with a local search", { default: true }),
  /** Adam's first step length, which is halved whenever progress stalls. */
  learningRate: option.number("Adam's first step length", { above: 0, default: 0.1 }),
  /** Added to the root of Adam's second moment. */
  epsilon: option.number("Adam's guard against division by zero", { above: 0, default: 1e-8 }),
  /** Where annealing starts. */
  temperature: option.number("The starting temperature", { above: 0, default: 0.01 }),
  evaluationsPerTemperature: option.integer("Evaluations at each temperature", { min: 1, default: 1 }),
  populationSize: option.integer("Individuals in a generation", { min: 4, default: 50 }),
  /** Where a bound is infinite, the genetic algorithm looks this far from the start. */
  radius: option.number("The reach of the genetic algorithm", { above: 0, default: 5 }),
  /** For annealing and the genetic algorithm. Default: a fresh one. */
  seed: option.integer("Seed of the random stream"),
  /** Stops the search with the error code `aborted`. */
  signal: option.custom<AbortSignal>("Stops the search", {
    expects: "an AbortSignal",
    accepts: (value) => value instanceof AbortSignal,
  }),
};

export type MaximizeOptions = GivenOptions<typeof maximizeOptions>;
export type Settings = ParsedOptions<typeof maximizeOptions>;
export type Algorithm = NonNullable<Settings["algorithm"]>;
