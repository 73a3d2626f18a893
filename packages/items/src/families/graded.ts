// Samejima's (1969) graded response model: P(answer >= k) = F(discrimination (trait - difficulty[k])).
import { normalCdf } from "@thetakit/distributions";
import { standardFamily } from "../family.js";
import { logNormal, normal, ordered, positive } from "../parameters.js";
import { containing } from "./nesting.js";
import { cumulativeLogits } from "./starts.js";

const parameters = {
  discrimination: positive({ prior: logNormal(0, 1) }),
  difficulty: ordered({ prior: normal(0, 3) }),
};

/** F is the logistic function. */
export const graded = standardFamily({
  name: "grm",
  parameters,
  probabilities(trait, { discrimination, difficulty }, out) {
    // A difference of two odds keeps its digits in both tails, where one of two probabilities near 1 would not.
    let lastOdds = 0;
    let lastCurve = 1;
    for (let step = 0; step < difficulty.length; step++) {
      const odds = Math.exp(Math.min(discrimination * (difficulty[step] - trait), 700));
      const curve = 1 / (1 + odds);
      out[step] = (odds - lastOdds) * curve * lastCurve;
      lastOdds = odds;
      lastCurve = curve;
    }
    out[difficulty.length] = lastCurve;
  },
  derivatives(trait, { discrimination, difficulty }, probabilities, out) {
    const categories = probabilities.length;
    for (let step = 0, below = 0; step < difficulty.length; step++) {
      below += probabilities[step];
      let above = 0;
      for (let category = step + 1; category < categories; category++) above += probabilities[category];
      const density = below * above;
      out.discrimination[step] -= density * (trait - difficulty[step]);
      out.discrimination[step + 1] += density * (trait - difficulty[step]);
      out.difficulty[step * categories + step] = density * discrimination;
      out.difficulty[step * categories + step + 1] = -density * discrimination;
    }
  },
  start: (margins) => ({ difficulty: cumulativeLogits(margins) }),
  contains: containing(),
});

/** The factor that brings the normal curve closest to the logistic (Haley 1952). */
const LOGISTIC_METRIC = 1.702;

/** F(x) is Φ(x / 1.702), so that discriminations can be read as the logistic ones are. */
export const gradedProbit = standardFamily({
  name: "grm-probit",
  parameters,
  probabilities(trait, { discrimination, difficulty }, out) {
    let lastTail = 0;
    let wasBelow = true;
    // Each category is a difference of the two smaller tails.
    for (let step = 0; step < out.length; step++) {
      const cut = step < difficulty.length ? (discrimination * (difficulty[step] - trait)) / LOGISTIC_METRIC : Infinity;
      const tail = normalCdf(-Math.abs(cut));
      out[step] = cut < 0 ? tail - lastTail : wasBelow ? 1 - tail - lastTail : lastTail - tail;
      lastTail = tail;
      wasBelow = cut < 0;
    }
  },
  start: (margins) => ({ difficulty: cumulativeLogits(margins) }),
});
