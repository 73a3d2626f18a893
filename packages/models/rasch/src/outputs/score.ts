import {
  type GivenOptions,
  parseOptions,
  readNewResponses,
  type ResponsesInput,
  runSteps,
  toResponses,
} from "@thetakit/core";
import { abilityRows, scoreOptionSchema, type ScoreRow } from "@thetakit/posterior";
import { designOfFit, parameterSets, type RaschFit } from "./fitted.js";
import { summarizeAbilities } from "../methods/marginal/abilities.js";
import { Integrator } from "../methods/marginal/integrator.js";

export type RaschScoreOptions = GivenOptions<typeof scoreOptionSchema>;

/** Places new people on a fit's scale, allowing for the uncertainty of its items, which their answers do not update. */
export function scoreRasch(fit: RaschFit, newData: ResponsesInput, options?: RaschScoreOptions): ScoreRow[] {
  const design = designOfFit(fit);
  const { level, maxDraws } = parseOptions(scoreOptionSchema, options);
  const { responses: fitted, key, reversal } = fit.data;
  const read = readNewResponses(fit, { items: fitted.items, key, reversal, scale: fit.data }, newData);
  const data = { ...fit.data, responses: toResponses(read) };
  const sets = parameterSets(design, fit, "items", maxDraws);
  const scores = runSteps(summarizeAbilities(design, new Integrator(design, data), sets, level));
  return abilityRows(data.responses, scores);
}
