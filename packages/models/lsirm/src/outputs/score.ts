import {
  countObserved,
  type GivenOptions,
  option,
  parseOptions,
  readNewResponses,
  type Responses,
  type ResponsesInput,
  toResponses,
} from "@thetakit/core";
import { Random } from "@thetakit/distributions";
import { quantile, scoreOptionSchema, type ScoreRow } from "@thetakit/posterior";
import { meanOf } from "../prepare/advice.js";
import type { LsirmData, LsirmFit, SampledFit } from "../data.js";
import { personLogLikelihood } from "../likelihood.js";
import type { Point } from "../parameters.js";
import { forEachPoint, sampled } from "./points.js";
import { sumOfSquares } from "../prior.js";

export const scoreOptions = {
  ...scoreOptionSchema,
  seed: option.integer("The seed. Default: the fit's."),
};

/** The options of `scoreLsirm`. */
export type LsirmScoreOptions = GivenOptions<typeof scoreOptions>;

const STEPS_PER_DRAW = 10;
const FIRST_STEPS = 200;

/** New answers in the fit's columns: by label, or by place for plain rows. */
function alignAnswers(fit: LsirmFit, input: ResponsesInput): Responses {
  const { data } = fit;
  const scale = data.response === "continuous" ? undefined : data;
  return toResponses(readNewResponses(fit, { items: data.responses.items, scale }, input));
}

/**
 * Steps that keep the prior, so that the likelihood alone decides (Cotter and others 2013). They shift a random share
 * of the way to a fresh draw, which suits both vague and sharp likelihoods without tuning.
 */
function movePerson(data: LsirmData, point: Point, mean: number, person: number, steps: number, random: Random): void {
  const dims = point.personPosition.length / point.ability.length;
  const position = point.personPosition.subarray(person * dims, (person + 1) * dims);
  const saved = new Float64Array(dims);
  let current = personLogLikelihood(data, point, person);
  for (let step = 0; step < steps; step++) {
    const fresh = Math.exp(-2.5 * random.uniform());
    const kept = Math.sqrt(1 - fresh * fresh);
    const ability = point.ability[person];
    saved.set(position);
    point.ability[person] = mean + kept * (ability - mean) + fresh * point.abilitySd[0] * random.normal();
    for (let axis = 0; axis < dims; axis++) position[axis] = kept * position[axis] + fresh * random.normal();
    const proposed = personLogLikelihood(data, point, person);
    if (proposed - current > -random.exponential()) current = proposed;
    else {
      point.ability[person] = ability;
      position.set(saved);
    }
  }
}

/** For each kept draw of the items: the new abilities, then the new positions. */
function drawNewPeople(fit: SampledFit, responses: Responses, maxDraws: number, seed: number): Float64Array[] {
  const { abilityMean, dims } = fit.options;
  const people = responses.people.length;
  const data = { ...fit.data, responses };
  const state = new Float64Array(people * (dims + 1)).fill(abilityMean, 0, people);
  const draws: Float64Array[] = [];
  // Each person has the same stream, so that a score does not depend on who else is scored.
  const streams = responses.people.map(() => new Random(seed));
  forEachPoint(fit, maxDraws, (drawn) => {
    const point = { ...drawn, ability: state.subarray(0, people), personPosition: state.subarray(people) };
    const steps = draws.length === 0 ? FIRST_STEPS : STEPS_PER_DRAW;
    for (let person = 0; person < people; person++)
      movePerson(data, point, abilityMean, person, steps, streams[person]);
    draws.push(state.slice());
  });
  return draws;
}

/** Abilities and positions of new people on the fit's map. Their answers do not change the items. */
export function scoreLsirm(fit: LsirmFit, newData: ResponsesInput, options?: LsirmScoreOptions): ScoreRow[] {
  const responses = alignAnswers(sampled(fit), newData);
  const { level, maxDraws, seed = fit.seed } = parseOptions(scoreOptions, options);
  const { people } = responses;
  const { dims } = fit.options;
  const draws = drawNewPeople(sampled(fit), responses, maxDraws, seed);
  const { byPerson } = countObserved(responses);
  return Array.from(draws[0], (_, element) => {
    const values = Float64Array.from(draws, (draw) => draw[element]);
    const estimate = meanOf(values);
    const [lower, upper] = quantile(values, [(1 - level) / 2, (1 + level) / 2]);
    const summary = { estimate, sd: Math.sqrt(sumOfSquares(values, estimate) / (values.length - 1)), lower, upper };
    const place = element - people.length;
    const person = place < 0 ? element : Math.floor(place / dims);
    const [parameter, index] = place < 0 ? ["ability", null] : ["personPosition", (place % dims) + 1];
    return { parameter, label: people[person], index, answers: byPerson[person], ...summary };
  });
}
