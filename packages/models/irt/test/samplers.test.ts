import { fitGpcm, fitNominal, fitPcm, fitThreePl, simulateIrt } from "@thetakit/irt";
import { checkResume, gewekeTest } from "@thetakit/mcmc/testing";
import { elementChains, mcseMean, summarize } from "@thetakit/posterior";
import { expectWithinMonteCarloError } from "@thetakit/test-kit";
import { describe, expect, test } from "vitest";
import { models, momentsOf, SHORT } from "./helpers.js";

/** Only the size, the gaps and each item's highest code are used. */
const rowsOf = (first, second) => [
  [0, second],
  [first, null],
  [1, 0],
  [null, 1],
  [0, 1],
];
const [binary, rated] = [rowsOf(1, 1), rowsOf(2, 1)];
const narrow = { difficultySd: 1.5, logDiscriminationSd: 0.5 };
const counts = { difficultySd: 0.7, logAbilitySdMean: -0.7, logAbilitySdSd: 0.3, logDiscriminationSd: 0.3 };

const designs = [
  ["grm", rated, narrow],
  ["grm", rated, { ...narrow, link: "probit" }],
  ["pcm", rated, { difficultySd: 1.5, logAbilitySdSd: 0.4 }],
  ["gpcm", rated, narrow],
  ["nominal", rated, { discriminationSd: 1.5, interceptSd: 1.5 }],
  ["sequential", rated, narrow],
  ["3pl", binary, {}],
  ["4pl", binary, {}],
  ["5pl", binary, {}],
  ["rpcm", binary, counts],
  ["rpcm", binary, { ...counts, slopes: true, zeroInflation: true }],
  ["irt", rated, { ...narrow, families: "Item 1=gpcm,1pl", logAbilitySdSd: 0.4 }],
];
const RUN = { replications: 100, cycles: 2, steps: 5, pilot: 60 };
const passes = (result) => expect(result, result.worst).toMatchObject({ passed: true });

test.each(designs)("the default sampler keeps the joint distribution: %s %#", (name, input, options) => {
  passes(gewekeTest(models[name], { input, options, ...RUN }));
});

describe.each(["hamiltonian", "nuts", "metropolis"])("%s", (sampler) => {
  const [name, input, options] = designs.at(-1);

  test("keeps the joint distribution under tempering", () => {
    passes(
      gewekeTest(models[name], {
        input,
        options,
        sampler,
        ...RUN,
        replications: 60,
        ladder: [1, 0.3],
        steps: 10,
        settle: 15,
      }),
    );
  });

  test("resumes bit for bit", () => {
    for (const tempering of [undefined, 2]) {
      expect(
        checkResume(models[name], input, { ...options, sampler, tempering, warmup: 30, draws: 8 }).failedFrom,
      ).toEqual([]);
    }
  });
});

test("the split steps, which a nearly normal posterior gets, keep the joint distribution", async () => {
  const options = { difficultySd: 0.7, logDiscriminationSd: 0.25 };
  // A leapfrog cannot go a quarter turn in so few steps.
  expect((await fitGpcm(rated, { ...SHORT, ...options })).chains[0].statistics.stepSize).toBeGreaterThan(1.5);
  passes(gewekeTest(models.gpcm, { input: rated, options, ...RUN, replications: 300 }));
});

test("a sampler with the wrong prior is caught", () => {
  const { hamiltonian } = models.grm.samplers;
  const start = (data, options, context) => hamiltonian.start(data, { ...options, logDiscriminationSd: 1 }, context);
  const model = { ...models.grm, samplers: { hamiltonian: { ...hamiltonian, start } } };
  expect(gewekeTest(model, { input: rated, options: narrow, ...RUN }).passed).toBe(false);
});

test.each([
  ["gpcm", fitGpcm, 3],
  ["pcm", fitPcm, 3],
  ["3pl", fitThreePl, 2],
])("the grid's sampler and the one without a grid agree: %s", async (families, fitItems, categories) => {
  const { responses } = simulateIrt({ families, categories, people: 30, items: 6, seed: 1 });
  const run = { chains: 2, threads: 1, seed: 1 };
  const onGrid = await fitItems(responses, { ...run, draws: 2000 });
  const plain = await fitItems(responses, { ...run, sampler: "metropolis", warmup: 1000, draws: 2000, thin: 8 });
  expectWithinMonteCarloError(momentsOf(onGrid), momentsOf(plain));
});

test("all chains of a nominal model are turned one way, which a named person can set", async () => {
  const { responses, parameters } = simulateIrt({ families: "nominal", categories: 3, people: 300, items: 8, seed: 1 });
  const lowest = responses.people[parameters.ability.indexOf(Math.min(...parameters.ability))];
  const init = [1, -1].map((sign) => ({ discrimination: parameters.discrimination.map((slope) => sign * slope) }));
  for (const [positive, sign] of [
    [undefined, 1],
    [lowest, -1],
  ]) {
    const fit = await fitNominal(responses, { ...SHORT, init, positive });
    expect(fit.convergence.largestRhat).toBeLessThan(1.2);
    expect(Math.sign(summarize(fit, "discrimination").at(-1).estimate)).toBe(sign);
    expect(Math.sign(summarize(fit, "ability").find(({ label }) => label === lowest).estimate)).toBe(-sign);
  }
});

test("chains reach the steep slopes of an item with unused categories", async () => {
  const rows = [0, 3, 0, null, 0, 3, 0, 0].map((first, person) => [first, person % 3, person % 2]);
  const run = { chains: 2, threads: 1, seed: 1, draws: 2000 };
  const onGrid = await fitGpcm(rows, run);
  expect(onGrid.converged).toBe(true);
  const plain = await fitGpcm(rows, { ...run, sampler: "metropolis", thin: 20 });
  const steepShare = ({ draws }) => {
    const chains = elementChains(draws, "discrimination", 0).map((chain) => chain.map((slope) => Number(slope > 6)));
    return {
      value: chains.flatMap((chain) => [...chain]).reduce((sum, value) => sum + value) / 4000,
      mcse: mcseMean(chains),
    };
  };
  expectWithinMonteCarloError(steepShare(onGrid), steepShare(plain));
});
