// The definition of the model, in float64 (Jeon and others 2021; ordinal: De Carolis, Kang and Jeon 2025).
import { log1mExp, log1pExp, type Random } from "@thetakit/distributions";
import type { Coding, LsirmData } from "./data.js";
import type { Point } from "./parameters.js";

export const HALF_LOG_TWO_PI = 0.5 * Math.log(2 * Math.PI);

export function distanceOf(point: Point, person: number, item: number): number {
  const { personPosition, itemPosition } = point;
  const dims = personPosition.length / point.ability.length;
  let square = 0;
  for (let axis = 0; axis < dims; axis++) {
    const gap = personPosition[person * dims + axis] - itemPosition[item * dims + axis];
    square += gap * gap;
  }
  return Math.sqrt(square);
}

/** α θ − γ d: the predictor without the item's easiness. */
export function affinityOf(point: Point, person: number, item: number): number {
  return point.discrimination[item] * point.ability[person] - point.gamma[0] * distanceOf(point, person, item);
}

/** The log density or probability of one answer, given as its code. */
export function cellLogLikelihood(coding: Coding, point: Point, item: number, affinity: number, value: number): number {
  const { easiness } = point;
  if (coding.response === "continuous") {
    const error = (value - affinity - easiness[item]) / point.noiseSd[0];
    return -0.5 * error * error - Math.log(point.noiseSd[0]) - HALF_LOG_TWO_PI;
  }
  const top = coding.categories - 1;
  const category = value - coding.lowestCode;
  const next = item * top + category;
  if (category === 0) return -log1pExp(affinity + easiness[next]);
  const reached = -log1pExp(-affinity - easiness[next - 1]);
  if (category === top) return reached;
  // The difference of two logistics, as a product that keeps its precision in both tails.
  return reached - log1pExp(affinity + easiness[next]) + log1mExp(easiness[next] - easiness[next - 1]);
}

/** 0 for a missing cell. */
export function observedLogLikelihood(data: LsirmData, point: Point, person: number, item: number): number {
  const value = data.responses.values[person * data.responses.items.length + item];
  return Number.isNaN(value) ? 0 : cellLogLikelihood(data, point, item, affinityOf(point, person, item), value);
}

export function personLogLikelihood(data: LsirmData, point: Point, person: number): number {
  let sum = 0;
  for (let item = 0; item < data.responses.items.length; item++)
    sum += observedLogLikelihood(data, point, person, item);
  return sum;
}

export function itemLogLikelihood(data: LsirmData, point: Point, item: number): number {
  let sum = 0;
  for (let person = 0; person < point.ability.length; person++) sum += observedLogLikelihood(data, point, person, item);
  return sum;
}

export function logLikelihood(data: LsirmData, point: Point): number {
  let sum = 0;
  for (let person = 0; person < point.ability.length; person++) sum += personLogLikelihood(data, point, person);
  return sum;
}

/** One draw of a cell, in the data's codes. */
export function drawAnswer(coding: Coding, point: Point, item: number, affinity: number, random: Random): number {
  if (coding.response === "continuous") return affinity + point.easiness[item] + point.noiseSd[0] * random.normal();
  const top = coding.categories - 1;
  const share = random.uniform();
  const latent = affinity + Math.log(share / (1 - share));
  let category = 0;
  while (category < top && latent + point.easiness[item * top + category] > 0) category++;
  return coding.lowestCode + category;
}
