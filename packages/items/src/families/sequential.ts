import { standardFamily } from "../family.js";
import { logNormal, normal, positive, real } from "../parameters.js";
import { containing } from "./nesting.js";

/** Tutz (1990): who has reached a step passes it with the log odds discrimination (trait - difficulty[step]). */
export const sequential = standardFamily({
  name: "sequential",
  parameters: {
    discrimination: positive({ prior: logNormal(0, 1) }),
    difficulty: real({ prior: normal(0, 3), length: "steps" }),
  },
  probabilities(trait, { discrimination, difficulty }, out) {
    let reached = 1;
    for (let step = 0; step < difficulty.length; step++) {
      const odds = Math.exp(Math.min(discrimination * (trait - difficulty[step]), 700));
      out[step] = reached / (1 + odds);
      reached = out[step] * odds;
    }
    out[difficulty.length] = reached;
  },
  start({ shares }) {
    let beyond = 1;
    return { difficulty: shares.slice(0, -1).map((share) => Math.log(share / (beyond -= share))) };
  },
  contains: containing(),
});
