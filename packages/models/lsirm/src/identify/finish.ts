import { countObserved } from "@thetakit/core";
import type { Journal } from "@thetakit/mcmc";
import { meanOf } from "../prepare/advice.js";
import { type LsirmData, type LsirmDetails, type SampledFit, sizesOf } from "../data.js";
import { matchPositions } from "../identify.js";
import { logLikelihood } from "../likelihood.js";
import type { Settings } from "../options.js";
import type { Point } from "../parameters.js";
import { elementDraws, estimatedPoint, forEachPoint } from "../outputs/points.js";
import { logPrior, slabProbability } from "../prior.js";

/** The density is that of gamma and the discriminations themselves, and leaves out the variances' priors. */
function findBestDraw(fit: SampledFit): LsirmDetails["map"] {
  const sizes = sizesOf(fit.data, fit.options);
  const logLikelihoods = elementDraws(fit, "logLikelihood", 0);
  let best = { logPosterior: -Infinity, chain: 0, draw: 0 };
  forEachPoint(fit, Infinity, (point, draw) => {
    let logPosterior = logLikelihoods[draw] + logPrior(fit.options, sizes, point) - Math.log(point.gamma[0]);
    for (let item = sizes.firstFree; item < sizes.items; item++) logPosterior -= Math.log(point.discrimination[item]);
    if (logPosterior <= best.logPosterior) return;
    best = { logPosterior, chain: Math.floor(draw / fit.draws.length), draw: draw % fit.draws.length };
  });
  return best;
}

export function bicAt(
  data: LsirmData,
  options: Settings,
  point: Point,
): Pick<LsirmDetails, "bic" | "logLikelihood" | "parameterCount"> {
  const { dims, thresholds } = sizesOf(data, options);
  // A person or item without answers is not in the likelihood.
  const { byPerson, byItem } = countObserved(data.responses);
  const [people, items] = [byPerson, byItem].map((counts) => counts.filter(Boolean).length);
  const parameterCount =
    items * thresholds +
    people +
    1 +
    dims * (people + items) +
    (options.slopes === "2pl" ? items : 0) +
    { fixed: 0, free: 1, "spike-slab": 3 }[options.gamma] +
    (data.response === "continuous" ? 1 : 0);
  const atPoint = logLikelihood(data, point);
  return { bic: parameterCount * Math.log(people * items) - 2 * atPoint, logLikelihood: atPoint, parameterCount };
}

/** The mean of P(slab | gamma), which is steadier than the mean of the indicator. */
function findInclusion(fit: SampledFit, journal: Journal): number | undefined {
  if (fit.options.gamma !== "spike-slab") return undefined;
  const inclusion = meanOf(elementDraws(fit, "gamma", 0).map((gamma) => slabProbability(fit.options, Math.log(gamma))));
  const selected = inclusion > 0.5 ? "the latent space" : "the model without a latent space";
  journal.note(`The slab has posterior probability ${inclusion.toFixed(3)}, which selects ${selected}.`);
  return inclusion;
}

export function finish(fit: SampledFit, { journal }: { journal: Journal }): void {
  const map = findBestDraw(fit);
  matchPositions(fit, map.chain * fit.draws.length + map.draw, journal);
  const inclusion = findInclusion(fit, journal);
  fit.details = {
    map,
    ...bicAt(fit.data, fit.options, estimatedPoint(fit, inclusion)),
    ...(inclusion !== undefined && { inclusion }),
  };
}
