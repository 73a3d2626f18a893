// The classical sampler of Jeon and others (2021), on the float64 likelihood. It is slow, and serves as a cross-check.
import { type Chain, gibbsSweep, type Step } from "@thetakit/mcmc";
import { type LsirmData, sizesOf } from "../data.js";
import { affinityOf, itemLogLikelihood, logLikelihood, personLogLikelihood } from "../likelihood.js";
import type { Settings } from "../options.js";
import type { Point } from "../parameters.js";
import { drawAbilitySd, drawNoiseSd, logGammaPrior, logNormal } from "../prior.js";
import { record } from "./record.js";
import { randomWalk, type Walk } from "./random-walk.js";

function logPositionPrior(positions: Float64Array, unit: number, dims: number): number {
  let sum = 0;
  for (let place = unit * dims; place < (unit + 1) * dims; place++) sum -= 0.5 * positions[place] * positions[place];
  return sum;
}

function walksOf(data: LsirmData, options: Settings, point: Point): Record<string, Walk> {
  const { dims, thresholds, firstFree } = sizesOf(data, options);
  const { ability, easiness, discrimination, gamma, personPosition, itemPosition } = point;
  const { targetRate = 0.44, proposalSds = {}, targetRates = {} } = options;
  const isOrdered = (place: number): boolean =>
    (place % thresholds === 0 || easiness[place - 1] > easiness[place]) &&
    ((place + 1) % thresholds === 0 || easiness[place] > easiness[place + 1]);
  const slopes: Walk = {
    values: discrimination,
    first: firstFree,
    isPositive: true,
    stepSize: proposalSds.discrimination ?? 1,
    targetRate: targetRates.discrimination ?? targetRate,
    logDensity: (item, heat) =>
      heat * itemLogLikelihood(data, point, item) +
      logNormal(Math.log(discrimination[item]), options.logDiscriminationMean, options.logDiscriminationSd),
  };
  const weight: Walk = {
    values: gamma,
    isPositive: true,
    stepSize: proposalSds.gamma ?? 0.2,
    targetRate: targetRates.gamma ?? targetRate,
    logDensity: (_, heat) => heat * logLikelihood(data, point) + logGammaPrior(options, Math.log(gamma[0])),
  };
  return {
    easiness: {
      values: easiness,
      stepSize: proposalSds.easiness ?? 0.4,
      targetRate: targetRates.easiness ?? targetRate,
      logDensity: (place, heat) =>
        isOrdered(place)
          ? heat * itemLogLikelihood(data, point, Math.floor(place / thresholds)) +
            logNormal(easiness[place], options.easinessMean, options.easinessSd)
          : -Infinity,
    },
    ability: {
      values: ability,
      stepSize: proposalSds.ability ?? 1,
      targetRate: targetRates.ability ?? targetRate,
      logDensity: (person, heat) =>
        heat * personLogLikelihood(data, point, person) +
        logNormal(ability[person], options.abilityMean, point.abilitySd[0]),
    },
    ...(options.slopes === "2pl" && { discrimination: slopes }),
    ...(options.gamma !== "fixed" && { gamma: weight }),
    personPosition: {
      values: personPosition,
      width: dims,
      stepSize: proposalSds.personPosition ?? 0.5,
      targetRate: targetRates.personPosition ?? 0.234,
      logDensity: (person, heat) =>
        heat * personLogLikelihood(data, point, person) + logPositionPrior(personPosition, person, dims),
    },
    itemPosition: {
      values: itemPosition,
      width: dims,
      stepSize: proposalSds.itemPosition ?? 0.5,
      targetRate: targetRates.itemPosition ?? 0.234,
      logDensity: (item, heat) =>
        heat * itemLogLikelihood(data, point, item) + logPositionPrior(itemPosition, item, dims),
    },
  };
}

function drawNoise({ responses }: LsirmData, options: Settings, point: Point, { random, heat }: Step): void {
  const items = responses.items.length;
  let cells = 0;
  let squaredErrors = 0;
  for (let cell = 0; cell < responses.values.length; cell++) {
    const item = cell % items;
    const error = responses.values[cell] - point.easiness[item] - affinityOf(point, (cell - item) / items, item);
    if (Number.isNaN(error)) continue;
    cells++;
    squaredErrors += error * error;
  }
  point.noiseSd[0] = drawNoiseSd(options, heat * cells, heat * squaredErrors, random);
}

export function metropolisChain(data: LsirmData, options: Settings, point: Point): Chain {
  const walks = Object.entries(walksOf(data, options, point)).map(
    ([name, walk]) => [name, randomWalk(walk, options)] as const,
  );
  return {
    state: point,
    kernel: gibbsSweep({
      ...Object.fromEntries(walks),
      variances(step) {
        drawAbilitySd(options, point, step.random);
        if (data.response === "continuous") drawNoise(data, options, point, step);
      },
    }),
    logLikelihood: () => logLikelihood(data, point),
    record(values, random) {
      record(data, options, point, values, random);
    },
  };
}
