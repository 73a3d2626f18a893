import { loadResponses } from "@thetakit/datasets";
import { fitGgum, fitGum, ggumModel, gumModel, orientGgum, predictGgum, scoreGgum, simulateGum } from "@thetakit/ggum";
import { tuneProposals, tuneTemperatures } from "@thetakit/mcmc";
import {
  createDraws,
  elementChains,
  labelledShape,
  mcseMean,
  mcseSd,
  readDraw,
  summarize,
  writeDraw,
} from "@thetakit/posterior";
import { expectClose, expectWithinMonteCarloError } from "@thetakit/test-kit";
import { describe, expect, test } from "vitest";
import { correlation, fixture, responsesOf, rowsOf } from "./helpers.js";

const run = { seed: 1, threads: 1 };
const NAMES = ["position", "discrimination", "location", "threshold", "logLikelihood"];
const meanOf = (chains) =>
  chains.reduce((sum, chain) => chain.reduce((total, value) => total + value, sum), 0) /
  (chains.length * chains[0].length);

function expectPosterior(fit, reference) {
  const elements = NAMES.flatMap((name) =>
    fit.draws.parameters[name].labels.map((_, element) => elementChains(fit.draws, name, element)),
  );
  const rows = NAMES.flatMap((name) => summarize(fit, name, { diagnostics: false }));
  const means = { value: rows.map((row) => row.estimate), mcse: elements.map((chains) => mcseMean(chains)) };
  for (const { mean, mcse } of [reference.bggum, reference.independent])
    expectWithinMonteCarloError(means, { value: mean, mcse }, "mean");
  // The reference gives no error for an SD, so ours is scaled by the ratio of the two errors of the mean.
  const { sd, mcse } = reference.independent;
  const errors = elements.map((chains) => mcseSd(chains));
  const theirs = errors.map((error, place) => (error * mcse[place]) / means.mcse[place]);
  expectWithinMonteCarloError({ value: rows.map((row) => row.sd), mcse: errors }, { value: sd, mcse: theirs }, "sd");
}

describe.each([
  ["posterior-sim", () => responsesOf("sim-150x8"), {}],
  ["posterior-supreme-court", () => loadResponses("supreme-court-2000"), { positive: "Scalia" }],
])("%s", (name, load, options) => {
  test("the default fit converges to the reference", async () => {
    const fit = await fitGgum(await load(), { ...run, ...options });
    expect(fit).toMatchObject({ converged: true, warnings: [] });
    expectPosterior(fit, fixture(name));
  }, 600_000);

  test("so does a tempered one, whose tuned ladder swaps at 0.234", async () => {
    const fit = await fitGgum(await load(), {
      ...run,
      ...options,
      tempering: 3,
      chains: 1,
      flipInterval: 7,
    });
    for (const rate of fit.chains[0].tempering.swapRates) expect(Math.abs(rate - 0.234)).toBeLessThan(0.05);
    expectPosterior(fit, fixture(name));
  }, 600_000);
});

describe("twelve people, on which bggum's tempered sampler is biased", () => {
  const rows = rowsOf("sim-150x8")
    .slice(0, 12)
    .map((row) => [row[1], row[4], row[7]]);
  const { ggumMCMC, ggumMC3 } = fixture("tempered-small");
  const classical = {
    sampler: "metropolis",
    adapt: false,
    proposalSds: { position: 1.5, discrimination: 1, location: 1, threshold: [1, 1, 1] },
    thin: 3,
  };

  test.each([
    ["default", { thin: 2 }],
    ["classical", classical],
  ])(
    "the %s sampler is not",
    async (_, options) => {
      const tempering = { ladder: [1, 0.7], swaps: "cycle" };
      const { draws } = await fitGgum(rows, {
        ...run,
        ...options,
        tempering,
        temperPrior: true,
        chains: 2,
        warmup: 500,
        draws: 4000,
      });
      const squares = [0, 1].map((chain) =>
        Array.from({ length: draws.length }, (_, draw) =>
          readDraw(draws, chain * draws.length + draw).position.reduce((sum, value) => sum + (value * value) / 12, 0),
        ),
      );
      const quantities = [
        elementChains(draws, "logLikelihood", 0),
        ...[0, 1, 2].map((item) => elementChains(draws, "discrimination", item)),
        squares,
      ];
      const found = { value: quantities.map(meanOf), mcse: quantities.map((chains) => mcseMean(chains)) };
      expectWithinMonteCarloError(found, { value: ggumMCMC.mean, mcse: ggumMCMC.mcse });
      expect(found.value[0]).toBeGreaterThan((ggumMCMC.mean[0] + ggumMC3.mean[0]) / 2);
    },
    600_000,
  );

  test("tuned proposals and ladders can be reused", async () => {
    const tuning = tuneProposals(ggumModel, rows, { warmup: 300, seed: 1 });
    const ladder = tuneTemperatures(ggumModel, rows, { temperatures: 3, warmup: 300, seed: 1 });
    const fit = await fitGgum(rows, { ...run, tuning, tempering: { ladder }, warmup: 0, draws: 100, chains: 1 });
    expect(fit.chains[0].tempering.ladder).toEqual(ladder);
    for (const rate of fit.chains[0].statistics["items.acceptance"]) expect(rate).toBeGreaterThan(0.1);
  });

  test("given proposal SDs stay as they are", async () => {
    const fit = await fitGgum(rows, { ...run, ...classical, warmup: 50, draws: 5, chains: 1 });
    expectClose(fit.chains[0].statistics.scale, [...new Array(12).fill(1.5), ...new Array(12).fill(1)], 1e-12);
  });

  test("threads change nothing", async () => {
    const options = { seed: 1, chains: 2, warmup: 30, draws: 10 };
    const [one, two] = [
      await fitGgum(rows, { ...options, threads: 1 }),
      await fitGgum(rows, { ...options, threads: 2 }),
    ];
    expect(two).toEqual(one);
  }, 60_000);
});

