import { option, parseOptions, quoteList, ThetakitError } from "@thetakit/core";
import { CONVERGENCE_LIMITS, type PreparedData } from "@thetakit/posterior";
import { resolveTempering } from "./ladder.js";
import type { AnyModel } from "./model.js";
import type { RunOptions, RunSettings } from "./run.js";
import { forChain, toValues } from "./starting-values.js";

const isObject = (value: unknown): boolean => typeof value === "object" && value !== null;
const callback = {
  expects: "a function",
  accepts: (value: unknown) => typeof value === "function",
  flag: "none",
} as const;

/** The options that every model takes; `RunOptions` describes them. */
export const runOptionSchema = {
  method: option.text("How to fit. The default is mcmc where the model has a sampler."),
  chains: option.integer("The number of chains. The default is 4.", { min: 1, max: 1024 }),
  warmup: option.integer("Iterations per chain that tune the sampler and are discarded.", { min: 0 }),
  draws: option.integer("Kept draws per chain.", { min: 1 }),
  thin: option.integer("Iterations per kept draw.", { min: 1 }),
  seed: option.integer("Decides all draws. The default is a fresh one, which is recorded."),
  threads: option.integer("Chains to run at once. The default is the number of cores.", { min: 1, max: 1024 }),
  sampler: option.text("Which sampler. The default is the model's fastest."),
  init: option.custom<NonNullable<RunOptions["init"]>>(
    "Starting values by parameter: one set, or a list with one per chain.",
    {
      expects: "numbers by parameter name, or a list of such objects",
      accepts: isObject,
    },
  ),
  keep: option.texts("The parameters whose draws are kept. The default is all."),
  untilEss: option.number(
    `Go on until every monitored value has this bulk ESS and an R-hat of at most ${CONVERGENCE_LIMITS.largestRhat}.`,
    {
      above: 0,
    },
  ),
  maxDraws: option.integer("Kept draws per chain at which a run for a given ESS gives up.", { min: 1 }),
  tempering: option.custom<NonNullable<RunOptions["tempering"]>>(
    "A number of rungs for a tuned ladder, or the full settings.",
    {
      expects: "a number of rungs, or an object",
      accepts: (value) => typeof value === "number" || (isObject(value) && !Array.isArray(value)),
    },
  ),
  flipInterval: option.integer("After warm-up, mirror the state every so many iterations.", { min: 1 }),
  tuning: option.custom<NonNullable<RunOptions["tuning"]>>("Tuned proposals to start from.", {
    expects: "the result of tuneProposals",
    accepts: isObject,
    flag: "none",
  }),
  maxMemory: option.number("Refuse a run whose draws would need more megabytes than this. The default is 4096.", {
    above: 0,
  }),
  checkpointSeconds: option.number("Seconds between checkpoints. The default is 30.", { min: 0 }),
  signal: option.custom<AbortSignal>("Stops the run.", { expects: "an AbortSignal", accepts: isObject, flag: "none" }),
  onProgress: option.custom<NonNullable<RunOptions["onProgress"]>>("Hears of progress.", callback),
  onCheckpoint: option.custom<NonNullable<RunOptions["onCheckpoint"]>>("Receives checkpoints.", callback),
  executor: option.custom<NonNullable<RunOptions["executor"]>>("Runs the chains.", {
    expects: "a chain executor",
    accepts: isObject,
    flag: "none",
  }),
};

/** Checks one object of options, and parts the run's from the model's. */
export function splitOptions(model: AnyModel, given: object): { run: RunOptions; options: object } {
  // Parsing would turn a lone typed array into plain numbers, which have no bytes to restore.
  const { tuning } = (given as RunOptions | null) ?? {};
  const listed = ArrayBuffer.isView(tuning) ? { ...given, tuning: [tuning] } : given;
  const parsed = Object.entries(parseOptions({ ...runOptionSchema, ...(model.options as object) }, listed));
  const isRun = ([name]: [string, unknown]): boolean => Object.hasOwn(runOptionSchema, name);
  return {
    run: Object.fromEntries(parsed.filter(isRun)),
    // A copy, so that the fit shares nothing with the caller.
    options: structuredClone(Object.fromEntries(parsed.filter((entry) => !isRun(entry)))),
  };
}

export function freshSeed(): number {
  return crypto.getRandomValues(new Uint32Array(1))[0] >>> 1;
}

