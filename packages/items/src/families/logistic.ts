// Right or wrong answers. The chance of a wrong one has its own formula, as 1 - p loses it in the upper tail.
import { log1pExp } from "@thetakit/distributions";
import { standardFamily, type Margins } from "../family.js";
import { beta, logNormal, normal, positive, real, unit } from "../parameters.js";
import { ONE_PARAMETER, UP_TO_TWO_PARAMETERS } from "./nesting.js";
import { cumulativeLogits } from "./starts.js";

const discrimination = positive({ prior: logNormal(0, 0.5) });
const difficulty = real({ prior: normal(0, 2) });
const guessing = unit({ prior: beta(5, 17) });
const ceiling = unit({ prior: beta(30, 3) });

const binary = { categories: 2, start: (margins: Margins) => ({ difficulty: cumulativeLogits(margins)[0] }) };

/** A logistic curve that rises from a floor to a ceiling. */
function writeCurve(logit: number, floor: number, top: number, out: Float64Array): void {
  const odds = Math.exp(Math.min(logit, 700));
  out[1] = (floor + top * odds) / (1 + odds);
  out[0] = (1 - floor + (1 - top) * odds) / (1 + odds);
}

/** Rasch (1960). */
export const onePl = standardFamily({
  ...binary,
  name: "1pl",
  parameters: { difficulty },
  fixedSlope: true,
  probabilities(trait, { difficulty }, out) {
    writeCurve(trait - difficulty, 0, 1, out);
  },
  contains: ONE_PARAMETER,
});

/** Birnbaum (1968). */
export const twoPl = standardFamily({
  ...binary,
  name: "2pl",
  parameters: { discrimination, difficulty },
  probabilities(trait, { discrimination, difficulty }, out) {
    writeCurve(discrimination * (trait - difficulty), 0, 1, out);
  },
  contains: UP_TO_TWO_PARAMETERS,
});

/** With a floor for guessing (Birnbaum 1968). */
export const threePl = standardFamily({
  ...binary,
  name: "3pl",
  parameters: { discrimination, difficulty, guessing },
  probabilities(trait, { discrimination, difficulty, guessing }, out) {
    writeCurve(discrimination * (trait - difficulty), guessing, 1, out);
  },
  derivatives(trait, { discrimination, difficulty, guessing }, probabilities, out) {
    const unknown = probabilities[0] / (1 - guessing);
    const rise = probabilities[0] * (1 - unknown);
    out.discrimination[0] = -(out.discrimination[1] = rise * (trait - difficulty));
    out.difficulty[0] = -(out.difficulty[1] = -rise * discrimination);
    out.guessing[0] = -(out.guessing[1] = unknown);
  },
  onBoundary: UP_TO_TWO_PARAMETERS,
});

/** With a ceiling for slips too (Barton and Lord 1981). */
export const fourPl = standardFamily({
  ...binary,
  name: "4pl",
  parameters: { discrimination, difficulty, guessing, ceiling },
  probabilities(trait, { discrimination, difficulty, guessing, ceiling }, out) {
    writeCurve(discrimination * (trait - difficulty), guessing, ceiling, out);
  },
  onBoundary: [...UP_TO_TWO_PARAMETERS, "3pl"],
});

/** With an exponent on the logistic too (Samejima 2000). */
export const fivePl = standardFamily({
  ...binary,
  name: "5pl",
  parameters: { discrimination, difficulty, guessing, ceiling, asymmetry: positive({ prior: logNormal(0, 0.5) }) },
  probabilities(trait, { discrimination, difficulty, guessing, ceiling, asymmetry }, out) {
    const logCurve = -asymmetry * log1pExp(discrimination * (difficulty - trait));
    out[1] = guessing + (ceiling - guessing) * Math.exp(logCurve);
    out[0] = 1 - ceiling - (ceiling - guessing) * Math.expm1(logCurve);
  },
  contains: ["4pl"],
  onBoundary: [...UP_TO_TWO_PARAMETERS, "3pl"],
});
