import { type CurveOptions, type CurveRow, type ItemCurve, summarizeCurves } from "@thetakit/posterior";
import type { Design } from "../data.js";
import { designOfFit, meanParameters, parameterSets, type RaschFit } from "./fitted.js";
import { writeProbabilities } from "../likelihood.js";
import type { Parameters } from "../parameters.js";
import { scoreMoments } from "./probabilities.js";

function curveOf(design: Design, parameters: Parameters, item: number): ItemCurve {
  const chances = new Float64Array(design.steps + 1);
  const slope = parameters.discrimination[item];
  const probabilities = (ability: number): Float64Array => {
    writeProbabilities(design, parameters, ability, item, chances);
    return chances;
  };
  return { probabilities, information: (ability) => slope * slope * scoreMoments(probabilities(ability)).variance };
}

/** Curves along the ability scale, with bands. The default range is 4 SDs either side of the mean ability. */
export function raschCurves(fit: RaschFit, options?: CurveOptions): CurveRow[] {
  const design = designOfFit(fit);
  const range = (): number[] => {
    const [sd] = meanParameters(design, fit, "items").abilitySd;
    return [design.abilityPrior.mean - 4 * sd, design.abilityPrior.mean + 4 * sd];
  };
  const draws = (most: number): ((item: number) => ItemCurve)[] => {
    const sets = parameterSets(design, fit, "items", most);
    return Array.from({ length: sets.count }, (_, draw) => (item) => curveOf(design, sets.load(draw), item));
  };
  return summarizeCurves({ labels: fit.data.responses.items, lowestCode: fit.data.lowestCode, range, draws }, options);
}
