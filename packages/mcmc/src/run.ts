// The plain data that passes between the driver, the threads or machines that run chains, and a store.
import type { ChainReport, Draws, Fit, PreparedData, Values } from "@thetakit/posterior";
import type { Buffers } from "./kernel.js";
import type { AnyModel } from "./model.js";
import type { ModelNames } from "./names.js";

export interface TemperingOptions {
  /** The number of rungs. Alone, it asks for a ladder tuned during warm-up. */
  temperatures?: number;
  /** Inverse temperatures, falling from 1. */
  ladder?: readonly number[];
  /** A fixed ladder with rung r, from 0, at 1 / (1 + multiplier r). */
  multiplier?: number;
  /** What a tuned ladder aims at for each pair. Default 0.234. */
  swapRate?: number;
  /** A tuned ladder is the mean over so many iterations at the end of warm-up. Default: half of it. */
  averageLast?: number;
  /** Iterations between rounds of swaps. Default 1. */
  swapInterval?: number;
  /** `even-odd` (default) tries every other pair in each round; `cycle` tries one pair after the other. */
  swaps?: "even-odd" | "cycle";
  /** Starting values for each rung, coldest first. */
  init?: readonly StartingValues[];
}

/** Numbers by parameter name, in the order of the parameter's shape; nested lists are flattened. */
export type StartingValues = Readonly<Record<string, number | ArrayLike<number> | readonly ArrayLike<number>[]>>;

/** The second member allows nothing more than the first. It is there for the editor to offer its keys. */
type NamedValues<Name extends string> = StartingValues | Readonly<Record<Name, StartingValues[string]>>;

export interface Progress {
  phase: "warmup" | "sampling";
  /** Iterations over all chains. `total` grows when `untilEss` extends the run. */
  done: number;
  total: number;
  /** The iteration that each chain has reached, of `total / chains.length`. */
  chains: number[];
  /** Null until there is a pace to go by. */
  secondsLeft: number | null;
}

/** The options that decide the draws, with defaults filled in. */
export interface RunSettings {
  chains: number;
  warmup: number;
  draws: number;
  thin: number;
  seed: number;
  sampler: string;
  /** That of the sampler when the run began. Absent for the first version. */
  samplerVersion?: number;
  init?: StartingValues | readonly StartingValues[];
  keep?: readonly string[];
  untilEss?: number;
  maxDraws?: number;
  tempering?: TemperingOptions;
  flipInterval?: number;
  tuning?: Buffers;
  /** The seeds of the runs that were merged into this one. */
  mergedSeeds?: readonly number[];
}

/** The options that every model takes beside its own. */
export interface RunOptions<Names extends ModelNames = ModelNames> {
  /** `mcmc` where the model has a sampler, else the model's first method. */
  method?: Names["method"];
  /** Default 4. */
  chains?: number;
  /** Iterations per chain that tune the sampler and are discarded. The default suits the model. */
  warmup?: number;
  /** Kept draws per chain. */
  draws?: number;
  /** Iterations per kept draw. */
  thin?: number;
  /** The same seed gives the same draws on any number of threads. Default: a fresh one, recorded on the fit. */
  seed?: number;
  /** Default: one per chain, up to the cores that the process may use. With 1 in Node, chains run on the calling thread. */
  threads?: number;
  /** Default: the model's fastest. */
  sampler?: Names["sampler"];
  /** Starting values for all chains, or a list with one set per chain. */
  init?: NamedValues<Names["parameter"]> | readonly NamedValues<Names["parameter"]>[];
  /** The parameters whose draws are kept. Default: all. */
  keep?: readonly Names["parameter"][];
  /**
   * Go on past `draws` until every monitored value has this bulk ESS and an R-hat of at most 1.01.
   * Chains that stay in different modes stop sooner.
   */
  untilEss?: number;
  /** Where `untilEss` gives up, in kept draws per chain. Default: ten times `draws`, if memory allows. */
  maxDraws?: number;
  /** A number of rungs for a tuned ladder, or the full settings. */
  tempering?: number | TemperingOptions;
  /** After warm-up, mirror the state every so many iterations. Only for models that are symmetric in sign. */
  flipInterval?: number;
  /** The result of `tuneProposals`, to start from. With `warmup: 0` it is used unchanged. */
  tuning?: Buffers;
  /** Refuse a run whose draws would need more megabytes than this. Default 4096. */
  maxMemory?: number;
  /** Stops the run with the error code `aborted`, after a last checkpoint. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  /**
   * Called at the start, on a timer, on abort and at the end, never twice at once. Its `draws` are the run's own
   * buffers: save or copy them before the promise settles. A rejection stops the run.
   */
  onCheckpoint?: (checkpoint: Checkpoint) => void | Promise<void>;
  /** Default 30. */
  checkpointSeconds?: number;
  /** Runs chains elsewhere, such as on a queue. */
  executor?: ChainExecutor;
}

