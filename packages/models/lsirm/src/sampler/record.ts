import { drawBeta, type Random } from "@thetakit/distributions";
import type { Values } from "@thetakit/posterior";
import type { LsirmData } from "../data.js";
import { affinityOf, drawAnswer } from "../likelihood.js";
import type { Settings } from "../options.js";
import { copyPoint, type Point } from "../parameters.js";
import { slabProbability } from "../prior.js";

function impute(data: LsirmData, point: Point, imputed: Float64Array, random: Random): void {
  const { items, values } = data.responses;
  for (let cell = 0, place = 0; place < imputed.length; cell++) {
    if (!Number.isNaN(values[cell])) continue;
    const item = cell % items.length;
    imputed[place++] = drawAnswer(data, point, item, affinityOf(point, (cell - item) / items.length, item), random);
  }
}

/** Writes a kept draw. What the samplers integrate out is drawn here, given the rest. */
export function record(data: LsirmData, options: Settings, point: Point, values: Values, random: Random): void {
  copyPoint(point, values);
  if (options.gamma === "spike-slab") {
    const slab = Number(random.uniform() < slabProbability(options, Math.log(point.gamma[0])));
    values.slab[0] = slab;
    values.slabWeight[0] = drawBeta(random, options.slabWeightPrior[0] + slab, options.slabWeightPrior[1] + 1 - slab);
  }
  if (options.keepUnmatched) {
    values.unmatchedPersonPosition.set(point.personPosition);
    values.unmatchedItemPosition.set(point.itemPosition);
  }
  if (options.impute) impute(data, point, values.imputed, random);
}
