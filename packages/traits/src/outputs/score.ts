import { type AnyResponses, type GivenOptions, parseOptions, runSteps } from "@thetakit/core";
import { abilityRows, scoreOptionSchema, type ScoreRow } from "@thetakit/posterior";
import { designOfFit, type FamilySource, type ItemFit } from "../fit.js";
import { scorePeopleOf } from "../scores.js";
import { parameterSets } from "../sets.js";
import { readNewData } from "./new-data.js";

export type ScoreOptions = GivenOptions<typeof scoreOptionSchema>;

/** Places new people on a fit's scale, allowing for the uncertainty of its items, which their answers do not update. */
export function scorePeople(
  model: FamilySource,
  fit: ItemFit,
  newData: AnyResponses,
  options?: ScoreOptions,
): ScoreRow[] {
  const design = designOfFit(model, fit);
  const { level, maxDraws } = parseOptions(scoreOptionSchema, options);
  const data = readNewData(design, fit, newData);
  const scores = runSteps(scorePeopleOf(design, data, parameterSets(design, fit, maxDraws), level));
  return abilityRows(data.observed, scores);
}
