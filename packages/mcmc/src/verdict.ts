// Whether chains have converged.
import {
  assessConvergence,
  type Convergence,
  CONVERGENCE_LIMITS,
  type Draws,
  type Fit,
  rhat,
} from "@thetakit/posterior";
import { advise } from "./advice.js";
import { journalOf } from "./journal.js";
import type { Journal } from "./model.js";
import { lengthsOf } from "./run-options.js";

export type SampledFit = Fit & { draws: Draws; convergence: Convergence };

const { largestRhat: LARGEST_RHAT, smallestEssBulk: SMALLEST_ESS } = CONVERGENCE_LIMITS;

export const mean = (values: Float64Array): number => values.reduce((sum, value) => sum + value, 0) / values.length;

/** The draws per chain that should reach a bulk ESS with a low R-hat, or undefined if both are reached. */
export function drawsWanted({ convergence, draws }: SampledFit, ess: number): number | undefined {
  const { largestRhat, smallestEssBulk } = convergence;
  if (largestRhat <= LARGEST_RHAT && smallestEssBulk >= ess) return undefined;
  // A short run's ESS is rough, so growth is bounded both ways; a margin of a fifth saves a further round.
  const shortfall = (1.2 * ess) / smallestEssBulk;
  return Math.ceil(draws.length * (Number.isNaN(shortfall) ? 3 : Math.min(3, Math.max(1.5, shortfall))));
}

/** Chains sit apart when their mean log-likelihoods differ by more than it varies within them. */
function sitApart(logLikelihoods: Float64Array[]): boolean {
  if (logLikelihoods.length < 2 || logLikelihoods[0].length < 100) return false;
  const means = logLikelihoods.map(mean);
  const variances = logLikelihoods.map((chain, place) => mean(chain.map((value) => (value - means[place]) ** 2)));
  const gap = Math.max(...means) - Math.min(...means);
  return gap > Math.sqrt(mean(Float64Array.from(variances))) && rhat(logLikelihoods) > 1.1;
}

/** Whether the worst chain sits below the best in every quarter of the run. Quarters of under 100 draws cannot tell. */
export function stayApart(logLikelihoods: Float64Array[]): boolean {
  const quarters = [0, 1, 2, 3].map((quarter) =>
    logLikelihoods.map((chain) => chain.subarray(quarter * (chain.length >> 2), (quarter + 1) * (chain.length >> 2))),
  );
  const means = logLikelihoods.map(mean);
  const [low, high] = [means.indexOf(Math.min(...means)), means.indexOf(Math.max(...means))];
  return (
    low >= 0 &&
    quarters.every((chains) => mean(chains[low]) < mean(chains[high]) && sitApart([chains[low], chains[high]]))
  );
}

export function inDifferentModes({ warnings }: Fit): boolean {
  return warnings.some(({ code }) => code === "different-modes");
}

/** Warns of divergences, of a ladder that does not work, and of different modes. */
export function judgeChains({ chains }: Fit, logLikelihoods: Float64Array[], journal: Journal): void {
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
  if (!sitApart(logLikelihoods)) return;
  const means = chains.map(({ logLikelihood }) => logLikelihood.toFixed(1)).join(", ");
  journal.warn(
    "different-modes",
    `The chains may sit in different modes: their mean log-likelihoods are ${means}. More draws seldom help. Raise "warmup", set "tempering" to 4, or start from the best chain with "init".`,
  );
}

function describeMixing({ largestRhat, largestRhatAt, smallestEssBulk, smallestEssBulkAt }: Convergence): string {
  return Number.isNaN(largestRhat + smallestEssBulk)
    ? "The draws are too few, or too alike, to judge convergence."
    : `The chains have not converged: the largest R-hat is ${largestRhat.toFixed(3)} (${largestRhatAt}; at most ` +
        `${LARGEST_RHAT} is wanted) and the smallest bulk ESS is ${Math.floor(smallestEssBulk)} (${smallestEssBulkAt}; ` +
        `at least ${SMALLEST_ESS} is wanted).`;
}

/** Adds the verdict on mixing to a fit whose chains are judged. `converged` can only turn false. */
export function judgeMixing<Result extends SampledFit>(fit: Result): Result {
  if (drawsWanted(fit, SMALLEST_ESS) === undefined)
    return { ...fit, converged: fit.converged && !inDifferentModes(fit) };
  journalOf(fit).warn("not-converged", describeMixing(fit.convergence));
  return { ...fit, converged: false };
}

/** A fit with other draws, such as rescaled or joined ones, judged anew by the limits of every fit. */
export function replaceDraws<Result extends Fit>(fit: Result, draws: Draws, note: string): Result {
  const monitored = fit.convergence?.parameters.filter((name) => Object.hasOwn(draws.parameters, name));
  const convergence = assessConvergence(draws, monitored?.length ? monitored : undefined);
  const has = (...codes: string[]): boolean => fit.warnings.some(({ code }) => codes.includes(code));
  // Other draws cannot put on one scale the people whom the data leave apart.
  const isUndetermined = !fit.converged && has("disconnected", "no-information") && !has("not-converged");
  if (isUndetermined) return { ...fit, draws, convergence, notes: [...fit.notes, note] };
  const judged = judgeMixing({
    ...fit,
    draws,
    converged: true,
    convergence,
    notes: [...fit.notes, note],
    warnings: fit.warnings.filter(({ code }) => code !== "not-converged" && code !== "ess-not-reached"),
  });
  // The sampler is not at hand, so what it usually does is known only through the earlier advice.
  const { advisedWarmup: warmup = 0 } = fit.convergence ?? {};
  return advise(judged, { ...lengthsOf(), warmup });
}