/** The run options that can change when a run goes on. `draws` is the new total. */
export type ResumeOptions = Pick<
  RunOptions,
  | "draws"
  | "untilEss"
  | "maxDraws"
  | "threads"
  | "maxMemory"
  | "signal"
  | "onProgress"
  | "onCheckpoint"
  | "checkpointSeconds"
  | "executor"
>;

/** How a chain went on after its sampler had changed. */
export interface ChainRestart {
  /** Where the chain then stood. */
  iteration: number;
  kept: number;
  /** The length of the new warm-up, and the iterations made since it began. */
  warmup: number;
  steps: number;
  /** Whether nothing of the earlier state could be used. */
  isAfresh: boolean;
  /** The starting values. A sampler may act on having been given some, so a later resumption gives the same. */
  values?: Values;
}

/** The whole state of a chain between two iterations. */
export interface ChainSnapshot {
  iteration: number;
  /** Draws kept so far. */
  kept: number;
  buffers: Buffers;
  /** That of the sampler which filled `buffers`. Absent for the first version. */
  samplerVersion?: number;
  restart?: ChainRestart;
  report: Omit<ChainReport, "logLikelihood">;
}

/** All that is needed to go on with a run. */
export interface Checkpoint extends Pick<
  Fit,
  "model" | "origin" | "reading" | "options" | "notes" | "warnings" | "dropped"
> {
  data: PreparedData;
  settings: RunSettings;
  /** Null for a chain that has saved nothing yet. */
  snapshots: (ChainSnapshot | null)[];
  /** Draws before the model's `finish`. Only each chain's first `kept` count, and those never change. */
  draws: Draws;
  /** What `recordExtra` returned, by chain and draw; again only the first `kept` count. */
  extras: unknown[][];
}

/** One chain to advance until it has `settings.draws` draws. Data and options only, never code. */
export interface ChainJob {
  model: string;
  data: PreparedData;
  options: object;
  settings: RunSettings;
  chain: number;
  from: ChainSnapshot | null;
  /** Where the chain goes on if `from` no longer fits its sampler. */
  lastDraw?: Values;
  /** How often a batch carries a snapshot. The last batch always does. */
  snapshotSeconds: number;
}

/** A chain's news since its last batch. Receiving one twice, as after a retry, is harmless. */
export interface ChainBatch {
  chain: number;
  iteration: number;
  firstDraw: number;
  count: number;
  /** Draw by draw: the kept parameters in order, then the log-likelihood. */
  values: Float64Array;
  extras: unknown[];
  snapshot?: ChainSnapshot;
}

/** Somewhere to run chains. On abort, `run` delivers a last snapshot if it can, and resolves. */
export interface ChainExecutor {
  run(model: AnyModel, job: ChainJob, onBatch: (batch: ChainBatch) => void, signal: AbortSignal): Promise<void>;
}