describe("a short fit of the GUM", async () => {
  const { responses, parameters } = simulateGum({ people: 200, items: 8, seed: 2 });
  const short = { ...run, chains: 2, warmup: 300, draws: 200, thin: 2 };
  const fit = await fitGum(responses, short);
  const means = (source, name) => summarize(source, name, { diagnostics: false }).map((row) => row.estimate);

  test("finds the truth, signs included", () => {
    for (const name of ["location", "threshold"]) {
      summarize(fit, name).forEach(({ estimate, sd }, place) =>
        expect(Math.abs(estimate - parameters[name][place])).toBeLessThan(4.5 * sd),
      );
    }
  });

  test("has one sign from either side, and `positive` sets it", async () => {
    const init = { location: parameters.location.map((value) => -value) };
    expect(
      correlation(means(await fitGum(responses, { ...short, init }), "position"), means(fit, "position")),
    ).toBeGreaterThan(0.98);
    expect(
      correlation(
        means(await fitGum(responses, { ...short, init, orient: false }), "position"),
        means(fit, "position"),
      ),
    ).toBeLessThan(-0.98);
    const lowest = means(fit, "position").indexOf(Math.min(...means(fit, "position")));
    expect(means(await fitGum(responses, { ...short, positive: lowest }), "position")[lowest]).toBeGreaterThan(1);
  });

  test("scores its own people as it placed them", () => {
    const scores = scoreGgum(fit, responses, { maxDraws: 40 });
    summarize(fit, "position").forEach(({ estimate, sd, mcse }, person) => {
      // A person's own answers moved the items a little, which scoring does not repeat.
      expect(Math.abs(scores[person].estimate - estimate)).toBeLessThan(5 * mcse + 0.1 * sd);
    });
  });

  test("records the log-likelihood that the pointwise terms sum to", () => {
    const [values, row, write] = [
      readDraw(fit.draws, 7),
      new Float64Array(8),
      gumModel.pointwise(fit.data, fit.options),
    ];
    const total = responses.people.reduce(
      (sum, _, person) => (write(values, person, row), row.reduce((all, cell) => all + cell, sum)),
      0,
    );
    expectClose(total, values.logLikelihood[0], 1e-6);
  });

  test("predicts the mean answer", () => {
    const [observed, expected] = predictGgum(fit, { maxDraws: 20 })
      .columns.slice(2, 4)
      .map(({ values }) => meanOf([values]));
    expect(Math.abs(observed - expected)).toBeLessThan(0.05);
  });

  test("predicts the chosen cells only", () => {
    const blank = structuredClone(fit);
    blank.data.responses.values[9] = NaN;
    const [all, missing] = ["all", "missing"].map((cells) => predictGgum(blank, { cells, maxDraws: 5 }).columns);
    expect(missing.map(({ values }) => [...values])).toEqual(all.map(({ values }) => [values[9]]));
  });
});

test("turning each draw by one item gives bggum's summary", () => {
  const { draws: rows, statistics } = fixture("post-process");
  const labels = ["a", "b"];
  const draws = createDraws({ position: labelledShape(labels), location: labelledShape(labels) }, 1, rows.length);
  rows.forEach((row, draw) => writeDraw(draws, draw, { position: row.slice(0, 2), location: row.slice(2) }));
  const fit = { model: "ggum", warnings: [], draws, data: { responses: { people: labels, items: labels } }, notes: [] };
  const before = structuredClone(fit);
  const summary = summarize(orientGgum(fit, { item: "a", sign: "-" }), undefined, { quantileType: 8 });
  expectClose(
    summary.map(({ lower, estimate, upper, sd }) => [lower, estimate, upper, sd]),
    statistics.map((row) => row.toSpliced(1, 1)),
    1e-9,
  );
  expect(fit).toEqual(before);
  for (const options of [
    {},
    { item: "a", person: "a" },
    { item: "c" },
    { item: "a", sign: "plus" },
    { threshold: 1 },
  ]) {
    expect(() => orientGgum(fit, options)).toThrow(expect.objectContaining({ name: "ThetakitError" }));
  }
});
