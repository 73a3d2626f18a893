// Compares fits by marginal maximum likelihood: AIC, BIC and likelihood-ratio tests.
import { option, parseOptions, ThetakitError, type Warning } from "@thetakit/core";
import { chiSquaredSurvival } from "@thetakit/distributions";
import type { ComparisonEntry } from "./compare.js";
import { readEntries, warnOfUnconverged } from "./entries.js";
import { checkModel } from "./log-likelihood.js";
import { type Match, matchCells, type NamedCells, namedCells, placesIn } from "./match-cells.js";
import { keepsOrder } from "./match-codes.js";
import { findNesting, findPopulationNesting, type ItemNesting, type LikelihoodDetails } from "./nesting.js";
import { responsesOf, unpack } from "./source.js";

export interface LikelihoodRow {
  name: string;
  model: string;
  logLikelihood: number;
  parameterCount: number;
  aic: number;
  /** From the lowest, so never negative. */
  aicDifference: number;
  bic: number;
  bicDifference: number;
}

export interface LikelihoodRatioTest {
  smaller: string;
  larger: string;
  /** Twice the gain in log-likelihood. Negative if the larger fit missed its maximum, and then `p` is 1. */
  statistic: number;
  df: number;
  p: number;
  /** On a `boundary`, `p` is only approximate. `asserted` rests on the option `nested` alone. */
  nesting: "interior" | "boundary" | "asserted";
}

export interface LikelihoodComparison {
  /** The lowest AIC first. */
  rows: LikelihoodRow[];
  tests: LikelihoodRatioTest[];
  /** The pairs that have no test. */
  untested: { smaller: string; larger: string; reason: "same-size" | "priors" | "recoded" | "not-known-nested" }[];
  cells: number;
  /** Among them, why each such pair has none. */
  notes: string[];
  warnings: Warning[];
}

type Reason = LikelihoodComparison["untested"][number]["reason"];

interface Maximum extends NamedCells, Omit<LikelihoodDetails, "nesting"> {
  model: string;
  nesting?: readonly ItemNesting[];
}

/** Searches stop a little short of the maximum, so a smaller loss of log-likelihood than this means nothing. */
const SEARCH_ERROR = 0.005;

const likelihoodOptions = {
  nested: option.boolean("Take each fit to be nested in those with more parameters.", { default: false }),
};

function readMaximum({ name, model, fit }: ComparisonEntry): Maximum {
  const responses = responsesOf(unpack(fit).data);
  checkModel(model, fit);
  if (fit.method !== "mml" || !responses) {
    throw new ThetakitError(
      "unsupported",
      `The fit is by the method "${fit.method}", so it has no marginal likelihood of people's answers to set beside others. Fit all with the method "mml", or all with "mcmc" for WAIC and LOO.`,
    );
  }
  const details = fit.details as Partial<LikelihoodDetails>;
  const { population } = details;
  if (population?.isSurvey) {
    throw new ThetakitError(
      "unsupported",
      `The fit has sampling weights or clusters, under which AIC, BIC and likelihood ratios do not hold. Judge its terms by their standard errors, or compare fits that have neither.`,
    );
  }
  const [logLikelihood, parameterCount, aic, bic] = (["logLikelihood", "parameterCount", "aic", "bic"] as const).map(
    (key) => {
      const value = details[key];
      if (value !== undefined && Number.isFinite(value)) return value;
      throw new ThetakitError("invalid-data", `Its details hold no finite "${key}". Leave this fit out.`);
    },
  );
  const nesting = details.nesting ?? model.nesting?.(fit.data, fit.options);
  if (nesting && nesting.length !== responses.items.length) {
    throw new ThetakitError(
      "invalid-data",
      `Its "nesting" has ${nesting.length} entries for ${responses.items.length} items. The model must give one for each.`,
    );
  }
  const figures = {
    logLikelihood,
    parameterCount,
    aic,
    bic,
    usedPriors: details.usedPriors ?? false,
    nesting,
    population,
  };
  return { ...namedCells(name, model, fit, responses), model: fit.model, ...figures };
}

function rank(fits: readonly Maximum[]): LikelihoodRow[] {
  const [lowestAic, lowestBic] = (["aic", "bic"] as const).map((key) => Math.min(...fits.map((fit) => fit[key])));
  return fits
    .toSorted((first, second) => first.aic - second.aic)
    .map(({ name, model, logLikelihood, parameterCount, aic, bic }) => ({
      name,
      model,
      logLikelihood,
      parameterCount,
      aic,
      aicDifference: aic - lowestAic,
      bic,
      bicDifference: bic - lowestBic,
    }));
}

/** A fit's entries for the items that have answers, in the order of the first fit. */
function alignNesting({ observed, nesting }: Maximum, { shared }: Match): ItemNesting[] | undefined {
  const places = placesIn(observed.items, shared.items);
  return nesting && [...new Set(shared.columns)].map((item) => nesting[places[item]]);
}

