import type { Dropped, Responses, SparseResponses, StoredReading, Table, Warning } from "@thetakit/core";
import type { Draws, Shape } from "./draws.js";
import type { ModelOrigin } from "./origin.js";
import type { Suggested } from "./suggested.js";

/** A parameter known by a point estimate instead of draws. NaN marks a value that does not exist. */
export interface ParameterEstimates extends Shape {
  estimate: Float64Array;
  standardError: Float64Array;
  /** Limits of a 95% interval, where the normal approximation would be wrong. */
  lower?: Float64Array;
  upper?: Float64Array;
}

/** A model's data once checked and filtered: plain values and typed arrays, with whatever else the model adds. */
export interface PreparedData {
  /** For models of people and items: exactly the cells in the likelihood. */
  responses?: Responses;
  /** The same as compressed rows, for a model that never needs the full table. A model sets one of the two. */
  observed?: SparseResponses;
  /** For dynamic models: the period of each item, as a number that is equal within a period. */
  periods?: Int32Array;
  /** For regressions. */
  table?: Table;
}

export interface TemperingReport {
  /** Inverse temperatures, falling from 1. */
  ladder: number[];
  /** For each pair of neighbours, after warm-up. */
  swapAttempts: number[];
  swapRates: number[];
  /** Journeys of a state from the coldest rung to the hottest and back. */
  roundTrips: number;
}

/** How one chain behaved. */
export interface ChainReport {
  /** The mean over kept draws. Chains in different modes differ here. */
  logLikelihood: number;
  /** Acceptance rates, step sizes and the like, as the kernel names them. */
  statistics: Record<string, number | number[]>;
  tempering?: TemperingReport;
}

/** The worst diagnostics among the parameters that a model monitors. NaN where none could be computed. */
export interface Convergence {
  parameters: string[];
  largestRhat: number;
  largestRhatAt: string;
  smallestEssBulk: number;
  smallestEssBulkAt: string;
  /** On a fit that has not converged: the draws per chain to try next. Absent where more would not help. */
  advisedDraws?: number;
  /** The `untilEss` to give with `advisedDraws`, so that the run goes on by itself if they fall short. */
  advisedUntilEss?: number;
  /** Present where the warm-up was too short. Resuming cannot lengthen it, so the advice is then for a new fit. */
  advisedWarmup?: number;
}

/** The result of every model and method. Plain data that survives `structuredClone`. */
export interface Fit<
  Data extends PreparedData = PreparedData,
  Options = object,
  Details = object,
  Parameter extends string = string,
> {
  model: string;
  /** Absent from fits of the first release. `originOf` serves both kinds. */
  origin?: ModelOrigin;
  method: string;
  /** Recorded even when it was drawn afresh. */
  seed: number;
  /** The model's own options, defaults included. */
  options: Options;
  /** The run options that decide the draws, defaults included; empty for methods without any. */
  run: Record<string, unknown>;
  data: Data;
  /** How the file was read. Absent where the data came from no reader, and from fits of the first release. */
  reading?: StoredReading;
  draws?: Draws;
  /** Parameters that have no draws. */
  estimates?: Record<string, ParameterEstimates>;
  converged: boolean;
  convergence?: Convergence;
  chains: ChainReport[];
  /** What was assumed or decided on the user's behalf, such as the rule that set the sign. */
  notes: string[];
  warnings: Warning[];
  dropped: Dropped[];
  /** Results that only this model or method has. */
  details: Details;
  /** Never present. Its type tells the editor the names of the parameters. */
  "~parameter"?: Suggested<Parameter>;
}
