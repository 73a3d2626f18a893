import { createResponses } from "@thetakit/core";
import { loadRollcall } from "@thetakit/datasets";
import { fitIdeal, postProcessIdeal, summarizeIdeal } from "@thetakit/ideal";
import { createDraws, indexedShape, summarize } from "@thetakit/posterior";
import { readFixture } from "@thetakit/test-kit";
import { describe, expect, test } from "vitest";
import { expectPosterior } from "./support.js";

const fixture = (name) => readFixture(import.meta.url, name);
const run = { seed: 1, threads: 1 };

describe("the 109th Senate", async () => {
  const senate = await loadRollcall("s109");
  const raw = await fitIdeal(senate, { ...run, normalize: "none", chains: 2, draws: 2000 });
  const { draws, convergence } = postProcessIdeal(raw, { normalize: "draws" });
  const [pscl, crosscheck] = [fixture("senate"), fixture("senate-crosscheck")];

  test("converges, with the Republicans on the right", () => {
    expect(convergence.smallestEssBulk).toBeGreaterThan(400);
    expect(convergence.largestRhat).toBeLessThan(1.02);
    expect(raw.notes.join()).toMatch(/Republicans' mean is above zero/);
    expect(raw.data.responses.items).toHaveLength(544);
  });

  test("positions agree with both references", () => {
    expectPosterior(draws, "position", pscl.x);
    expectPosterior(draws, "position", crosscheck.x);
    expectPosterior(postProcessIdeal(raw).draws, "position", crosscheck.x_normalize_option);
  });

  test.each([
    ["discrimination", pscl.beta],
    ["difficulty", pscl.alpha],
  ])("%s agrees where the reference converged", (name, { mean, mcse, ess_bulk: ess, rhat }) => {
    const usable = [...mean.keys()].filter((item) => ess[item] > 100 && rhat[item] < 1.05);
    expectPosterior(
      draws,
      name,
      { mean: usable.map((item) => mean[item]), mcse: usable.map((item) => mcse[item]) },
      usable,
    );
  });

  test("the raw scale is the posterior's own", () => {
    const { values } = raw.draws.parameters.position;
    const scale = createDraws({ scale: indexedShape(2) }, 2, 2000);
    for (let draw = 0; draw < 4000; draw++) {
      const positions = Array.from({ length: 102 }, (_, person) => values[person * 4000 + draw]);
      const mean = positions.reduce((sum, position) => sum + position) / 102;
      scale.parameters.scale.values[draw] =
        Math.hypot(...positions.map((position) => position - mean)) / Math.sqrt(101);
      scale.parameters.scale.values[4000 + draw] = mean;
    }
    expectPosterior(scale, "scale", crosscheck.raw_scale);
  });

  test("the mode and its standard errors are near the posterior's means and sds", async () => {
    const fit = await fitIdeal(senate, { method: "map" });
    expect(fit.converged).toBe(true);
    summarize(fit, "position").forEach(({ estimate, sd }, person) => {
      expect(Math.abs(estimate - crosscheck.x.mean[person])).toBeLessThan(2 * crosscheck.x.sd[person]);
      expect(Math.abs(Math.log(sd / crosscheck.x.sd[person]))).toBeLessThan(0.4);
    });
    expect(summarizeIdeal(fit).people.at(0).party).toBe("D");
  });
});

describe("two dimensions", () => {
  const { rows, people, anchors, x, items } = fixture("plane");
  const votes = createResponses(
    rows.map((row) => Array.from(row, Number)),
    { people },
  );
  const priors = { positionSd: 1, discriminationSd: 1, difficultySd: 1 };

  test.each([
    ["adaptive", { warmup: 600, draws: 2000, thin: 2 }],
    ["gibbs", { warmup: 500, draws: 2000, thin: 3 }],
  ])("%s agrees with pscl under anchors", async (sampler, lengths) => {
    const { draws } = await fitIdeal(votes, { ...run, ...priors, ...lengths, dims: 2, anchors, sampler, chains: 1 });
    for (const dim of [0, 1]) {
      expectPosterior(
        draws,
        "position",
        x[dim],
        x[dim].mean.map((_, person) => 2 * (person + 3) + dim),
      );
      expectPosterior(
        draws,
        "discrimination",
        items[dim],
        items[dim].mean.map((_, item) => 2 * item + dim),
      );
    }
    expectPosterior(draws, "difficulty", items[2]);
    expect(new Set(draws.parameters.position.values.subarray(0, 2000))).toEqual(new Set([-1.2]));
  });

  test("without anchors, chains from random starts meet on the same axes", async () => {
    const fit = await fitIdeal(votes, { ...run, dims: 2, start: "random", warmup: 600, draws: 500 });
    expect(fit.convergence.largestRhat).toBeLessThan(1.03);
  });
});

test("the Court agrees with pscl under anchors and their vague priors", async () => {
  const { x, m, legislators } = fixture("court");
  const anchors = { Stevens: -1, Thomas: 1 };
  const fit = await fitIdeal(await loadRollcall("sc9497"), { ...run, anchors, chains: 2 });
  const { people, items } = fit.data.responses;
  expect(items).toHaveLength(m);
  expectPosterior(
    fit.draws,
    "position",
    x,
    legislators.map((label) => people.indexOf(label)),
  );
});
