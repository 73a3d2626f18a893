// Graded responses with a log-log link: P(answer >= k) = exp(-exp(discrimination (difficulty[k] - trait))).
import { defineItemFamily, defineItemModel, logNormal, normal, ordered, positive } from "@thetakit/traits";

const family = defineItemFamily({
  name: "log-log",
  parameters: {
    discrimination: positive({ prior: logNormal(0, 1) }),
    difficulty: ordered({ prior: normal(0, 3) }),
  },
  probabilities(trait, { discrimination, difficulty }, out) {
    let atLeast = 1;
    for (let step = 0; step < difficulty.length; step++) {
      const above = Math.exp(-Math.exp(discrimination * (difficulty[step] - trait)));
      out[step] = atLeast - above;
      atLeast = above;
    }
    out[difficulty.length] = atLeast;
  },
});

export default defineItemModel({ name: "log-log", family, worker: { module: import.meta.url } });
