import { findColumn } from "@thetakit/core";
import { fitModel, simulateModel } from "@thetakit/mcmc";
import { gewekeTest } from "@thetakit/mcmc/testing";
import { pointwiseLogLikelihood, summarize, waic } from "@thetakit/posterior";
import {
  fitRsm,
  fitTwoPl,
  grsmModel,
  onePlModel,
  predictRasch,
  raschCurves,
  raschDif,
  raschPlausibleValues,
  raschProbabilities,
  rsmModel,
  scoreRasch,
  simulateTwoPl,
  twoPlModel,
} from "@thetakit/rasch";
import { expectClose } from "@thetakit/test-kit";
import { describe, expect, test } from "vitest";

const SHORT = { chains: 2, warmup: 100, draws: 200, threads: 1, seed: 1 };
const population = { covariates: "x", group: "g", scales: "A=Item 1:Item 6,B=Item 7:Item 12" };
const truth = { effect: [0.4, -0.2], groupMean: [0, 0, 0.5, -0.3], groupSd: [1, 1, 1.3, 0.8], correlation: [0.5] };
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

describe.each([onePlModel, twoPlModel, rsmModel, grsmModel].map((model) => [model.name, model]))(
  "%s",
  (_name, model) => {
    const { responses } = simulateModel(model, { ...population, people: 1000, items: 12, parameters: truth, seed: 1 });

    test("recovers effects, groups and a correlation, and scores people as the fit did", async () => {
      const fit = await fitModel(model, responses, { ...population, method: "mml" });
      expect(fit).toMatchObject({ converged: true, warnings: [] });
      for (const [name, values] of Object.entries(truth)) {
        const { estimate, standardError } = fit.estimates[name];
        values.forEach((value, at) =>
          expect(Math.abs(estimate[at] - value)).toBeLessThanOrEqual(4 * standardError[at]),
        );
      }
      expectClose(
        scoreRasch(fit, responses).map(({ estimate }) => estimate),
        fit.estimates.ability.estimate,
        1e-6,
      );
      expect(findColumn(predictRasch(fit), "expected").values).toHaveLength(12_000);
      expect(raschCurves(fit, { curve: "test-information", at: [0] }).map(({ item }) => item)).toEqual(["A", "B"]);
      expect(() => raschProbabilities(fit, [0])).toThrow(/use raschCurves/);
    });

    test("keeps the joint distribution", () => {
      const options = {
        covariates: "x",
        group: "g",
        effectSd: 0.6,
        groupMeanSd: 0.6,
        logGroupSdSd: 0.3,
        ...("logDiscriminationSd" in model.options && { logDiscriminationSd: 0.4 }),
      };
      const size = { people: 10, items: 2, ...(model.name.endsWith("rsm") && { categories: 3 }) };
      const result = gewekeTest(model, { size, options, replications: 100, cycles: 2, steps: 5, pilot: 60 });
      expect(result, result.worst).toMatchObject({ passed: true });
    });
  },
);

describe("with groups", () => {
  const parameters = { groupMean: [0, 0.8], groupSd: [1, 1] };
  const { responses } = simulateTwoPl({ group: "g", people: 400, items: 8, parameters, seed: 1 });

  test("chains take the sampler that suits, and give WAIC", async () => {
    const fit = await fitTwoPl(responses, { ...SHORT, group: "g" });
    expect(fit.run.sampler).toBe("marginal");
    const [, focal] = summarize(fit, "groupMean");
    expect(Math.abs(focal.estimate - 0.8)).toBeLessThan(4 * focal.sd);
    const plain = await fitTwoPl(responses, SHORT);
    expect(plain.run.sampler).toBe("hamiltonian");
    // Groups explain an eighth of the variance, which moves a criterion of 3,200 answers by a few in a thousand.
    expect(
      waic(pointwiseLogLikelihood(twoPlModel, fit)).estimate / waic(pointwiseLogLikelihood(twoPlModel, plain)).estimate,
    ).toBeCloseTo(1, 1);
  });

  test.each([
    [{ sampler: "newton" }, /does not suit these options. Choose one of "marginal"/],
    [{ method: "map" }, /"map" takes no groups/],
  ])("%j is refused", async (options, message) => {
    await expect(fitTwoPl(responses, { group: "g", ...options })).rejects.toThrow(message);
  });

  test("options of one crowd are said to be idle", async () => {
    const { warnings } = await fitTwoPl(responses, { group: "g", method: "mml", abilityMean: 1 });
    expect(warnings).toEqual([{ code: "unused-option", message: expect.stringContaining('"abilityMean"') }]);
  });

  test("a fit without them has the test of fairness, and plausible values on its own scale", async () => {
    const fit = await fitTwoPl(responses, { ...SHORT, abilityMean: 3, easinessMean: -3 });
    expect(raschDif(fit, { by: "g", alpha: 1e-4 }).map(({ flagged, df }) => [flagged, df])).toEqual(
      new Array(8).fill([false, 2]),
    );
    const values = raschPlausibleValues(fit)
      .columns.slice(1)
      .map((column) => mean(column.values));
    const spread = Math.sqrt(mean(values.map((value) => (value - mean(values)) ** 2)));
    expect(Math.abs(mean(values) - mean(summarize(fit, "ability").map(({ estimate }) => estimate)))).toBeLessThan(
      (4 * spread) / 3,
    );
  });
});

test("each scale has thresholds of its own", async () => {
  const { scales } = population;
  const { responses } = simulateModel(rsmModel, { scales, categories: 3, people: 200, items: 12, seed: 1 });
  const { estimates } = await fitRsm(responses, { scales, method: "mml" });
  expect([estimates.threshold.labels, estimates.abilitySd.labels]).toEqual([
    ["A", "A", "B", "B"],
    ["A", "B"],
  ]);
});