function relate(fits: readonly Maximum[], match: Match, pair: readonly number[]): "interior" | "boundary" | Reason {
  const [smaller, larger] = pair.map((place) => fits[place]);
  if (smaller.parameterCount === larger.parameterCount) return "same-size";
  if (smaller.usedPriors || larger.usedPriors) return "priors";
  const [inner, outer] = [smaller, larger].map((fit) => alignNesting(fit, match));
  const parts = [
    inner && outer && findNesting(inner, outer),
    findPopulationNesting(smaller.population, larger.population),
  ];
  if (parts.includes(undefined)) return "not-known-nested";
  const nesting = parts.includes("boundary") ? "boundary" : "interior";
  return keepsOrder(match.shared, match.answers[pair[0]], match.answers[pair[1]]) ? nesting : "recoded";
}

function explain({ smaller, larger, reason }: LikelihoodComparison["untested"][number]): string {
  const assertion = 'If you know that it is, set "nested".';
  return {
    "same-size": `"${smaller}" and "${larger}" have the same number of parameters, so there is no test between them.`,
    priors: `"${smaller}" is not tested against "${larger}", as a test needs both fitted without priors.`,
    recoded: `"${smaller}" is not known to be nested in "${larger}", as their codes are in different orders, so there is no test. ${assertion}`,
    "not-known-nested": `"${smaller}" is not known to be nested in "${larger}", so there is no test. ${assertion}`,
  }[reason];
}

function qualify({ smaller, larger, nesting }: LikelihoodRatioTest): string[] {
  if (nesting === "interior") return [];
  return nesting === "boundary"
    ? [`"${smaller}" lies on the boundary of "${larger}", so that p is only approximate, and usually conservative.`]
    : [`"${smaller}" is taken to be nested in "${larger}" on your word. If it is not, that p means nothing.`];
}

function warnOfLoss({ smaller, larger, statistic }: LikelihoodRatioTest): Warning[] {
  if (statistic / 2 > -SEARCH_ERROR) return [];
  const message = `"${larger}" has more parameters than "${smaller}" but a log-likelihood that is lower by ${(-statistic / 2).toFixed(2)}. It missed its maximum, or the two are not nested. Do not use their test; fit it again from other starting values.`;
  return [{ code: "lower-likelihood", message }];
}

/** A total cannot be cut down to the shared cells, so the cure lies in what each fit left out. */
function cureOfCells(entries: readonly ComparisonEntry[]): string {
  const drops = entries.flatMap(({ name, fit }) =>
    fit.dropped.map(({ labels, reason }) => ` "${name}" left out ${labels.length}: ${reason}.`),
  );
  return `Fit the same data with the same filters.${drops.join("")}`;
}

/** Ranks fits by the method `mml` by AIC and BIC, and tests each against the larger ones that it is nested in. */
export function compareLikelihoods(
  entries: readonly ComparisonEntry[],
  options?: { nested?: boolean },
): LikelihoodComparison {
  const { nested } = parseOptions(likelihoodOptions, options);
  const fits = readEntries(entries, readMaximum);
  const match = matchCells(fits, { common: false, cure: cureOfCells(entries) });
  const bySize = [...fits.keys()].sort((first, second) => fits[first].parameterCount - fits[second].parameterCount);
  const tests: LikelihoodRatioTest[] = [];
  const untested: LikelihoodComparison["untested"] = [];
  for (const pair of bySize.flatMap((first, place) => bySize.slice(place + 1).map((second) => [first, second]))) {
    const [smaller, larger] = pair.map((place) => fits[place]);
    const names = { smaller: smaller.name, larger: larger.name };
    const found = relate(fits, match, pair);
    const nesting = nested && (found === "recoded" || found === "not-known-nested") ? "asserted" : found;
    if (nesting === "interior" || nesting === "boundary" || nesting === "asserted") {
      const statistic = 2 * (larger.logLikelihood - smaller.logLikelihood);
      const df = larger.parameterCount - smaller.parameterCount;
      tests.push({ ...names, statistic, df, p: chiSquaredSurvival(Math.max(statistic, 0), df), nesting });
    } else untested.push({ ...names, reason: nesting });
  }
  const priors = fits
    .filter(({ usedPriors }) => usedPriors)
    .map(({ name }) => `"${name}" used priors, so its log-likelihood is below the maximum that AIC and BIC assume.`);
  return {
    rows: rank(fits),
    tests,
    untested,
    cells: match.shared.columns.length,
    notes: [...match.notes, ...priors, ...tests.flatMap(qualify), ...untested.map(explain)],
    warnings: [...warnOfUnconverged(entries), ...tests.flatMap(warnOfLoss)],
  };
}
