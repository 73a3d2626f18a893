import { fitGpcm, fitGrm, simulateIrt } from "@thetakit/irt";
import { checkResume, gewekeTest } from "@thetakit/mcmc/testing";
import { summarize } from "@thetakit/posterior";
import { expectWithinMonteCarloError } from "@thetakit/test-kit";
import { expect, test } from "vitest";
import { models, momentsOf, SHORT } from "./helpers.js";

const narrow = { difficultySd: 1, logDiscriminationSd: 0.4 };
const people = { covariates: "x", group: "g", effectSd: 0.6, groupMeanSd: 0.6, logGroupSdSd: 0.3 };
const scalesOf = (count) => ({
  scales: Array.from({ length: count }, (_, scale) => `S${scale}=Item ${2 * scale + 1}:Item ${2 * scale + 2}`).join(
    ",",
  ),
  correlationShape: 2,
});
const RUN = { replications: 100, cycles: 2, steps: 5, pilot: 60 };
const passes = (result) => expect(result, result.worst).toMatchObject({ passed: true });

test.each([
  ["grm", "hamiltonian", 2, { ...narrow, ...people, differ: ["Item 2"] }],
  ["pcm", "hamiltonian", 2, { difficultySd: 1, ...people }],
  ["grm", "hamiltonian", 6, { ...narrow, ...scalesOf(3) }],
  ["pcm", "hamiltonian", 4, { difficultySd: 1, ...people, ...scalesOf(2) }],
  ["grm", "metropolis", 4, { ...narrow, ...people, ...scalesOf(2) }],
])("%s by %s keeps the joint distribution with a population: %#", (name, sampler, items, options) => {
  passes(gewekeTest(models[name], { size: { people: 10, items, categories: 2 }, sampler, options, ...RUN }));
});

test("a sampler with the wrong prior on correlations is caught", () => {
  const { hamiltonian } = models.grm.samplers;
  const start = (data, options, context) => hamiltonian.start(data, { ...options, correlationShape: 6 }, context);
  const model = { ...models.grm, samplers: { hamiltonian: { ...hamiltonian, start } } };
  const options = { ...narrow, ...scalesOf(2) };
  expect(
    gewekeTest(model, { size: { people: 5, items: 4, categories: 2 }, options, ...RUN, replications: 200 }).passed,
  ).toBe(false);
});

test.each([
  ["one trait", people],
  ["two", { ...people, scales: "A=Item 1:Item 3,B=Item 4:Item 6" }],
])("the grid's sampler agrees with the one without a grid, and resumes bit for bit: %s", async (_name, population) => {
  const options = { ...narrow, ...population };
  const { responses } = simulateIrt({ families: "gpcm", categories: 3, ...options, people: 30, items: 6, seed: 1 });
  const run = { ...options, chains: 2, threads: 1, seed: 1 };
  const onGrid = await fitGpcm(responses, { ...run, draws: 2000 });
  const plain = await fitGpcm(responses, { ...run, sampler: "metropolis", warmup: 1000, draws: 2000, thin: 8 });
  expectWithinMonteCarloError(momentsOf(onGrid), momentsOf(plain));
  expect(checkResume(models.gpcm, responses, { ...options, warmup: 30, draws: 8 }).failedFrom).toEqual([]);
});

test("abilities on several scales are summarised as their draws would be", async () => {
  const scales = "A=Item 1:Item 4,B=Item 5:Item 8";
  const { responses } = simulateIrt({ families: "grm", scales, people: 200, items: 8, seed: 1 });
  const [drawn, summed] = await Promise.all(
    [true, false].map((abilityDraws) => fitGrm(responses, { ...SHORT, draws: 500, scales, abilityDraws })),
  );
  const [rows, expected] = [summed, drawn].map((fit) => summarize(fit, "ability"));
  expect(rows.map(({ label, index }) => `${label} ${index}`)).toEqual(
    expected.map(({ label, index }) => `${label} ${index}`),
  );
  // The summaries rest on 50 draws of the items, whose scale is known to about a tenth.
  const mcse = rows.map(({ estimate }) => (0.1 * (1 + Math.abs(estimate))) / Math.sqrt(50));
  expectWithinMonteCarloError(
    { value: rows.map(({ estimate }) => estimate), mcse },
    { value: expected.map(({ estimate }) => estimate), mcse: expected.map((row) => row.mcse) },
  );
});

test("three scales take the flat prior under metropolis alone", async () => {
  const { responses } = simulateIrt({ families: "grm", ...scalesOf(3), people: 30, items: 6, seed: 1 });
  const options = { ...SHORT, ...scalesOf(3), correlationShape: 1 };
  await expect(fitGrm(responses, options)).rejects.toThrow(/of at least 2/);
  expect((await fitGrm(responses, { ...options, sampler: "metropolis" })).draws.parameters).toHaveProperty(
    "correlation",
  );
});

test("several scales refuse tempering", async () => {
  const { responses } = simulateIrt({ families: "grm", ...scalesOf(2), people: 30, items: 4, seed: 1 });
  await expect(fitGrm(responses, { ...SHORT, ...scalesOf(2), tempering: 2 })).rejects.toThrow(/cannot be tempered/);
});
