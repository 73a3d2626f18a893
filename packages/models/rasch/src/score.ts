import {
  alignItems,
  checkCodes,
  countObserved,
  type GivenOptions,
  parseOptions,
  type ResponsesInput,
  runSteps,
  toResponses,
} from "@thetakit/core";
import { scoreOptionSchema, type ScoreRow } from "@thetakit/posterior";
import { designOfFit, parameterSets, type RaschFit } from "./fit.js";
import { summarizeAbilities } from "./marginal/abilities.js";
import { Integrator } from "./marginal/integrator.js";
import { applyReversal, mark } from "./recode.js";

export type RaschScoreOptions = GivenOptions<typeof scoreOptionSchema>;

/** Places new people on a fit's scale, allowing for the uncertainty of its items, which their answers do not update. */
export function scoreRasch(fit: RaschFit, newData: ResponsesInput, options?: RaschScoreOptions): ScoreRow[] {
  const design = designOfFit(fit);
  const { level, maxDraws } = parseOptions(scoreOptionSchema, options);
  const given = toResponses(newData, { missingCode: fit.options.missingCode });
  const aligned = alignItems(given, fit.data.responses.items, { byPlace: Array.isArray(newData) });
  const { responses } = mark(aligned, fit.data.key);
  checkCodes(responses, fit.data, "Code the new answers as the fitted ones were.");
  const data = applyReversal({ ...fit.data, responses });
  const sets = parameterSets(design, fit, "items", maxDraws);
  const { estimate, standardError, lower, upper } = runSteps(
    summarizeAbilities(design, new Integrator(design, data), sets, level),
  );
  const { byPerson } = countObserved(data.responses);
  return data.responses.people.map((label, person) => ({
    parameter: "ability",
    label,
    index: null,
    answers: byPerson[person],
    estimate: estimate[person],
    sd: standardError[person],
    lower: lower[person],
    upper: upper[person],
  }));
}
