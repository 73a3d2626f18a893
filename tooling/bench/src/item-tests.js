// Simulated tests, written from the formulas so that they stay the same when the product's simulator changes.
import { createResponses } from "@thetakit/core";
import { drawCategoricalFromLogs, logistic, Random } from "@thetakit/distributions";

const ITEMS = 40;

function simulateTest(people, seed, drawItem) {
  const random = new Random(seed);
  const items = Array.from({ length: ITEMS }, () => drawItem(random, Math.exp(0.2 + 0.3 * random.normal())));
  const abilities = Array.from({ length: people }, () => random.normal());
  return createResponses(abilities.map((ability) => items.map((answer) => answer(ability))));
}

/** 3,000 people by 40 items, right or wrong, with guessing. */
export const simulateThreePl = () =>
  simulateTest(3000, 1, (random, discrimination) => {
    const [difficulty, guessing] = [random.normal(), 0.1 + 0.2 * random.uniform()];
    return (ability) =>
      Number(random.uniform() < guessing + (1 - guessing) * logistic(discrimination * (ability - difficulty)));
  });

/** 20,000 people by 40 items of five categories, from the generalized partial credit model. */
export const simulateGpcm = () =>
  simulateTest(20_000, 2, (random, discrimination) => {
    const location = 0.6 * random.normal();
    const difficulties = [-1.2, -0.4, 0.4, 1.2].map((step) => location + step + 0.2 * random.normal());
    const logits = new Float64Array(difficulties.length + 1);
    return (ability) => {
      difficulties.forEach((difficulty, step) => {
        logits[step + 1] = logits[step] + discrimination * (ability - difficulty);
      });
      return drawCategoricalFromLogs(random, logits);
    };
  });
