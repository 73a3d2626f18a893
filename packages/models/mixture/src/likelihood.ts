// The joint probability of K, the allocations and the observed cells, with weights and probabilities integrated out
// (Nobile and Fearnside 2007).
import type { Responses } from "@thetakit/core";
import { logBeta, logGamma, logSumExp } from "@thetakit/distributions";
import type { Prior } from "./options.js";

/** log P(K), for K from 0 to the largest. */
export function logComponentPrior({ most, kind }: Prior): Float64Array {
  const logs = new Float64Array(most + 1).map((_, components) => {
    if (components === 0 || (kind === "fixed" && components !== most)) return -Infinity;
    return kind === "poisson" ? -logGamma(components + 1) : 0;
  });
  const logTotal = logSumExp(logs);
  return logs.map((log) => log - logTotal);
}

/** The part of the log joint probability that depends on K alone, for K from 0 to the largest. */
export function logComponentTerms(prior: Prior, people: number): Float64Array {
  // lnΓ(Kγ) - lnΓ(n + Kγ), in a form that keeps its digits when γ is huge.
  return logComponentPrior(prior).map((log, components) =>
    components === 0 ? log : log + logBeta(components * prior.gamma, people) - logGamma(people),
  );
}

/** log P(cells | allocations). A missing cell counts nowhere, which integrates it out. */
export function logLikelihood({ items, values }: Responses, prior: Prior, allocations: ArrayLike<number>): number {
  const labels = Array.from(allocations);
  let sum = 0;
  for (const cluster of new Set(labels)) {
    for (let item = 0; item < items.length; item++) {
      const count = (value: number): number =>
        labels.filter((label, person) => label === cluster && values[person * items.length + item] === value).length;
      sum += logBeta(prior.alpha + count(1), prior.beta + count(0)) - logBeta(prior.alpha, prior.beta);
    }
  }
  return sum;
}

/** log P(K, allocations, cells). */
export function logJoint(
  responses: Responses,
  prior: Prior,
  components: number,
  allocations: ArrayLike<number>,
): number {
  const labels = Array.from(allocations);
  let sum = logComponentTerms(prior, labels.length)[components] + logLikelihood(responses, prior, labels);
  for (const cluster of new Set(labels)) {
    sum += logGamma(prior.gamma + labels.filter((label) => label === cluster).length) - logGamma(prior.gamma);
  }
  return sum;
}
