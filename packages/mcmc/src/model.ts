import type {
  Dropped,
  Figure,
  OptionSchema,
  ParsedOptions,
  Responses,
  ResponsesInput,
  ScreenSettings,
  Table,
  Warning,
} from "@thetakit/core";
import type { Random } from "@thetakit/distributions";
import type {
  Draws,
  Fit,
  ItemNesting,
  ParameterEstimates,
  PointwiseContext,
  PreparedData,
  Shape,
  Values,
} from "@thetakit/posterior";
import type { Buffers, Kernel } from "./kernel.js";
import type { ModelNames } from "./names.js";

/** Where a model tells the user what it assumed, doubts or left out. All of it ends up on the fit. */
export interface Journal {
  note(message: string): void;
  warn(code: Warning["code"], message: string): void;
  drop(dropped: Dropped): void;
}

/** One running chain, or one rung of a tempered one. */
export interface Chain {
  /** Parameters and caches. With the kernel's tuning and the random stream, this must decide all later draws. */
  readonly state: Buffers;
  readonly kernel: Kernel;
  /** At the current state and without heat. Called for every kept draw and swap, so read it from caches. */
  logLikelihood(): number;
  /** The part of the log density that the kernel multiplies by the heat, if it is more than the likelihood. */
  heatedLogDensity?(): number;
  /** Writes the current, unidentified parameters. `random` serves values that are drawn only for kept draws. */
  record(values: Values, random: Random): void;
  /**
   * Plain data of any size to keep with this draw, such as the state of a mixture. `finish` receives it. Under
   * tempering, `hotter` holds the other rungs' chains in order, to be read and not changed.
   */
  recordExtra?(random: Random, hotter?: readonly Chain[]): unknown;
  /** Mirrors the state, for models whose posterior is symmetric in sign. Tempering's `flipInterval` calls it. */
  flip?(): void;
}

export interface StartContext {
  random: Random;
  /** From 0. */
  chain: number;
  /** Starting values, of checked lengths, which the chain must copy and take exactly as given. */
  init: Partial<Values>;
}

export interface Sampler<Data, Options> {
  description: string;
  /**
   * Default 1. Raise it with any change to the draws that a seed gives, or to what `state` or `tuning` hold. A
   * checkpoint of another version then goes on from its last draw, given as `init`, with a new warm-up.
   */
  version?: number;
  /** False where the kernel ignores `heat`. Asking for tempering is then an error. */
  tempering?: boolean;
  /** Default: always. The model's default is the first of its samplers that suits, and naming another is an error. */
  suits?(data: Data, options: Options): boolean;
  /**
   * Run lengths that suit these data. `untilEss` applies only when the caller sets no `draws`. `tunesLadder` says
   * that warm-up must also place the rungs of a ladder, which takes longer than tuning proposals.
   */
  defaults?(
    data: Data,
    options: Options,
    run: { tunesLadder: boolean },
  ): { warmup?: number; draws?: number; thin?: number; untilEss?: number };
  start(data: Data, options: Options, context: StartContext): Chain;
}

export interface MethodContext {
  random: Random;
  journal: Journal;
  init: Partial<Values>;
  /** The caller's `draws`, for methods that make any. */
  draws?: number;
  signal?: AbortSignal;
}

export interface MethodResult<Details> {
  estimates?: Record<string, ParameterEstimates>;
  draws?: Draws;
  converged: boolean;
  details?: Details;
}

/** A way to fit other than by chains: a maximum, or an approximation. */
export interface Method<Data, Options, Details> {
  description: string;
  fit(data: Data, options: Options, context: MethodContext): MethodResult<Details> | Promise<MethodResult<Details>>;
}

/** Draws from the model itself, for `simulate`, Geweke's test and calibration. */
export interface Simulation<Data, Options> {
  /** Data of the given size with every cell observed, whose values do not matter. */
  template(size: { people: number; items: number; categories?: number }, options: Options): Data;
  /**
   * One draw from the prior, named and ordered as `parameters` says. Values that the caller has `given` replace
   * those drawn, so draw whatever depends on one, as abilities do on their SD, from the given value.
   */
  parameters(data: Data, options: Options, random: Random, given?: Partial<Values>): Values;
  /**
   * Values like those of real data, where a draw from the prior would be too wild to be of use as an example.
   * `simulateModel` takes these unless asked for `fromPrior`; the tests of samplers never do.
   */
  typicalParameters?(data: Data, options: Options, random: Random, given?: Partial<Values>): Values;
  /** New data with the same missing cells, drawn given the parameters. */
  data(data: Data, options: Options, values: Values, random: Random): Data;
}

/** A tidy table that can be had from a fit. The command line serves `predict` and `score` from those so named. */
export interface Output<Result> {
  description: string;
  options?: OptionSchema;
  /** Whether it takes new data, which come in the form of the model's `input`. */
  newData?: "required" | "optional";
  table(fit: Result, request: { options: object; newData?: Responses | Table; journal: Journal }): Table;
}

/** Files in another program's format, as text by file name. */
export interface ExportFormat<Result> {
  description: string;
  /** `journal` hears what the user should know of the files. */
  files(fit: Result, journal?: Journal): Record<string, string>;
}

/** Where other threads find a model. Without it, chains run one after the other on the calling thread. */
export interface ModelWorker {
  /** For Node: the URL of a module that exports the model under any name, such as `import.meta.url`. */
  module?: string | URL;
  /**
   * For browsers: starts a module that calls `serveChains`. Bundlers follow only the literal form
   * `new Worker(new URL("./worker.js", import.meta.url), { type: "module" })`.
   */
  browser?(): Worker;
}