/** `given`, or the first name, having checked it. */
export function chooseName(model: AnyModel, optionName: string, names: string[], given: string | undefined): string {
  const name = given ?? names.at(0);
  if (name !== undefined && names.includes(name)) return name;
  const cure = names.length > 0 ? `Choose one of ${quoteList(names, Infinity)}.` : "Leave it out.";
  throw new ThetakitError(
    "invalid-option",
    `Option "${optionName}" is "${name ?? ""}", which "${model.name}" does not offer. ${cure}`,
  );
}

/** The sampler of that name or the default one, among those that suit the data and options. */
export function chooseSampler(model: AnyModel, data: PreparedData, options: object, given: string | undefined): string {
  const samplers = model.samplers ?? {};
  const suiting = Object.keys(samplers).filter((name) => samplers[name].suits?.(data, options) ?? true);
  if (given === undefined || suiting.includes(given) || !Object.hasOwn(samplers, given))
    return chooseName(model, "sampler", suiting, given);
  throw new ThetakitError(
    "invalid-option",
    `Sampler "${given}" of "${model.name}" does not suit these options. Choose one of ${quoteList(suiting, Infinity)}, or leave out "sampler".`,
  );
}

function checkStarts(model: AnyModel, data: PreparedData, options: object, settings: RunSettings): void {
  const shapes = model.parameters?.(data, options) ?? {};
  const { init, chains, keep = [] } = settings;
  if (Array.isArray(init) && init.length !== chains) {
    throw new ThetakitError(
      "invalid-option",
      `Option "init" has ${init.length} sets for ${chains} chains. Give one set, or one per chain.`,
    );
  }
  for (let chain = 0; chain < chains; chain++) toValues(forChain(init, chain), shapes, "init");
  for (const start of settings.tempering?.init ?? []) toValues(start, shapes, "tempering");
  for (const name of keep) chooseName(model, "keep", Object.keys(shapes), name);
}

export function warmupOf(defaults: { warmup?: number } = {}): number {
  return defaults.warmup ?? 1000;
}

type Lengths = Pick<RunSettings, "warmup" | "draws" | "thin">;

/** A sampler's default lengths, with the general ones where it has none. */
export function lengthsOf(defaults: Partial<Lengths> = {}): Lengths {
  return { warmup: warmupOf(defaults), draws: defaults.draws ?? 1000, thin: defaults.thin ?? 1 };
}

/** Fills in the defaults of a run of chains, and checks all that can be checked before it starts. */
export function resolveSettings(model: AnyModel, data: PreparedData, options: object, run: RunOptions): RunSettings {
  const samplers = model.samplers ?? {};
  const sampler = chooseSampler(model, data, options, run.sampler);
  if (run.tempering !== undefined && samplers[sampler].tempering === false) {
    throw new ThetakitError(
      "invalid-option",
      `Sampler "${sampler}" of "${model.name}" cannot be tempered. Use the default sampler, or no tempering.`,
    );
  }
  const tempering = run.tempering === undefined ? undefined : resolveTempering(run.tempering);
  const tunesLadder = tempering !== undefined && !tempering.ladder;
  const defaults = samplers[sampler].defaults?.(data, options, { tunesLadder }) ?? {};
  const optional = {
    samplerVersion: samplers[sampler].version,
    init: run.init,
    keep: run.keep,
    untilEss: run.untilEss ?? (run.draws === undefined ? defaults.untilEss : undefined),
    maxDraws: run.maxDraws,
    tempering,
    flipInterval: run.flipInterval,
    tuning: run.tuning,
  };
  const usual = lengthsOf(defaults);
  const settings: RunSettings = {
    chains: run.chains ?? 4,
    warmup: run.warmup ?? usual.warmup,
    draws: run.draws ?? Math.min(usual.draws, run.maxDraws ?? Infinity),
    thin: run.thin ?? usual.thin,
    seed: run.seed ?? freshSeed(),
    sampler,
    ...structuredClone(Object.fromEntries(Object.entries(optional).filter(([, value]) => value !== undefined))),
  };
  if (tempering?.averageLast !== undefined && tempering.averageLast > settings.warmup) {
    throw new ThetakitError(
      "invalid-option",
      `Option "tempering": "averageLast" is ${tempering.averageLast}. Give at most the ${settings.warmup} iterations of warm-up.`,
    );
  }
  checkStarts(model, data, options, settings);
  return settings;
}
