// Log prior densities. With spike and slab, the indicator and its weight are integrated out.
import { drawInverseGamma, logAddExp, logistic, type Random } from "@thetakit/distributions";
import type { Sizes } from "./data.js";
import { HALF_LOG_TWO_PI } from "./likelihood.js";
import type { Settings } from "./options.js";
import type { Point } from "./parameters.js";

export function logNormal(value: number, mean: number, sd: number): number {
  const score = (value - mean) / sd;
  return -0.5 * score * score - Math.log(sd) - HALF_LOG_TWO_PI;
}

export function sumOfSquares(values: Float64Array, centre = 0): number {
  let sum = 0;
  for (let place = 0; place < values.length; place++) sum += (values[place] - centre) * (values[place] - centre);
  return sum;
}

export function logNormals(values: Float64Array, mean: number, sd: number): number {
  return (-0.5 * sumOfSquares(values, mean)) / (sd * sd) - values.length * (Math.log(sd) + HALF_LOG_TWO_PI);
}

function logSlab({ slabWeightPrior: [slab, spike], slabMean, slabSd }: Settings, logGamma: number): number {
  return Math.log(slab / (slab + spike)) + logNormal(logGamma, slabMean, slabSd);
}

function logSpike({ slabWeightPrior: [slab, spike], spikeMean, spikeSd }: Settings, logGamma: number): number {
  return Math.log(spike / (slab + spike)) + logNormal(logGamma, spikeMean, spikeSd);
}

export function slabProbability(options: Settings, logGamma: number): number {
  return logistic(logSlab(options, logGamma) - logSpike(options, logGamma));
}

/** The density of log gamma. */
export function logGammaPrior(options: Settings, logGamma: number): number {
  if (options.gamma === "fixed") return 0;
  if (options.gamma === "free") return logNormal(logGamma, options.logGammaMean, options.logGammaSd);
  return logAddExp(logSlab(options, logGamma), logSpike(options, logGamma));
}

export function logGammaPriorSlope(options: Settings, logGamma: number): number {
  if (options.gamma === "free") return (options.logGammaMean - logGamma) / (options.logGammaSd * options.logGammaSd);
  const { slabMean, slabSd, spikeMean, spikeSd } = options;
  const slab = slabProbability(options, logGamma);
  return (
    (slab * (slabMean - logGamma)) / (slabSd * slabSd) + ((1 - slab) * (spikeMean - logGamma)) / (spikeSd * spikeSd)
  );
}

/** The density of the logs of the free discriminations. */
export function logDiscriminationPrior(options: Settings, { firstFree, items }: Sizes, point: Point): number {
  let sum = 0;
  for (let item = firstFree; item < items; item++) {
    sum += logNormal(Math.log(point.discrimination[item]), options.logDiscriminationMean, options.logDiscriminationSd);
  }
  return sum;
}

/** The density of the log of the abilities' SD, up to a constant. */
export function logAbilitySdPrior(options: Settings, sd: number): number {
  if (options.fixAbilitySd) return 0;
  return -2 * options.abilityVarianceShape * Math.log(sd) - options.abilityVarianceScale / (sd * sd);
}

/** All but the two variances, with gamma and the discriminations on the log scale. */
export function logPrior(options: Settings, sizes: Sizes, point: Point): number {
  return (
    logNormals(point.ability, options.abilityMean, point.abilitySd[0]) +
    logNormals(point.easiness, options.easinessMean, options.easinessSd) +
    logNormals(point.personPosition, 0, 1) +
    logNormals(point.itemPosition, 0, 1) +
    logDiscriminationPrior(options, sizes, point) +
    logGammaPrior(options, Math.log(point.gamma[0]))
  );
}

/** The SD of abilities from its full conditional. */
export function drawAbilitySd(options: Settings, point: Point, random: Random): void {
  if (options.fixAbilitySd) return;
  const shape = options.abilityVarianceShape + point.ability.length / 2;
  const scale = options.abilityVarianceScale + sumOfSquares(point.ability, options.abilityMean) / 2;
  point.abilitySd[0] = Math.sqrt(drawInverseGamma(random, shape, scale));
}

/** The SD of continuous responses from its full conditional. The caller multiplies both sums by the heat. */
export function drawNoiseSd(options: Settings, cells: number, squaredErrors: number, random: Random): number {
  const shape = options.noiseVarianceShape + cells / 2;
  return Math.sqrt(drawInverseGamma(random, shape, options.noiseVarianceScale + squaredErrors / 2));
}
