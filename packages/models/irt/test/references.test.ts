import { loadResponses } from "@thetakit/datasets";
import { fitFivePl, fitGrm, scoreIrt } from "@thetakit/irt";
import { fitModel } from "@thetakit/mcmc";
import { expectClose } from "@thetakit/test-kit";
import { expect, test } from "vitest";
import { cases, models, rowsOf } from "./helpers.js";

/** The references are converged to about 1e-6, and a search of ours stops at a gradient of 1e-4. */
const TOLERANCE = 5e-4;

const fitted = Object.entries(cases).filter(([, { model, estimates }]) => model in models && estimates);

test("the references cover every model that a peer can fit", () => {
  const covered = new Set(fitted.map(([, { model }]) => model));
  expect(Object.keys(models).filter((name) => !covered.has(name))).toEqual(["5pl"]);
});

test.each(fitted)("mml agrees with the reference: %s", async (_name, reference) => {
  const data = reference.rows ? rowsOf(reference) : await loadResponses(reference.dataset);
  const families = reference.families?.map((family, item) => `Item ${item + 1}=${family}`).join(",");
  const fit = await fitModel(models[reference.model], data, { method: "mml", families });
  expect(fit).toMatchObject({ converged: true, warnings: [], details: { parameterCount: reference.parameterCount } });
  for (const name of ["logLikelihood", "aic", "bic"]) expect(fit.details[name]).toBeCloseTo(reference[name], 3);
  // The nominal model's direction is open.
  const sign = Math.sign(fit.estimates.ability.estimate[0] * reference.eap[0]);
  expect(sign === 1 || reference.model === "nominal").toBe(true);
  const turn = (name, values) =>
    values.map((value) => (["ability", "discrimination"].includes(name) ? sign * value : value));
  expect(Object.keys(fit.estimates).sort()).toEqual(["ability", ...Object.keys(reference.estimates)].sort());
  for (const name in reference.estimates) {
    expectClose(turn(name, fit.estimates[name].estimate), reference.estimates[name], TOLERANCE, name);
    expectClose(fit.estimates[name].standardError, reference.standardErrors[name], TOLERANCE, `error of ${name}`);
  }
  expectClose(turn("ability", fit.estimates.ability.estimate.slice(0, 100)), reference.eap, TOLERANCE, "EAP");
  if (reference.eapSd) expectClose(fit.estimates.ability.standardError.slice(0, 100), reference.eapSd, TOLERANCE, "SD");
});

test("5pl scores people as the reference does at given items", async () => {
  const reference = cases["5pl-given"];
  const fit = await fitFivePl(rowsOf(reference), { method: "mml", usePriors: true, standardErrors: false });
  for (const name in reference.values) fit.estimates[name].estimate.set(reference.values[name]);
  const scores = scoreIrt(fit, rowsOf(reference).slice(0, 100));
  expectClose(
    scores.map(({ estimate }) => estimate),
    reference.eap,
    1e-5,
  );
  expectClose(
    scores.map(({ sd }) => sd),
    reference.eapSd,
    1e-5,
  );
});

test("the probit link gives nearly the logistic slopes", async () => {
  const fit = await fitGrm(rowsOf(cases.grm), { method: "mml", link: "probit" });
  expect(fit.converged).toBe(true);
  // The two curves differ by at most 0.01, which moves a slope by less than its standard error.
  cases.grm.estimates.discrimination.forEach((slope, item) => {
    expect(Math.abs(fit.estimates.discrimination.estimate[item] - slope)).toBeLessThan(
      cases.grm.standardErrors.discrimination[item],
    );
  });
});
