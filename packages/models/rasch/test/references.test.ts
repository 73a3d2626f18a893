import { loadResponses } from "@thetakit/datasets";
import { normalLogDensity } from "@thetakit/distributions";
import { fitModel, simulateModel } from "@thetakit/mcmc";
import { elementChains, mcseSd, summarize } from "@thetakit/posterior";
import { expectClose, expectWithinMonteCarloError, readFixture } from "@thetakit/test-kit";
import { describe, expect, test } from "vitest";
import { example, models } from "./helpers.js";

const inputs = { example, "verbal-aggression": await loadResponses("verbal-aggression") };
const pick = (rows, field) => rows.map((row) => row[field]);
const moments = (rows) => ({ value: pick(rows, "estimate"), mcse: pick(rows, "mcse") });
const { cases } = readFixture(import.meta.url, "posteriors");

function expectPosterior(fit, { posterior, deviance }) {
  const names = Object.keys(posterior);
  const rows = names.flatMap((name) => summarize(fit, name).slice(0, posterior[name].mean.length));
  const all = (field) => names.flatMap((name) => posterior[name][field]);
  expectWithinMonteCarloError(moments(rows), { value: all("mean"), mcse: all("mcse") });
  // The bulk ESS of an over-relaxed chain says nothing of its SDs.
  const sdErrors = names.flatMap((name) =>
    posterior[name].mean.map((_, element) => mcseSd(elementChains(fit.draws, name, element))),
  );
  rows.forEach(({ sd }, place) => {
    const error = Math.hypot(sdErrors[place] / sd, all("mcse")[place] / all("sd")[place]);
    expect(Math.abs(sd / all("sd")[place] - 1)).toBeLessThan(5 * error);
  });
  if (!deviance) return;
  const found = { value: fit.details.dic.meanDeviance, mcse: 2 * summarize(fit, "logLikelihood")[0].mcse };
  expectWithinMonteCarloError(found, { value: deviance.mean, mcse: deviance.mcse });
}

describe.each(readFixture(import.meta.url, "mode").fits)("the mode of $model", ({ model, mode, sd, ...reference }) => {
  test.each([
    ["newton", undefined, 1e-6],
    ["quasi-newton", undefined, 1e-6],
    ["steepest", undefined, 0.05],
    ["adam", undefined, 0.05],
    ["annealing", 2000, 500],
    ["genetic", 40, 1000],
  ])("is reached by %s", async (algorithm, maxIterations, roughGap) => {
    const { estimates, details, converged } = await fitModel(models[model], example, {
      method: "map",
      algorithm,
      maxIterations,
      seed: 1,
    });
    expect(converged).toBe(true);
    for (const name of Object.keys(mode)) {
      expectClose(estimates[name].estimate, mode[name], 1e-6, name);
      expectClose(estimates[name].standardError, sd[name], 1e-5, name);
    }
    expectClose(details.logPosterior + normalLogDensity(0), reference.logPosterior, 1e-10);
    expect(details.logPosterior - details.logPosteriorBeforePolish).toBeLessThan(roughGap);
    // birm counts one threshold that is not in the likelihood.
    const { aic, bic, caic, sabic, parameterCount: parameters } = details;
    const { AIC, BIC, CAIC, SABIC } = reference.fitIndexes;
    expectClose(
      [aic + 2, bic + Math.log(100), caic + Math.log(100) + 1, sabic + Math.log(102 / 24), parameters + 1],
      [AIC, BIC, CAIC, SABIC, reference.fitIndexes.parameters],
      1e-7,
    );
  });
});

describe.each(cases)("$model on $data", (reference) => {
  const fitBy = (options) => fitModel(models[reference.model], inputs[reference.data], { seed: 1, ...options });

  test("MCMC finds the reference posterior", async () => {
    expectPosterior(await fitBy({ threads: 1, chains: 2, warmup: 100, draws: 700, thin: 1 }), reference);
  });

  // The methods know no model, so one of them is enough on the larger table.
  const methods = reference.data === "example" ? ["laplace", "vb", "pmc", "quadrature"] : ["laplace"];
  test.each(methods)("%s finds it too", async (method) => {
    const fit = await fitBy({ method, abilityDraws: false });
    expect(fit.converged).toBe(true);
    for (const [name, { mean, sd }] of Object.entries(reference.posterior)) {
      const rows = summarize(fit, name, { diagnostics: false });
      mean.forEach((expected, place) => {
        expect(Math.abs(rows[place].estimate - expected) / sd[place], name).toBeLessThan(0.15);
        expect(Math.abs(rows[place].sd / sd[place] - 1), name).toBeLessThan(0.2);
      });
    }
    if (reference.logEvidence)
      expect(Math.abs(fit.details.importance.logEvidence - reference.logEvidence)).toBeLessThan(0.08);
    if (reference.dic) expectClose(fit.details.dic.estimate / reference.dic, 1, 0.01);
    if (reference.data === "example" || reference.model === "grsm") return;
    const { bCentred, tauCentred } = readFixture(import.meta.url, "conditional-ml");
    expectClose(
      pick(summarize(fit, ["centredDifficulty", "centredThreshold"]), "estimate"),
      [bCentred, tauCentred],
      0.1,
    );
  });
});

test("Metropolis within Gibbs finds the reference posterior", async () => {
  const options = { sampler: "metropolis", seed: 1, threads: 1, chains: 1, warmup: 200, draws: 1000, thin: 1 };
  expectPosterior(await fitModel(models.rsm, example, options), cases[0]);
});

const logistic = readFixture(import.meta.url, "logistic");

test.each(logistic.cases)("$model finds the posterior means of lsirm12pl", async ({ model, posterior }) => {
  const answers = logistic.rows.map((row) => Array.from(row, Number));
  const fit = await fitModel(models[model], answers, { seed: 1, threads: 1 });
  const names = Object.keys(posterior);
  const rows = names.flatMap((name) => summarize(fit, name));
  const free = (values) => values.filter((_, place) => rows[place].sd > 0);
  const all = (field) => free(names.flatMap((name) => posterior[name][field]));
  expectWithinMonteCarloError(moments(free(rows)), { value: all("mean"), mcse: all("mcse") });
});

test.each(["1pl", "2pl"])(
  "%s: MCMC and the marginal approximation agree, abilities' intervals included",
  async (name) => {
    const priors = name === "2pl" ? { logDiscriminationSd: 0.4 } : {};
    const { responses } = simulateModel(models[name], { people: 120, items: 6, seed: 3, abilitySd: 1.5, ...priors });
    const chains = summarize(await fitModel(models[name], responses, { seed: 1, threads: 1, ...priors }));
    const fit = await fitModel(models[name], responses, { method: "vb", seed: 1, ...priors });
    const rows = summarize(fit, { diagnostics: false });
    const error = Math.sqrt(1 / fit.details.importance.ess + 1 / fit.draws.length);
    const free = [...rows.keys()].filter((place) => rows[place].sd > 0);
    expectWithinMonteCarloError(moments(free.map((place) => chains[place])), {
      value: free.map((place) => rows[place].estimate),
      mcse: free.map((place) => rows[place].sd * error),
    });
    for (const limit of ["lower", "upper"]) {
      const gaps = rows.slice(0, 120).map((row, person) => (row[limit] - chains[person][limit]) / row.sd);
      expect(Math.hypot(...gaps) / Math.sqrt(120)).toBeLessThan(0.12);
    }
  },
);
