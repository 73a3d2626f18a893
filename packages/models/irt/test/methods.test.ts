import { fitGpcm, fitGrm, fitPcm, fitThreePl, gpcmModel, grmModel, pcmModel } from "@thetakit/irt";
import { compareLikelihoods, pointwiseLogLikelihood, summarize, waic } from "@thetakit/posterior";
import { expectClose } from "@thetakit/test-kit";
import { expect, test } from "vitest";
import { cases, rowsOf, SHORT, warningOf } from "./helpers.js";

const rows = rowsOf(cases.gpcm);
const chains = await fitGpcm(rows, { chains: 2, draws: 1000, threads: 1, seed: 1 });

test.each(["laplace", "vb", "pmc", "quadrature"])("%s agrees with the chains", async (method) => {
  const fit = await fitGpcm(rows, { method, draws: 1000, seed: 1 });
  const worth = Math.min(fit.details.importance.ess, 1000) / 2;
  for (const name of ["discrimination", "difficulty", "ability"]) {
    const wanted = summarize(chains, name);
    summarize(fit, name).forEach(({ estimate }, element) => {
      const { estimate: mean, sd, essBulk } = wanted[element];
      expect(Math.abs(estimate - mean)).toBeLessThan(5 * sd * Math.sqrt(1 / worth + 1 / essBulk));
    });
  }
});

test.each(["mcmc", "mml", "laplace", "vb", "pmc", "quadrature"])("a signal from a timer stops %s", async (method) => {
  const many = Array.from({ length: 30 }, (_, copy) =>
    rows.map((row, person) => [...row, ...rows[(person + copy) % 600], ...row, ...row]),
  ).flat();
  await expect(fitGpcm(many, { method, threads: 1, signal: AbortSignal.timeout(0) })).rejects.toMatchObject({
    code: "aborted",
  });
});

test("summaries of abilities stand in for their draws, and WAIC then says how to get them", async () => {
  const fit = await fitGpcm(rows, { ...SHORT, draws: 500, abilityDraws: false });
  expect(fit.draws.parameters.ability).toBeUndefined();
  const wanted = summarize(chains, "ability");
  summarize(fit, "ability").forEach(({ estimate, sd }, person) => {
    expect(Math.abs(estimate - wanted[person].estimate)).toBeLessThan(
      (5 * sd) / Math.sqrt(wanted[person].essBulk / 1.2),
    );
  });
  expect(() => waic(pointwiseLogLikelihood(gpcmModel, fit))).toThrow(/abilityDraws/);
});

test("WAIC prefers the slopes that made the data", async () => {
  const plain = await fitPcm(rows, SHORT);
  expect(waic(pointwiseLogLikelihood(gpcmModel, chains)).elpd).toBeGreaterThan(
    waic(pointwiseLogLikelihood(pcmModel, plain)).elpd,
  );
});

test("nested fits by mml get a likelihood-ratio test, and others none", async () => {
  const [pcm, gpcm, grm] = await Promise.all(
    [fitPcm, fitGpcm, fitGrm].map((fitItems) => fitItems(rows, { method: "mml" })),
  );
  const { tests } = compareLikelihoods([
    { name: "pcm", model: pcmModel, fit: pcm },
    { name: "gpcm", model: gpcmModel, fit: gpcm },
    { name: "grm", model: grmModel, fit: grm },
  ]);
  expect(tests).toHaveLength(1);
  expect(tests[0].df).toBe(7);
  expectClose(tests[0].statistic, 2 * (gpcm.details.logLikelihood - pcm.details.logLikelihood), 1e-12);
});

test("a slope that runs to infinity is not converged, and priors are the cure", async () => {
  const repeated = rows.map((row) => [...row, row[0], row[0]]);
  const fit = await fitGpcm(repeated, { method: "mml" });
  expect(fit.converged).toBe(false);
  expect(warningOf(fit, "not-converged")).toMatch(/"Item 1", "Item 9".*"Item 10".*infinity.*usePriors/);
  expect(fit.estimates.discrimination.standardError[0]).toBeNaN();
  expect((await fitGpcm(repeated, { method: "mml", usePriors: true })).converged).toBe(true);
});

test("so is the difficulty of an item that everyone passes, with or without standard errors", async () => {
  const easy = rows.map((row) => [...row, 1]);
  for (const standardErrors of [true, false]) {
    const fit = await fitPcm(easy, { method: "mml", standardErrors });
    expect(fit.converged).toBe(false);
    expect(warningOf(fit, "not-converged")).toContain("difficulty[Item 9,1]");
  }
  expect((await fitPcm(easy, { method: "mml", usePriors: true })).converged).toBe(true);
});

test("a guessing rate of 0 is a maximum on the boundary", async () => {
  const fit = await fitThreePl(rowsOf(cases["2pl"]), { method: "mml" });
  expect(fit.details.logLikelihood).toBeGreaterThanOrEqual(cases["2pl"].logLikelihood);
  expect(warningOf(fit, "at-boundary")).toContain("guessing[");
  expect(Math.min(...fit.estimates.guessing.estimate)).toBeLessThan(1e-6);
});

test("an option of mml under another method draws a warning", async () => {
  expect(warningOf(await fitPcm(rows, { method: "laplace", draws: 100, usePriors: true }), "unused-option")).toContain(
    "usePriors",
  );
});
