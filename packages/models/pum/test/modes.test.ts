import { Random } from "@thetakit/distributions";
import { summarize } from "@thetakit/posterior";
import { fitPum, simulatePum } from "@thetakit/pum";
import { expect, it } from "vitest";

/** Two parties, and four people beyond the left one who join the right in voting no on a third of the items. */
function chamber() {
  const random = new Random(1);
  const position = Array.from({ length: 40 }, (_, person) =>
    person < 4 ? -3 : (person < 22 ? -1 : 1.3) + 0.4 * random.normal(),
  );
  const cuts = Array.from({ length: 45 }, (_, item) =>
    item % 3 === 0
      ? [-2.4, 0.2 + 0.3 * random.normal()]
      : item % 3 === 1
        ? [-10, 1.2 + 0.5 * random.normal()]
        : [-0.6 + 0.6 * random.normal(), 10],
  );
  const parameters = { position, slope: cuts.map(() => [4, -4]), cutpoint: cuts };
  return { position, votes: simulatePum({ people: 40, items: 45, seed: 1, parameters }).responses };
}

const { position, votes } = chamber();
const trap = position.map((value, person) => (person < 4 ? 0 : value));
const run = { threads: 1, positive: 39, warmup: 300, draws: 100, thin: 1 };
const blocMean = (fit) =>
  summarize(fit, "position")
    .slice(0, 4)
    .reduce((sum, row) => sum + row.estimate / 4, 0);

it("warns when chains sit in different modes", async () => {
  const fit = await fitPum(votes, { ...run, seed: 1, chains: 2, init: [{ position }, { position: trap }] });
  expect(fit.chains[0].logLikelihood).toBeGreaterThan(fit.chains[1].logLikelihood + 20);
  expect(fit.warnings.map(({ code }) => code)).toContain("different-modes");
});

it.each([1, 2, 3])("finds the bloc's true end from the default start and from the trap, with seed %i", async (seed) => {
  expect(blocMean(await fitPum(votes, { ...run, seed, chains: 1 }))).toBeLessThan(-2);
  const freed = await fitPum(votes, { ...run, seed, chains: 1, init: { position: trap }, modeTrials: 20 });
  expect(blocMean(freed)).toBeLessThan(-2);
  expect(freed.chains[0].statistics.modeChanges).toBeGreaterThan(0);
});
