// Two ways to find the log-likelihood as the abilities are stretched about their prior mean.
import type { Design } from "../data.js";
import type { Parameters } from "../parameters.js";
import { type AtAbilities, createCurvature, type Curvature, type Likelihood } from "./likelihood.js";
import type { SideLikelihood, TotalScoreLikelihood } from "./total-score-likelihood.js";

export interface StretchLikelihood<Given> {
  /** Reads the parameters as they stand. */
  given(): Given;
  /** The log-likelihood after a stretch by `factor`, up to a constant, and its derivatives in the log factor. */
  at(given: Given, factor: number, out: Curvature): number;
}

/**
 * Only the items with a fixed slope feel a stretch. To them, stretched abilities are the same as a steeper slope and an
 * easiness that keeps the predictor of the mean ability, so each is given those for a moment.
 */
export function stretchByItem(
  design: Design,
  parameters: Parameters,
  likelihood: Likelihood,
): StretchLikelihood<AtAbilities> {
  const { ability, location, discrimination } = parameters;
  const { mean } = design.abilityPrior;
  const ofItem = createCurvature(2);
  const { gradient, information } = ofItem;
  return {
    given: () => likelihood.at(ability),
    at(atAbilities, factor, out) {
      const easinessByLogFactor = -mean * factor;
      let total = 0;
      out.gradient[0] = 0;
      out.information[0] = 0;
      for (let item = 0; item < design.firstFreeSlope; item++) {
        const easiness = location[item];
        location[item] += mean * (1 - factor);
        discrimination[item] = factor;
        total += atAbilities.ofItem(item, ofItem);
        location[item] = easiness;
        discrimination[item] = 1;
        const throughEasiness = easinessByLogFactor * (2 * information[2] + easinessByLogFactor * information[0]);
        out.gradient[0] += gradient[1] + easinessByLogFactor * gradient[0];
        out.information[0] += Math.max(0, information[3] + throughEasiness);
      }
      return total;
    },
  };
}

/** As a share of the distance from the mean ability. */
const SECANT = 0.02;

/** For unit slopes. The information is a secant of each person's expected total, which spares the cells' exponentials. */
export function stretchByPerson(likelihood: TotalScoreLikelihood): StretchLikelihood<SideLikelihood> {
  const { people } = likelihood.workspace;
  const { count, current, totals, proposals, low, expectedHigh, expectedLow } = people;
  const logLikelihoods = new Float64Array(count);
  return {
    given: () => likelihood.ofSide(people),
    at(ofPeople, factor, out) {
      const stretched = proposals.values;
      const expected = expectedHigh.values;
      for (let person = 0; person < count; person++) {
        stretched[person] = factor * current.values[person];
        low.values[person] = (1 - SECANT) * stretched[person];
      }
      ofPeople.logLikelihoods(proposals, logLikelihoods);
      ofPeople.expectedTotals(proposals, expectedHigh);
      ofPeople.expectedTotals(low, expectedLow);
      let total = 0;
      let gradient = 0;
      let information = 0;
      for (let person = 0; person < count; person++) {
        total += logLikelihoods[person];
        gradient += stretched[person] * (totals.values[person] - expected[person]);
        information += stretched[person] * (expected[person] - expectedLow.values[person]);
      }
      out.gradient[0] = gradient;
      out.information[0] = Math.max(0, information / SECANT);
      return total;
    },
  };
}
