import { readNewResponses } from "@thetakit/core";
import { type Fit, getParameter } from "@thetakit/posterior";
import type { FittedCurves } from "@thetakit/traits";
import type { PathData } from "./prepare.js";
import { findPosition } from "./spans.js";
import { drawsOf, type VoteLikelihood } from "./votes.js";

/** Above this log probability of a yes, that of a no comes from a series, since a complement would lose digits. */
const NEARLY_SURE = -1e-3;

function rangeOfDraws(fit: Fit): number[] {
  const ends = [Infinity, -Infinity];
  for (const value of getParameter(drawsOf(fit), "position").values) {
    ends[0] = Math.min(ends[0], value);
    ends[1] = Math.max(ends[1], value);
  }
  return ends;
}

/** A fit's item curves, which a person meets at their position in the item's period. `population` is for scores. */
export function curvesOfVotes(
  fit: Fit<PathData>,
  likelihood: VoteLikelihood,
  population = { mean: 0, sd: 1 },
): FittedCurves {
  const { responses, paths } = fit.data;
  const placeOf = (person: number, item: number): number => findPosition(paths, person, paths.itemPeriods[item]);
  return {
    source: drawsOf(fit),
    responses,
    lowestCodes: new Int32Array(responses.items.length),
    categories: new Int32Array(responses.items.length).fill(2),
    itemParameters: likelihood.parameters,
    personParameters: [{ name: "position", population: () => population }],
    item(values, item) {
      const logProbability = likelihood.forDraw(values);
      function probabilities(position: number, _parameters: unknown, out: Float64Array): void {
        const yes = logProbability(item, position, true);
        if (yes < NEARLY_SURE) out[0] = 1 - (out[1] = Math.exp(yes));
        else {
          const no = -yes * (1 + (yes / 2) * (1 + (yes / 3) * (1 + yes / 4)));
          out[0] = no || Math.exp(logProbability(item, position, false));
          out[1] = 1 - no;
        }
      }
      return { family: { name: fit.model, parameters: {}, probabilities }, categories: 2, parameters: {} };
    },
    trait: ({ position }, person, item) => position[placeOf(person, item)],
    isPlaced: (person, item) => placeOf(person, item) >= 0,
    hasPaths: Boolean(fit.data.periods),
    range: () => rangeOfDraws(fit),
    read: (input) => readNewResponses(fit, { ...responses, scale: { lowestCode: 0, categories: 2 } }, input),
  };
}
