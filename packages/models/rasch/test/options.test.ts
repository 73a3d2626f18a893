import { fitGrsm, fitOnePl, scoreRasch } from "@thetakit/rasch";
import { expectClose } from "@thetakit/test-kit";
import { expect, test } from "vitest";

const rows = [
  [1, 2],
  [3, 2],
  [1, 3],
];

test("each parameter's proposal SD reaches its own coordinates", async () => {
  const proposalSds = { difficulty: 0.1, threshold: 0.2, ability: 2 };
  const { chains } = await fitGrsm(rows, {
    sampler: "metropolis",
    adapt: false,
    proposalSds,
    chains: 1,
    warmup: 2,
    draws: 2,
    seed: 1,
  });
  expectClose(chains[0].statistics["walk.scale"], [0.1, 0.1, 0.2, 0.2, 0.5, 0.5, 2, 2, 2], 1e-12);
});

test("a missing code is blanked in the fit and in new answers", async () => {
  const fit = await fitOnePl(
    [
      [0, 1],
      [1, 9],
      [1, 0],
    ],
    { method: "map", missingCode: 9 },
  );
  expect(fit.data.responses.values[3]).toBeNaN();
  expect(scoreRasch(fit, [[9, 1]])).toEqual(scoreRasch(fit, [[null, 1]]));
});
