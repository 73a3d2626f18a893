// Point estimates that are only where a search stopped on its way to infinity.
import { quoteList, quoteOptions, type Responses, type SparseResponses } from "@thetakit/core";
import { elementName, type Fit, type ParameterEstimates, quantile, responsesOf } from "@thetakit/posterior";
import { methodsOf } from "./define-model.js";
import type { AnyModel, Journal } from "./model.js";

/** Far past where a logit or probit is 0 or 1 to the last digit. */
const HUGE = 100;
/** A scale of large numbers, such as IQ, has neither values so far above its median nor errors of such a share. */
const TIMES_MEDIAN = 20;
const ERROR_SHARE = 0.25;
const LARGEST_CODE = 20;

/** Measurements and counts give their estimates their own units, in which any size may be right. */
function areCodes(responses: Responses | SparseResponses): boolean {
  const cells = "values" in responses ? responses.values : responses.answers;
  return cells.every((cell) => Number.isNaN(cell) || (Number.isInteger(cell) && Math.abs(cell) <= LARGEST_CODE));
}

function findHuge({ estimate, standardError }: ParameterEstimates): number[] {
  const huge = [...estimate.keys()].filter((element) => Math.abs(estimate[element]) >= HUGE);
  if (huge.length === 0) return huge;
  const sizes = estimate.filter(Number.isFinite).map(Math.abs);
  const usual = sizes.length > 0 ? quantile(sizes, [0.5])[0] : 0;
  return huge.filter((element) => {
    const size = Math.abs(estimate[element]);
    return size >= TIMES_MEDIAN * usual || standardError[element] >= ERROR_SHARE * size;
  });
}

export function warnOfRunaways(model: AnyModel, { data, estimates = {}, method }: Fit, journal: Journal): void {
  const responses = responsesOf(data);
  if (!responses || method === "mcmc") return;
  const names = Object.entries(estimates).flatMap(([name, own]) => {
    // An effect is per unit of its covariate, so any size may be right.
    const huge = own.auxiliary || name === "effect" ? [] : findHuge(own);
    const found =
      huge.length > 0 && areCodes(responses) ? huge : huge.filter((at) => !Number.isFinite(own.estimate[at]));
    return found.map((element) => elementName(name, own, element));
  });
  if (names.length === 0) return;
  const other = ["mml", "mcmc"].find((name) => name !== method && methodsOf(model).includes(name));
  const cure = other ? `Fit with ${quoteOptions({ method: other })}.` : "Give them a prior, or leave them out.";
  journal.warn(
    "not-converged",
    `The estimates of ${quoteList(names)} run to infinity, so they are only where the search stopped. ${cure}`,
  );
}
