// The likelihood cannot tell the scale from its mirror image, so a rule must choose one.
import { describeValue, findLabel, option, parseOptions, type Reference, ThetakitError } from "@thetakit/core";
import type { Journal } from "@thetakit/mcmc";
import { assessConvergence, type Draws, getParameter } from "@thetakit/posterior";
import { principalAxis } from "./axis.js";
import { dot, type GgumData, type GgumFit } from "./design.js";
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
      "weak-anchor",
      `"${label}" is too near zero to set the sign reliably. Name someone further out as "positive".`,
    );
  }
  return positions[person] < 0 ? -1 : 1;
}

/** Multiplies each draw of a parameter by its sign, in place. */
function applySigns(values: Float64Array, signs: Float64Array): void {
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

export interface GgumOrientOptions {
  /** Give a person or an item. */
  person?: Reference;
  item?: Reference;
  /** The sign of that position or location. Default `+`. */
  sign?: "+" | "-";
}

const orientOptions = {
  person: option.reference("The person whose position has the sign."),
  item: option.reference("The item whose location has the sign."),
  sign: option.choice("The sign that it has in every draw.", ["+", "-"], { default: "+" }),
};

/** A copy of a sampled fit in which one person's position, or one item's location, has a given sign in every draw. */
export function orientGgum<Result extends GgumFit>(fit: Result, options: GgumOrientOptions): Result {
  const { person, item, sign } = parseOptions(orientOptions, options);
  const reference = person ?? item;
  if (reference === undefined || (person !== undefined && item !== undefined)) {
    throw new ThetakitError(
      "invalid-option",
      `The options are ${describeValue(options)}. Give either "person" or "item".`,
    );
  }
  if (!fit.draws)
    throw new ThetakitError("unsupported", `The fit has no draws to orient. Fit again with the option "positive".`);
  const draws = structuredClone(fit.draws);
  const [position, location] = [getParameter(draws, "position"), getParameter(draws, "location")];
  const [unit, labels, { values }] =
    person === undefined
      ? ["item", fit.data.responses.items, location]
      : ["person", fit.data.responses.people, position];
  const element = findLabel(labels, reference, unit);
  const total = draws.chains * draws.length;
  const signs = values
    .slice(element * total, (element + 1) * total)
    .map((value) => ((sign === "+" ? value < 0 : value > 0) ? -1 : 1));
  applySigns(position.values, signs);
  applySigns(location.values, signs);
  const convergence = assessConvergence(draws);
  return {
    ...fit,
    draws,
    convergence,
    converged: fit.converged && convergence.largestRhat <= 1.01,
    notes: [
      ...fit.notes,
      `Each draw was then turned to put "${labels[element]}" ${sign === "+" ? "above" : "below"} zero.`,
    ],
  };
}
