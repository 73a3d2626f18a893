import { checkResume, gewekeTest } from "@thetakit/mcmc/testing";
import { elementChains, essBulk, essTail } from "@thetakit/posterior";
import { fitGrsm, fitRsm, fitTwoPl } from "@thetakit/rasch";
import { describe, expect, test } from "vitest";
import { example, models, patchyRows, variants } from "./helpers.js";

const designOf = ({ categories, options }) => ({
  input: patchyRows(7, 3, categories),
  options,
  rerun: true,
  replications: 150,
  cycles: 5,
  steps: 6,
});
const passes = (result) => expect(result, result.worst).toMatchObject({ passed: true });

describe.each(variants)("$title", (variant) => {
  test("the default sampler keeps the joint distribution", () =>
    passes(gewekeTest(models[variant.name], designOf(variant))));
});

describe.each(variants.filter(({ title }) => ["grsm", "2pl"].includes(title)))("$title", (variant) => {
  const model = models[variant.name];

  test.each(["metropolis", "hit-and-run"])("%s keeps the joint distribution", (sampler) => {
    passes(gewekeTest(model, { ...designOf(variant), sampler, pilot: 50 }));
  });

  test.each(["newton", "metropolis", "hit-and-run"])("%s keeps it under tempering", (sampler) => {
    passes(
      gewekeTest(model, {
        ...designOf(variant),
        sampler,
        ladder: [1, 0.3],
        replications: 80,
        cycles: 2,
        steps: 15,
        settle: 30,
      }),
    );
  });

  test.each(["newton", "metropolis", "hit-and-run"])("%s resumes bit for bit", (sampler) => {
    for (const tempering of [undefined, 2]) {
      const options = { ...variant.options, sampler, tempering, warmup: 20, draws: 10 };
      expect(checkResume(model, patchyRows(7, 3, variant.categories), options).failedFrom).toEqual([]);
    }
  });

  test("a sampler with the wrong prior is caught", () => {
    const { newton } = model.samplers;
    const start = (data, options, context) => newton.start(data, { ...options, logDiscriminationSd: 0.9 }, context);
    expect(gewekeTest({ ...model, samplers: { newton: { ...newton, start } } }, designOf(variant)).passed).toBe(false);
  });
});

describe.each(variants.filter(({ title }) => ["rsm", "rsm with a free SD", "1pl"].includes(title)))(
  "$title, over-relaxed",
  (variant) => {
    const model = models[variant.name];

    test("keeps the joint distribution once tuned, and under tempering", () => {
      const tempered = { ladder: [1, 0.3], replications: 80, cycles: 2, steps: 15, settle: 30 };
      passes(gewekeTest(model, { ...designOf(variant), ...tempered, pilot: 40 }));
    });

    test("resumes bit for bit, also after it has turned to Newton steps", () => {
      const rows = patchyRows(7, 3, variant.categories);
      for (const run of [{}, { tempering: 2 }, { init: { ability: Array(7).fill(1e6) } }]) {
        expect(checkResume(model, rows, { ...variant.options, ...run, warmup: 40, draws: 10 }).failedFrom).toEqual([]);
      }
    });
  },
);

test.each(["newton", "metropolis", "hit-and-run"])(
  "%s keeps the joint distribution of rsm with a free SD",
  (sampler) => {
    const variant = variants.find(({ title }) => title === "rsm with a free SD");
    passes(gewekeTest(models.rsm, { ...designOf(variant), sampler, pilot: 50 }));
  },
);

describe("2pl by trajectories", () => {
  const twoPlVariants = variants.filter(({ name }) => name === "2pl");
  const [{ options }] = twoPlVariants;

  test.each(twoPlVariants)("$title keeps the joint distribution once tuned", (variant) => {
    passes(gewekeTest(models["2pl"], { ...designOf(variant), pilot: 150 }));
  });

  test("keeps it under tempering", () => {
    const tempered = { ladder: [1, 0.3], replications: 80, cycles: 2, steps: 15, settle: 30 };
    passes(gewekeTest(models["2pl"], { ...designOf(twoPlVariants[0]), ...tempered, pilot: 150 }));
  });

  test.each([undefined, 2])("resumes bit for bit, with tempering %s", (tempering) => {
    const run = { ...options, tempering, warmup: 100, draws: 10 };
    expect(checkResume(models["2pl"], patchyRows(7, 3, 2), run).failedFrom).toEqual([]);
  });

  test("is used only after a warm-up that can tune it, and from any start", async () => {
    const statisticsAfter = async (warmup) => {
      const run = { ...options, init: { ability: Array(7).fill(40) }, seed: 1, chains: 1, warmup, draws: 200 };
      return (await fitTwoPl(patchyRows(7, 3, 2), run)).chains[0].statistics;
    };
    expect((await statisticsAfter(50)).hamiltonian).toBe(0);
    const tuned = await statisticsAfter(400);
    expect(tuned.hamiltonian).toBe(1);
    expect(tuned["trajectory.acceptance"]).toBeGreaterThan(0.6);
  });
});

test("over-relaxation beats independent draws for means, and keeps most of their worth for tails", async () => {
  const { draws } = await fitRsm(example, { seed: 1, chains: 2, draws: 1000, threads: 1 });
  const average = (ess) =>
    Array.from({ length: 100 }, (_, person) => ess(elementChains(draws, "ability", person)) / 100).reduce(
      (sum, share) => sum + share,
    );
  expect(average(essBulk)).toBeGreaterThan(4000);
  expect(average(essTail)).toBeGreaterThan(1200);
});

test.each([
  ["a long scale", { categories: 30 }],
  ["a start far beyond the kernel's range", { init: { ability: Array(7).fill(1e6) } }],
])("%s turns over-relaxation off", async (_, options) => {
  const { chains } = await fitRsm(patchyRows(7, 3, 4), { seed: 1, chains: 1, draws: 10, ...options });
  expect(chains[0].statistics.overrelaxed).toBe(0);
});

test("threads give the same draws", async () => {
  const run = (threads) => fitGrsm(example, { seed: 1, chains: 2, warmup: 20, draws: 10, threads });
  expect((await run(2)).draws).toEqual((await run(1)).draws);
});

test("a chain that starts far out finds the posterior", async () => {
  const init = { ability: Array(100).fill(15), difficulty: Array(10).fill(-12), threshold: [9, -9, 9, -9] };
  const run = { seed: 2, chains: 1, draws: 50 };
  const fit = await fitGrsm(example, { ...run, init: { ...init, discrimination: Array(10).fill(8) } });
  expect(Math.abs(fit.chains[0].logLikelihood + 1142.7)).toBeLessThan(15);
  const [near, far] = [await fitRsm(example, run), await fitRsm(example, { ...run, init })];
  expect(Math.abs(far.chains[0].logLikelihood - near.chains[0].logLikelihood)).toBeLessThan(15);
});
