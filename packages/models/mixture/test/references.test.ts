import { loadResponses } from "@thetakit/datasets";
import { fitMixture, mixtureClusterings, mixtureCoClustering, simulateMixture } from "@thetakit/mixture";
import { elementChains, essMean, mcseMean, summarize } from "@thetakit/posterior";
import { expectWithinMonteCarloError, readFixture } from "@thetakit/test-kit";
import { expect, test } from "vitest";

const run = { seed: 1, threads: 1, draws: 400 };

/** The likely values of K, and the mean of the log joint probability. */
function expectReference(fit, { pK, logJoint }) {
  const likely = [...pK.estimate.keys()].filter((place) => pK.estimate[place] > 0.025);
  const series = [
    ...likely.map((place) =>
      elementChains(fit.draws, "components", 0).map((chain) => chain.map((value) => +(value === place + 1))),
    ),
    elementChains(fit.draws, "logJoint", 0),
  ];
  const mean = (chains) =>
    chains.flatMap((chain) => [...chain]).reduce((sum, value) => sum + value) / (4 * fit.draws.length);
  expectWithinMonteCarloError(
    { value: series.map(mean), mcse: series.map((chains) => mcseMean(chains)) },
    {
      value: [...likely.map((place) => pK.estimate[place]), logJoint.mean],
      mcse: [...likely.map((place) => pK.mcse[place]), logJoint.mcse],
    },
  );
}

test.each([
  ["zoo", { alpha: 0.5, beta: 0.5 }, 7],
  ["house-votes-84", {}, 5],
])("%s agrees with an independent sampler", async (name, options, modalComponents) => {
  const { independent } = readFixture(import.meta.url, name);
  const fit = await fitMixture(await loadResponses(name), { ...options, ...run });
  expectReference(fit, independent);
  expect(fit.details.modalComponents).toBe(modalComponents);

  // No pair is taken to mix better than K, on either side.
  const inverseSize = 1 / essMean(elementChains(fit.draws, "components", 0)) + 1 / independent.pK.essBulkK;
  const pairs = mixtureCoClustering(fit, { people: [...Array(40).keys()] });
  independent.coClusteringFirst40.flat().forEach((chance, pair) => {
    const error = Math.sqrt((chance * (1 - chance) + inverseSize) * inverseSize);
    expect(Math.abs(pairs[pair].probability - chance)).toBeLessThan(4 * error);
  });
});

test.each(["split-merge", "gibbs"])("sampler %s finds the six clusters of the 200 by 100 table", async (sampler) => {
  const { rows, truth, peer, ...independent } = readFixture(import.meta.url, "simulated");
  const data = rows.map((row) => Array.from(row, Number));
  const fit = await fitMixture(data, { ...run, sampler, truth, warmup: 500, thin: sampler === "gibbs" ? 8 : 1 });
  expect(fit.details.modalComponents).toBe(6);
  expectReference(fit, independent);
  for (const method of ["ecr", "ecrIterative1", "stephens"]) {
    expect(mixtureClusterings(fit).map((row) => row[method])).toEqual(truth);
  }
  expect(fit.warnings.map(({ code }) => code)).not.toContain("different-modes");

  // The clustering is all but certain, so the posterior means are those of Dirichlet and beta laws.
  const members = [1, 2, 3, 4, 5, 6].map((label) => data.filter((_, row) => truth[row] === label));
  const ones = (group, item) => group.filter((row) => row[item]).length;
  const means = [
    ...members.map((group) => (1 + group.length) / 206),
    ...data[0].flatMap((_, item) => members.map((group) => (1 + ones(group, item)) / (2 + group.length))),
  ];
  const found = summarize(fit, ["weight", "probability"]);
  expectWithinMonteCarloError(
    { value: found.map((row) => row.estimate), mcse: found.map((row) => row.mcse) },
    { value: means, mcse: means.map(() => 0) },
  );
  expect(Math.max(...found.map((row) => row.rhat))).toBeLessThan(1.03);
  expectWithinMonteCarloError(
    { value: found.slice(0, 6).map((row) => row.estimate), mcse: found.slice(0, 6).map((row) => row.mcse) },
    { value: peer.weights.mean, mcse: peer.weights.mcse },
  );
});

test.each(["split-merge", "gibbs"])("sampler %s does not underflow on 10 rows of 1,600 cells", async (sampler) => {
  const truth = [1, 1, 1, 1, 1, 1, 2, 2, 2, 2];
  const size = { people: 10, items: 1600, components: 2 };
  const { responses } = simulateMixture({ ...size, seed: 1, parameters: { allocation: truth } });
  const fit = await fitMixture(responses, { ...run, sampler, warmup: 100, draws: 20, thin: 2 });
  expect(mixtureClusterings(fit).map(({ ecr, probability }) => [ecr, probability])).toEqual(
    truth.map((label) => [label, 1]),
  );
  expect(summarize(fit, "occupied")[0]).toMatchObject({ estimate: 2, constant: true });
});
