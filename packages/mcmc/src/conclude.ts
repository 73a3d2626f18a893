// Turns finished chains into a fit, with a verdict.
import { Random } from "@thetakit/distributions";
import { assessConvergence, type Draws, elementChains, type Fit } from "@thetakit/posterior";
import { lendDraws } from "./draw-store.js";
import { journalOf } from "./journal.js";
import type { AnyModel } from "./model.js";
import { describeRestarts } from "./open-chain.js";
import type { Checkpoint } from "./run.js";
import { overrule, reviewFit } from "./screen.js";
import { judgeChains, judgeMixing, mean, type SampledFit } from "./verdict.js";

function dropUnkept(model: AnyModel, { data, options, settings: { keep } }: Checkpoint, draws: Draws): Draws {
  if (!keep) return draws;
  const recorded = Object.keys(model.parameters?.(data, options) ?? {});
  const kept = Object.entries(draws.parameters).filter(([name]) => keep.includes(name) || !recorded.includes(name));
  return { ...draws, parameters: Object.fromEntries(kept) };
}

function monitored(model: AnyModel, { parameters }: Draws): string[] {
  const wanted = model.monitor?.filter((name) => Object.hasOwn(parameters, name)) ?? [];
  const shown = Object.keys(parameters).filter((name) => !parameters[name].auxiliary);
  return [wanted, shown].find((names) => names.length > 0) ?? Object.keys(parameters);
}

/** The run's draws become the fit's own, unless the run may go on: then `finish` changes only copies. */
export function conclude(model: AnyModel, run: Checkpoint, mayGoOn: boolean): SampledFit {
  const loan = mayGoOn ? lendDraws(run.draws) : undefined;
  const { seed, ...settings } = run.settings;
  const logLikelihoods = elementChains(run.draws, "logLikelihood", 0).map((chain) => chain.slice());
  const unjudged: Fit & { draws: Draws } = {
    model: run.model,
    origin: run.origin,
    method: "mcmc",
    seed,
    options: run.options,
    run: settings,
    data: run.data,
    ...(run.reading && { reading: run.reading }),
    draws: loan?.draws ?? run.draws,
    converged: true,
    chains: run.snapshots.map((snapshot, chain) => ({
      logLikelihood: mean(logLikelihoods[chain]),
      statistics: {},
      ...snapshot?.report,
    })),
    notes: [...run.notes, ...describeRestarts(run)],
    warnings: [...run.warnings],
    dropped: [...run.dropped],
    details: {},
  };
  const journal = journalOf(unjudged);
  model.finish?.(unjudged, { journal, random: new Random(seed).split(-1), extras: run.extras });
  loan?.settle();
  const convergence = assessConvergence(unjudged.draws, monitored(model, unjudged.draws));
  judgeChains(unjudged, logLikelihoods, journal);
  reviewFit(model, unjudged);
  return overrule(model, judgeMixing({ ...unjudged, draws: dropUnkept(model, run, unjudged.draws), convergence }));
}