/** A model: one value, from which it gets threads, tempering, checkpoints, diagnostics, flags and a report. */
export interface Model<
  Schema extends OptionSchema = OptionSchema,
  Data extends PreparedData = PreparedData,
  Details = object,
  Input = ResponsesInput,
  Options = ParsedOptions<Schema>,
  Names extends ModelNames = ModelNames,
> {
  /** As typed after `thetakit fit`. */
  name: string;
  description: string;
  /** The package that publishes the model. Fits record it, so that a plug-in of the same name is told apart. */
  package?: string;
  /** Set by the command line: the file that it loaded the model from, and a hash of it. */
  file?: string;
  digest?: string;
  /** Set by `defineModel` where there is a `package`. A copy made by spreading inherits it, and so shows as a copy. */
  original?(): object;
  /**
   * What a file must be read as. `votes` are yes or no in any coding; `responses` (the default) are any numbers by
   * person and item; `table` is named columns.
   */
  input?: "votes" | "responses" | "table";
  /** With `votes`: the cells are a test's answers or features, so the higher of any two codes is a yes. */
  test?: boolean;
  /** Whether `prepare` and the outputs take `SparseResponses`, so that a long file need never become a full table. */
  sparse?: boolean;
  /** Whether answers may be unordered words or letters. They arrive as codes with `answerLabels`. */
  unordered?: boolean;
  /** Values must be plain data, and names must differ from those of the run options. */
  options: Schema;
  /**
   * The columns that the options name, such as covariates. Readers take them for details of the people, never for
   * items, and they reach `prepare` in `personDetails`. New data may lack them, as may data that were made in code.
   */
  detailColumns?(options: Options): readonly string[];
  worker?: ModelWorker;

  /** Checks and filters the input, once, and does any work that all chains share. It must not change the input. */
  prepare(input: Input, options: Options, journal: Journal, method: string): Data;
  /** What the screen that all data pass may assume of them. Default: that they are votes, if `input` says so. */
  screen?(data: Data, options: Options): ScreenSettings;
  /** What a chain records, the main parameter first. */
  parameters?(data: Data, options: Options): Record<string, Shape>;
  /** Ways to run chains, the default first. Having any gives the model the method `mcmc`. */
  samplers?: Record<string, Sampler<Data, Options>>;
  methods?: Record<string, Method<Data, Options, Details>>;
  /** Maps one recorded draw, in place, to its identified form. */
  identify?(values: Values, data: Data, options: Options): void;
  /**
   * Work that needs all chains, such as matching or relabelling, before any diagnostics. It may change or replace
   * the fit's `draws`, `estimates` and `details`. `extras[chain][draw]` holds what `recordExtra` returned.
   */
  finish?(
    fit: Fit<Data, Options, Details> & { draws: Draws },
    context: { journal: Journal; random: Random; extras: readonly (readonly unknown[])[] },
  ): void;
  /**
   * Warns, after any method, of assumptions that the estimates contradict. The code `not-converged` also decides the
   * verdict. Chains call it after `finish`, each time that they are judged.
   */
  review?(fit: Fit<Data, Options, Details>, journal: Journal): void;
  /** The parameters that decide `converged` and `untilEss`. Default: all that are not auxiliary. */
  monitor?: readonly string[];

  /**
   * For WAIC, LOO and DIC, in float64: makes a function that writes the log-likelihood of one person's cells under
   * one identified draw, by item. Entries for missing cells are ignored, and those of one observation are added up.
   * `draw` counts through the chains in turn, for a model that keeps more of each draw in its `details`.
   */
  pointwise?(
    data: Data,
    options: Options,
    context: PointwiseContext<Details>,
  ): (values: Values, person: number, row: Float64Array, draw: number) => void;
  /** As `pointwise`, for data in `observed`: `cells` has one entry for each of the person's observed cells, in order. */
  pointwiseObserved?(
    data: Data,
    options: Options,
    context: Omit<PointwiseContext<Details>, "responses">,
  ): (values: Values, person: number, cells: Float64Array, draw: number) => void;
  /**
   * Whether the likelihood is a density, which comparisons must not set beside a probability or another scale's
   * density. Default: whether any response is not a whole number.
   */
  continuous?(data: Data, options: Options): boolean;
  /** For likelihood-ratio tests of `mml` fits whose `details` hold no `nesting`: one entry for each item. */
  nesting?(data: Data, options: Options): ItemNesting[];
  simulation?: Simulation<Data, Options>;
  outputs?: Record<string, Output<Fit<Data, Options, Details>>>;
  formats?: Record<string, ExportFormat<Fit<Data, Options, Details>>>;
  /** The figures of the report, the most telling first. */
  figures?(fit: Fit<Data, Options, Details>, options?: object): Figure[];
  /** The options of `figures`, which become flags of `thetakit plot`. */
  figureOptions?: OptionSchema;
  /** One or more of `outputs`, which the command line prints after the table of the main parameter. */
  shows?: string | readonly string[];
  /** Plain text that the command line prints in place of the table of the main parameter. */
  describe?(fit: Fit<Data, Options, Details>): string;
  /** Never present. Its type, which `defineModel` infers, tells the editor the model's names. */
  "~names"?: Names;
}

/** Any model, for code that serves them all. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- a model both takes and returns its own types
export type AnyModel = Model<any, any, any, any, any>;

type NamesOf<Definition> = Definition extends { "~names"?: infer Names extends ModelNames } ? Names : ModelNames;

/** The fit that a model gives. */
export type FitOf<Definition> =
  Definition extends Model<infer Schema, infer Data, infer Details, never>
    ? Fit<Data, ParsedOptions<Schema>, Details, NamesOf<Definition>["parameter"]>
    : never;
