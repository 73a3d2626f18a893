import {
  type GivenOptions,
  isRollcall,
  type OptionSchema,
  type ParsedOptions,
  quoteList,
  ThetakitError,
} from "@thetakit/core";
import { Random } from "@thetakit/distributions";
import { createDraws, type Fit, type ModelOrigin, originOf, type PreparedData, responsesOf } from "@thetakit/posterior";
import { abortedError } from "./advance-chains.js";
import { methodsOf } from "./define-model.js";
import { checkMemory } from "./draw-store.js";
import { drive } from "./driver.js";
import { carryOver, type Entries, journalOf } from "./journal.js";
import type { AnyModel, Model } from "./model.js";
import type { ModelNames } from "./names.js";
import { chooseName, freshSeed, resolveSettings, splitOptions } from "./run-options.js";
import type { RunOptions } from "./run.js";
import { storedShapes } from "./running-chain.js";
import { isUndetermined, overrule, reviewFit, screenData } from "./screen.js";
import { forChain, toValues } from "./starting-values.js";
import { isChainThread } from "./thread.js";

/** A model's own options and the run options, in one object. */
export type FitOptions<Schema extends OptionSchema, Names extends ModelNames = ModelNames> = GivenOptions<Schema> &
  RunOptions<Names>;

interface Problem extends Entries, Pick<Fit, "reading"> {
  model: string;
  origin: ModelOrigin;
  data: PreparedData;
  options: object;
}

const CHAIN_OPTIONS = [
  "chains",
  "warmup",
  "thin",
  "sampler",
  "keep",
  "untilEss",
  "maxDraws",
  "tempering",
  "flipInterval",
  "tuning",
];

/** Checks the options and prepares the data. */
export function poseProblem(
  model: AnyModel,
  input: unknown,
  given: object,
): { problem: Problem; run: RunOptions; method: string } {
  const { run, options } = splitOptions(model, given);
  const method = chooseName(model, "method", methodsOf(model), run.method);
  const entries: Entries = { notes: [], warnings: [], dropped: [] };
  const journal = journalOf(entries);
  carryOver(input, journal);
  const data = model.prepare(input, options, journal, method) as PreparedData;
  carryOver(responsesOf(data), journal);
  const read = (input as Pick<Fit, "reading"> | undefined)?.reading;
  const reading = structuredClone(isRollcall(input) ? { ...read, codes: input.codes } : read);
  screenData(model, { input, data, options }, journal);
  const problem = {
    model: model.name,
    origin: originOf(model),
    data,
    options,
    ...(reading && { reading }),
    ...entries,
  };
  return { problem, run, method };
}

function fitByChains(model: AnyModel, problem: Problem, run: RunOptions): Promise<Fit> {
  const settings = resolveSettings(model, problem.data, problem.options, run);
  if (run.untilEss === undefined && isUndetermined(model, problem)) delete settings.untilEss;
  const shapes = storedShapes(model, { ...problem, settings });
  checkMemory(shapes, settings.chains, settings.draws, run.maxMemory);
  const snapshots = Array.from({ length: settings.chains }, () => null);
  const draws = createDraws(shapes, settings.chains, settings.draws);
  return drive(model, { ...problem, settings, snapshots, draws, extras: snapshots.map(() => []) }, run);
}

async function fitByMethod(model: AnyModel, problem: Problem, run: RunOptions, method: string): Promise<Fit> {
  const { data, options } = problem;
  const { seed = freshSeed(), draws, signal } = run;
  const journal = journalOf(problem);
  const idle = CHAIN_OPTIONS.filter((name) => name in run);
  if (idle.length > 0)
    journal.warn("unused-option", `Method "${method}" runs no chains, so ${quoteList(idle, Infinity)} had no effect.`);
  const init = toValues(forChain(run.init, 0), model.parameters?.(data, options), "init");
  const context = { random: new Random(seed), journal, init, draws, signal };
  const result = await (model.methods ?? {})[method].fit(data, options, context);
  if (!result.converged && !problem.warnings.some(({ code }) => code === "not-converged")) {
    journal.warn("not-converged", `Method "${method}" did not converge, so its estimates are not to be trusted.`);
  }
  const recorded = { ...(draws !== undefined && { draws }), ...(run.init && { init }) };
  const fit: Fit = {
    ...problem,
    method,
    seed,
    run: recorded,
    chains: [],
    ...result,
    details: (result.details as object | undefined) ?? {},
  };
  reviewFit(model, fit);
  return overrule(model, fit);
}

/** Fits any model: checks the options, prepares the data, runs the chains or another method, and gives a verdict. */
export async function fitModel<
  Schema extends OptionSchema,
  Data extends PreparedData,
  Details,
  Input,
  Names extends ModelNames = ModelNames,
>(
  model: Model<Schema, Data, Details, Input, ParsedOptions<Schema>, Names>,
  input: NoInfer<Input>,
  options: NoInfer<FitOptions<Schema, Names>> = {},
): Promise<Fit<Data, ParsedOptions<Schema>, Details, Names["parameter"]>> {
  if (isChainThread) {
    throw new ThetakitError(
      "unsupported",
      "The model's module starts a fit as it loads; keep the model in a file of its own",
    );
  }
  const { problem, run, method } = poseProblem(model, input, options);
  if (run.signal?.aborted) throw abortedError(run.signal);
  const fit = await (method === "mcmc" ? fitByChains(model, problem, run) : fitByMethod(model, problem, run, method));
  return fit as Fit<Data, ParsedOptions<Schema>, Details>;
}
