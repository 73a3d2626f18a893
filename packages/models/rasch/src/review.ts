// Assumptions about the scale that a fit's own estimates contradict.
import { countObserved, quoteList, quoteOptions } from "@thetakit/core";
import { type Journal, warnOfWeakFirstItem } from "@thetakit/mcmc";
import { pointEstimates } from "@thetakit/posterior";
import type { Design } from "./data.js";
import type { RaschFit } from "./outputs/fitted.js";
import { meanOf } from "./parameters.js";

/** Logits per SD of ability. Such a curve is a step; real items stay below 5. */
const STEEPEST = 10;
/** The spread must differ from the held SD by this factor, and by this many standard errors. */
const WRONG_SD = { factor: 1.25, errors: 3.5 };

const has = ({ draws, estimates }: RaschFit, name: string): boolean =>
  Object.hasOwn({ ...draws?.parameters, ...estimates }, name);

/** Each person's posterior mean of the squared distance from `centre`. */
function meanSquares({ draws, estimates = {}, data }: RaschFit, centre: number): Float64Array {
  if (!draws || !Object.hasOwn(draws.parameters, "ability")) {
    const { estimate, standardError } = estimates.ability;
    return estimate.map((value, person) => (value - centre) ** 2 + standardError[person] ** 2);
  }
  const [{ values }, count] = [draws.parameters.ability, draws.chains * draws.length];
  return Float64Array.from(data.responses.people, (_, person) => {
    let sum = 0;
    for (let at = person * count; at < (person + 1) * count; at++) sum += (values[at] - centre) * (values[at] - centre);
    return sum / count;
  });
}

/**
 * If the held SD is right, the abilities' posterior mean square is its square; the gap is the score for the variance.
 * Its standard error is at most what known abilities would give, which is the one used.
 */
function warnOfHeldSd({ abilityPrior, isRating }: Design, fit: RaschFit, journal: Journal): void {
  const { byPerson } = countObserved(fit.data.responses);
  const squares = meanSquares(fit, fit.method === "mml" ? 0 : abilityPrior.mean);
  const answering = squares.filter((_, person) => byPerson[person] > 0);
  const spread = Math.sqrt(meanOf(answering));
  const gap = Math.abs(Math.log(spread / abilityPrior.sd));
  if (!(gap > Math.log(WRONG_SD.factor) && gap * Math.sqrt(2 * answering.length) > WRONG_SD.errors)) return;
  const [bound, effect] = spread > abilityPrior.sd ? ["least", "shrinks"] : ["most", "stretches"];
  const cure = quoteOptions(isRating ? { estimateAbilitySd: true } : { fixAbilitySd: false });
  journal.warn(
    "ability-sd",
    `The SD of abilities is held at ${abilityPrior.sd}, but the data contradict that: it is at ${bound} ${spread.toFixed(2)}. This ${effect} the estimates of people and items. Estimate it with ${cure}.`,
  );
}

function warnOfSteps(slopes: Float64Array, sd: number, { data }: RaschFit, journal: Journal): boolean {
  const steep = data.responses.items.filter((_, item) => slopes[item] * sd > STEEPEST);
  if (steep.length === 0) return false;
  const largest = slopes.reduce((most, slope) => Math.max(most, slope));
  journal.warn(
    "not-converged",
    `The discriminations of ${quoteList(steep)} run away, up to ${largest.toFixed(0)}: with so few items, the joint mode bends each ability to fit them. Fit with ${quoteOptions({ method: "mml" })}, which integrates the abilities out.`,
  );
  return true;
}

export function review(design: Design, fit: RaschFit, journal: Journal): void {
  // With free slopes, a held SD only names the unit, and no data can contradict it.
  if (!design.hasSlopes) {
    const isHeld = !design.variancePrior && !has(fit, "abilitySd");
    const isInformed = !fit.warnings.some(({ code }) => code === "no-information");
    if (isHeld && isInformed && has(fit, "ability")) warnOfHeldSd(design, fit, journal);
    return;
  }
  if (fit.method === "mml" || !has(fit, "discrimination")) return;
  const slopes = pointEstimates(fit, "discrimination");
  const sd = has(fit, "abilitySd") ? pointEstimates(fit, "abilitySd")[0] : design.abilityPrior.sd;
  if (fit.method === "map" && warnOfSteps(slopes, sd, fit, journal)) return;
  if (design.firstFreeSlope > 0) warnOfWeakFirstItem(fit, journal);
}
