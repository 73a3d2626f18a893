import { fitLsirm } from "@thetakit/lsirm";
import { readFixture } from "@thetakit/test-kit";
import { expect, test } from "vitest";
import { expectPosterior } from "./helpers.js";

const posteriors = readFixture(import.meta.url, "posteriors");
const simulated = readFixture(import.meta.url, "simulated");

async function match(name, options) {
  const { method, posterior } = posteriors[name];
  const rows = simulated[method.data].map((row) => Array.from(row, Number));
  const fit = await fitLsirm(rows, { chains: 2, warmup: 400, draws: 1200, seed: 1, threads: 1, ...options });
  expectPosterior(fit, posterior);
  return fit;
}

test("binary 1PL with a fixed gamma", () => match("binary_1pl_fixed_gamma", { gamma: "fixed" }));

test("ordinal 2PL", () => match("ordinal_2pl", { slopes: "2pl" }));

test("spike and slab rejects a latent space where there is none", async () => {
  const { details, notes } = await match("spike_slab_rasch", { gamma: "spike-slab" });
  expect(details.inclusion).toBeLessThan(0.2);
  expect(notes.join()).toContain("without a latent space");
});

test("spike and slab finds a latent space where there is one", async () => {
  expect((await match("spike_slab_space", { gamma: "spike-slab" })).details.inclusion).toBeGreaterThan(0.95);
});
