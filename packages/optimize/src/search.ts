import { dot, ThetakitError } from "@thetakit/core";
import { type Objective, writeGradient } from "./objective.js";
import type { Settings } from "./options.js";

/** A point with its value and gradient. */
export interface Position {
  point: Float64Array;
  value: number;
  gradient: Float64Array;
}

/** Where an algorithm stopped. */
export interface Outcome extends Position {
  converged: boolean;
}

/** A change of value that cannot be told from the rounding of a long sum. */
export function roundingNoise(value: number): number {
  return 1e-13 * (1 + Math.abs(value));
}

function expand(name: string, given: Settings["lower"], fallback: number, size: number): Float64Array {
  if (typeof given !== "object") return new Float64Array(size).fill(given ?? fallback);
  if (given.length === size) return Float64Array.from(given);
  throw new ThetakitError(
    "invalid-option",
    `Option "${name}" has ${given.length} entries for ${size} coordinates. Give one number, or one for each.`,
  );
}

/** What all algorithms share: the objective, its box, and the record of the search. */
export class Search {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** The best value after each iteration. */
  readonly history: number[] = [];
  evaluations = 0;

  constructor(
    readonly objective: Objective,
    readonly size: number,
    readonly settings: Settings,
  ) {
    this.lower = expand("lower", settings.lower, -Infinity, size);
    this.upper = expand("upper", settings.upper, Infinity, size);
    const crossed = this.lower.findIndex((limit, index) => limit > this.upper[index]);
    if (crossed >= 0) {
      throw new ThetakitError("invalid-option", `"lower" is above "upper" at index ${crossed}. Put them in order.`);
    }
  }

  /** Moves a point into the box, in place. */
  project(point: Float64Array): Float64Array {
    for (let index = 0; index < this.size; index++) {
      point[index] = Math.min(this.upper[index], Math.max(this.lower[index], point[index]));
    }
    return point;
  }

  /** `-Infinity` wherever the objective is not finite. */
  value(point: Float64Array): number {
    this.evaluations++;
    const value = this.objective.value(point);
    return Number.isFinite(value) ? value : -Infinity;
  }

  /** The value is `-Infinity` wherever it or the gradient is not finite. */
  position(point: Float64Array): Position {
    this.evaluations++;
    const gradient = new Float64Array(this.size);
    const value = writeGradient(this.objective, point, gradient);
    return { point, gradient, value: Number.isFinite(value + dot(gradient, gradient)) ? value : -Infinity };
  }

  /** Whether a coordinate lies on a bound that the gradient pushes against. */
  isHeld({ point, gradient }: Position, index: number): boolean {
    return gradient[index] < 0 ? point[index] <= this.lower[index] : point[index] >= this.upper[index];
  }

  /** A copy of `vector` that is zero in the held coordinates. */
  freePart(position: Position, vector: Float64Array = position.gradient): Float64Array {
    return vector.map((entry, index) => (this.isHeld(position, index) ? 0 : entry));
  }

  isStationary(position: Position): boolean {
    return this.freePart(position).every((entry) => Math.abs(entry) <= this.settings.tolerance);
  }

  /** Whether a gain is too small, relative to the value, to go on for. */
  isStalled(before: number, after: number): boolean {
    const { relativeTolerance } = this.settings;
    return Math.abs(after - before) < relativeTolerance * (Math.abs(after) + relativeTolerance);
  }

  /** Ends an iteration. */
  record(value: number): void {
    if (this.settings.signal?.aborted) throw new ThetakitError("aborted", "The search for a maximum was stopped.");
    this.history.push(value);
  }
}
