import {
  countObserved,
  type GivenOptions,
  option,
  parseOptions,
  quoteList,
  type Responses,
  type ResponsesInput,
  ThetakitError,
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

/** Puts new responses in the fit's order of items: by label, or by position for bare rows. Absent items are missing. */
function alignItems(input: ResponsesInput, items: readonly string[]): Responses {
  const given = toResponses(input);
  if (Array.isArray(input)) {
    if (given.items.length === items.length) return { ...given, items };
    throw new ThetakitError(
      "invalid-data",
      `The new rows have ${given.items.length} cells, but the fit has ${items.length} items. Fill missing cells with null.`,
    );
  }
  const known = new Map(items.map((label, item) => [label, item]));
  const unknown = given.items.filter((label) => !known.has(label));
  if (unknown.length > 0) {
    throw new ThetakitError(
      "unknown-label",
      `The fit has no item ${quoteList(unknown)}. Its items are ${quoteList(items)}.`,
    );
  }
  const values = new Float64Array(given.people.length * items.length).fill(NaN);
  const places = given.items.map((label) => known.get(label) ?? 0);
  given.values.forEach((code, cell) => {
    values[Math.floor(cell / places.length) * items.length + places[cell % places.length]] = code;
  });
  return { people: given.people, items, values };
}

/** Places new people on a fit's scale, allowing for the uncertainty of its items, which their answers do not update. */
export function scoreRasch(fit: RaschFit, newData: ResponsesInput, options?: RaschScoreOptions): RaschScoreRow[] {
  const design = designOfFit(fit);
  const { level, maxDraws } = parseOptions(scoreOptions, options);
  const data = { ...fit.data, responses: alignItems(newData, fit.data.responses.items) };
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
