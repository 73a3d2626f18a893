// Turns finished chains into a fit, with a verdict.
import { Random } from "@thetakit/distributions";
import { assessConvergence, type Convergence, type Draws, elementChains, type Fit, rhat } from "@thetakit/posterior";
import { journalOf } from "./journal.js";
import type { AnyModel, Journal } from "./model.js";
import type { Checkpoint } from "./run.js";

export const LARGEST_RHAT = 1.01;
const SMALLEST_ESS = 400;

export type SampledFit = Fit & { draws: Draws; convergence: Convergence };

const mean = (values: Float64Array): number => values.reduce((sum, value) => sum + value, 0) / values.length;

/** Chains sit apart when their mean log-likelihoods differ by more than it varies within them. */
function sitApart(logLikelihoods: Float64Array[]): boolean {
  if (logLikelihoods.length < 2 || logLikelihoods[0].length < 100) return false;
  const means = logLikelihoods.map(mean);
  const variances = logLikelihoods.map((chain, place) => mean(chain.map((value) => (value - means[place]) ** 2)));
  const gap = Math.max(...means) - Math.min(...means);
  return gap > Math.sqrt(mean(Float64Array.from(variances))) && rhat(logLikelihoods) > 1.1;
}

function judgeMixing({ convergence, draws }: SampledFit, journal: Journal): boolean {
  const { largestRhat, largestRhatAt, smallestEssBulk, smallestEssBulkAt } = convergence;
  if (largestRhat <= LARGEST_RHAT && smallestEssBulk >= SMALLEST_ESS) return true;
  const found = Number.isNaN(largestRhat + smallestEssBulk)
    ? "The draws are too few, or too alike, to judge convergence"
    : `The chains have not converged: the largest R-hat is ${largestRhat.toFixed(3)} (${largestRhatAt}; at most ` +
      `${LARGEST_RHAT} is wanted) and the smallest bulk ESS is ${Math.floor(smallestEssBulk)} (${smallestEssBulkAt}; ` +
      `at least ${SMALLEST_ESS} is wanted)`;
  journal.warn("not-converged", `${found}. Run more than ${draws.length} draws per chain.`);
  return false;
}

function judgeChains({ chains }: Fit, logLikelihoods: Float64Array[], journal: Journal): boolean {
  const divergences = chains
    .flatMap(({ statistics }) => Object.entries(statistics))
    .reduce((sum, [name, value]) => sum + (/(^|\.)divergences$/.test(name) ? Number(value) : 0), 0);
  if (divergences > 0) {
    journal.warn(
      "divergences",
      `${divergences} Hamiltonian trajectories diverged, so part of the posterior may be missed. Aim at a higher acceptance rate, or reparameterise.`,
    );
  }
  if (chains.some(({ tempering }) => tempering?.swapRates.some((rate) => rate < 0.02))) {
    journal.warn(
      "few-swaps",
      "Two neighbouring rungs almost never swap, so the hotter ones do not help. Use a tuned ladder, or closer rungs.",
    );
  }
  if (!sitApart(logLikelihoods)) return true;
  const means = chains.map(({ logLikelihood }) => logLikelihood.toFixed(1)).join(", ");
  journal.warn(
    "different-modes",
    `The chains may sit in different modes: their mean log-likelihoods are ${means}. Use a longer warm-up, tempering, or starts from the best chain.`,
  );
  return false;
}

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

/** `draws` become the fit's own, and the model's `finish` may change them. */
export function conclude(model: AnyModel, run: Checkpoint, draws: Draws): SampledFit {
  const { seed, ...settings } = run.settings;
  const logLikelihoods = elementChains(draws, "logLikelihood", 0).map((chain) => chain.slice());
  const unjudged: Fit & { draws: Draws } = {
    model: run.model,
    method: "mcmc",
    seed,
    options: run.options,
    run: settings,
    data: run.data,
    draws,
    converged: true,
    chains: run.snapshots.map((snapshot, chain) => ({
      logLikelihood: mean(logLikelihoods[chain]),
      statistics: {},
      ...snapshot?.report,
    })),
    notes: [...run.notes],
    warnings: [...run.warnings],
    dropped: [...run.dropped],
    details: {},
  };
  const journal = journalOf(unjudged);
  model.finish?.(unjudged, { journal, random: new Random(seed).split(-1), extras: run.extras });
  const convergence = assessConvergence(unjudged.draws, monitored(model, unjudged.draws));
  const fit = { ...unjudged, draws: dropUnkept(model, run, unjudged.draws), convergence };
  const verdicts = [fit.converged, judgeMixing(fit, journal), judgeChains(fit, logLikelihoods, journal)];
  return { ...fit, converged: verdicts.every(Boolean) };
}
