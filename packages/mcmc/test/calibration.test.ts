import { createResponses, option } from "@thetakit/core";
import type { Random } from "@thetakit/distributions";
import { defineModel } from "@thetakit/mcmc";
import { calibrate } from "@thetakit/mcmc/testing";
import { labelledShape } from "@thetakit/posterior";
import { describe, expect, test } from "vitest";
import { withRerun } from "../src/testing/rerun.js";

/** No data, so the posterior is the normal prior, which an autoregression samples exactly. */
const autoregression = defineModel({
  name: "autoregression",
  description: "A normal prior alone",
  options: {
    sd: option.number("The prior SD.", { default: 1 }),
    correlation: option.number("Between successive draws.", { default: 0.6 }),
  },
  prepare: () => ({ responses: createResponses([[0], [0], [0]]) }),
  parameters: ({ responses }) => ({ level: labelledShape(responses.people, "person") }),
  samplers: {
    exact: {
      description: "An autoregression",
      start(_data, { sd, correlation }, { random }) {
        const level = new Float64Array(3).map(() => sd * random.normal());
        const noise = sd * Math.sqrt(1 - correlation ** 2);
        return {
          state: level,
          kernel: { step: (step) => level.set(level.map((old) => correlation * old + noise * step.random.normal())) },
          logLikelihood: () => 0,
          record: (values) => values.level.set(level),
        };
      },
    },
  },
  simulation: {
    template: () => ({ responses: createResponses([[0], [0], [0]]) }),
    parameters: (_data, { sd }, random) => ({ level: new Float64Array(3).map(() => sd * random.normal()) }),
    data: (data) => data,
  },
});
const short = { warmup: 0, thin: 1 };

test("p-values hold for draws that depend on each other", () => {
  const [seeds, level] = [100, 0.2];
  const alarms = Array.from({ length: seeds }, (_, seed) =>
    calibrate(autoregression, { ...short, seed, replications: 100, rerun: false }),
  ).filter(({ pValue }) => pValue <= level);
  expect(alarms.length).toBeLessThan(seeds * level + 3 * Math.sqrt(seeds * level * (1 - level)));
  expect(calibrate(autoregression, { ...short, replications: 5000, rerun: false }).pValue).toBeGreaterThan(0.001);
});

test("a chain that sticks fails, though each of its draws is right", () => {
  const result = calibrate(autoregression, { ...short, options: { correlation: 0.99 } });
  expect(result).toMatchObject({ passed: false, worst: "level distance" });
});

test("a decisive failure ends the run early", () => {
  const result = calibrate(autoregression, { ...short, replications: 2000, truthOptions: { sd: 1.2 } });
  expect(result).toMatchObject({ passed: false, worst: "level spread" });
  expect(result.replications).toBeLessThan(2000);
});

describe("a borderline p-value", () => {
  function run(...pValues: number[]) {
    const calls: { replications: number; draw: number }[] = [];
    const fake = (replications: number, random: Random) => {
      const pValue = pValues[calls.push({ replications, draw: random.uniform() }) - 1];
      return { passed: pValue > 1e-4, pValue, worst: "level", tests: 1 };
    };
    return { ...withRerun(fake, { replications: 50, seed: 1, rerun: true }), calls };
  }

  test("is rerun ten times as long on a fresh seed, and the rerun alone decides", () => {
    const { calls, ...result } = run(0.00002, 0.5);
    expect(result).toMatchObject({ passed: true, pValue: 0.5, firstPValue: 0.00002 });
    expect(calls.map(({ replications }) => replications)).toEqual([50, 500]);
    expect(calls[1].draw).not.toBe(calls[0].draw);
  });

  test("fails if it comes again", () => {
    expect(run(0.00011, 0.00011).passed).toBe(false);
  });

  test("is the only kind that is rerun", () => {
    expect([0.02, 1e-7, NaN].map((pValue) => run(pValue)).map(({ passed, calls }) => [passed, calls.length])).toEqual([
      [true, 1],
      [false, 1],
      [false, 1],
    ]);
  });
});
