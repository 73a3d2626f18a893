// The likelihood cannot tell the scale from its mirror image, so a rule must choose one.
import { dot } from "@thetakit/core";
import type { Journal } from "@thetakit/mcmc";
import type { Draws } from "@thetakit/posterior";
import { principalAxis } from "./identify/axis.js";
import type { GgumData, GgumFit } from "./data.js";
import { isSymmetric, type Settings } from "./options.js";
import { positivePerson } from "./prepare.js";

/** 1 or -1: the factor that makes these positions follow the rule, which is noted. */
export function chooseSign(positions: Float64Array, data: GgumData, { positive }: Settings, journal: Journal): number {
  if (positive === undefined) {
    journal.note(
      `The sign makes later items tend to lie higher, by the data's first principal component. The option "positive" sets it by a person.`,
    );
    return dot(positions, principalAxis(data.responses).scores) < 0 ? -1 : 1;
  }
  const person = positivePerson(data, positive);
  const label = data.responses.people[person];
  journal.note(`The sign puts "${label}" above zero.`);
  if (Math.abs(positions[person]) < 0.1 * Math.sqrt(dot(positions, positions) / positions.length)) {
    journal.warn(
      "weak-sign",
      `"${label}" is too near zero to set the sign reliably. Name someone further out as "positive".`,
    );
  }
  return positions[person] < 0 ? -1 : 1;
}

/** Multiplies each draw of a parameter by its sign, in place. */
export function applySigns(values: Float64Array, signs: Float64Array): void {
  for (let start = 0; start < values.length; start += signs.length) {
    for (let draw = 0; draw < signs.length; draw++) values[start + draw] *= signs[draw];
  }
}

/** Writes the sign that turns each draw towards `direction`, and returns the mean positions once so turned. */
function align(values: Float64Array, direction: Float64Array, signs: Float64Array): Float64Array {
  const total = signs.length;
  signs.fill(0);
  for (let person = 0; person < direction.length; person++) {
    for (let draw = 0; draw < total; draw++) signs[draw] += direction[person] * values[person * total + draw];
  }
  for (let draw = 0; draw < total; draw++) signs[draw] = signs[draw] < 0 ? -1 : 1;
  return direction.map((_, person) => dot(signs, values.subarray(person * total, (person + 1) * total)) / total);
}

/**
 * Turns every draw to face the mean of all, and then all together by the rule. Judging a draw by one person instead
 * would fold the posterior wherever that person crosses zero.
 */
export function orientDraws({ draws, data, options }: GgumFit & { draws: Draws }, journal: Journal): void {
  if (!options.orient || !isSymmetric(options)) {
    journal.note(
      `The draws keep the signs that they were drawn with, because ${options.orient ? "the priors are not symmetric about 0" : `"orient" is false`}.`,
    );
    return;
  }
  const { position, location } = draws.parameters;
  const signs = new Float64Array(draws.chains * draws.length);
  let means: Float64Array = Float64Array.from(
    position.labels,
    (_, person) => position.values[(person + 1) * signs.length - 1],
  );
  for (let round = 0; round < 3; round++) means = align(position.values, means, signs);
  const sign = chooseSign(means, data, options, journal);
  const turned = signs.map((value) => sign * value);
  applySigns(position.values, turned);
  applySigns(location.values, turned);
}
