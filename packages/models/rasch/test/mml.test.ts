import { fitModel } from "@thetakit/mcmc";
import { compareLikelihoods } from "@thetakit/posterior";
import { fitOnePl, raschCurves, scoreRasch } from "@thetakit/rasch";
import { expectClose } from "@thetakit/test-kit";
import { expect, test } from "vitest";
import { cases, rowsOf } from "../../irt/test/helpers.js";
import { models } from "./helpers.js";

const fitOf = (name, reference = name) => fitModel(models[name], rowsOf(cases[reference]), { method: "mml" });

test.each(["1pl", "2pl", "rsm", "grsm"])("%s by mml agrees with mirt, and the fit can be read", async (name) => {
  const [reference, fit] = [cases[name], await fitOf(name)];
  expect(fit).toMatchObject({ converged: true, warnings: [], details: { parameterCount: reference.parameterCount } });
  for (const own of ["logLikelihood", "aic", "bic"]) expect(fit.details[own]).toBeCloseTo(reference[own], 3);
  for (const own in reference.estimates) {
    expectClose(fit.estimates[own].estimate, reference.estimates[own], 1e-4, own);
    expectClose(fit.estimates[own].standardError, reference.standardErrors[own], 1e-4, own);
  }
  expectClose(fit.estimates.ability.estimate.slice(0, 100), reference.eap, 1e-4);
  const scores = scoreRasch(fit, rowsOf(reference).slice(0, 100));
  expectClose(
    [scores.map(({ estimate }) => estimate), scores.map(({ sd }) => sd)],
    [reference.eap, reference.eapSd],
    1e-4,
  );
  expectClose(raschCurves(fit).at(-1).position, 4 * (reference.estimates.abilitySd ?? 1), 1e-4);
  expect(models[name].figures(fit).length).toBeGreaterThan(3);
});

test("a fixed SD of abilities is no parameter", async () => {
  const { abilitySd, easiness } = cases["1pl"].estimates;
  const fit = await fitOnePl(rowsOf(cases["1pl"]), { method: "mml", fixAbilitySd: true, abilitySd });
  expect(fit.details.parameterCount).toBe(8);
  expectClose(fit.estimates.easiness.estimate, easiness, 1e-4);
  expectClose(scoreRasch(fit, rowsOf(cases["1pl"]))[0].estimate, cases["1pl"].eap[0], 1e-4);
});

test.each([
  ["1pl", "2pl"],
  ["rsm", "grsm"],
])("%s is tested against %s", async (smaller, larger) => {
  const entries = await Promise.all(
    [smaller, larger].map(async (name) => ({ name, model: models[name], fit: await fitOf(name, larger) })),
  );
  expect(compareLikelihoods(entries).tests).toMatchObject([{ df: 7 }]);
});
