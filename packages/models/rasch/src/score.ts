import {
  alignItems,
  countObserved,
  type GivenOptions,
  option,
  parseOptions,
  type ResponsesInput,
  toResponses,
} from "@thetakit/core";
import { designOfFit, parameterSets, type RaschFit } from "./fit.js";
import { summarizeAbilities } from "./marginal/abilities.js";
import { Integrator } from "./marginal/integrator.js";
import { checkCodes } from "./prepare.js";

export const scoreOptions = {
  level: option.number("The probability of the interval.", { above: 0, below: 1, default: 0.95 }),
  /** Default 400. */
  maxDraws: option.integer("The most draws of the item parameters to average over.", { min: 1, default: 400 }),
};

export type RaschScoreOptions = GivenOptions<typeof scoreOptions>;

export interface RaschScoreRow {
  label: string;
  answers: number;
  /** The posterior mean and SD of the ability, and an equal-tailed interval. */
  estimate: number;
  sd: number;
  lower: number;
  upper: number;
}

/** Places new people on a fit's scale, allowing for the uncertainty of its items, which their answers do not update. */
export function scoreRasch(fit: RaschFit, newData: ResponsesInput, options?: RaschScoreOptions): RaschScoreRow[] {
  const design = designOfFit(fit);
  const { level, maxDraws } = parseOptions(scoreOptions, options);
  const responses = alignItems(toResponses(newData), fit.data.responses.items, { byPlace: Array.isArray(newData) });
  const data = { ...fit.data, responses };
  checkCodes(data, "Code the new answers as the fitted ones were.");
  const sets = parameterSets(design, fit, "items", maxDraws);
  const { estimate, standardError, lower, upper } = summarizeAbilities(
    design,
    new Integrator(design, data),
    sets,
    level,
  );
  const { byPerson } = countObserved(data.responses);
  return data.responses.people.map((label, person) => ({
    label,
    answers: byPerson[person],
    estimate: estimate[person],
    sd: standardError[person],
    lower: lower[person],
    upper: upper[person],
  }));
}
