import { createResponses } from "@thetakit/core";
import { scalarShape } from "@thetakit/posterior";
import { expect, test } from "vitest";
import { defineModel, fitModel, replaceDraws, simulateModel } from "../src/index.js";

const model = defineModel({
  name: "hooks",
  description: "A standard normal.",
  options: {},
  prepare: () => ({ responses: createResponses([[0]]) }),
  parameters: () => ({ value: scalarShape() }),
  samplers: {
    exact: {
      description: "Independent draws.",
      defaults: (_data, _options, { tunesLadder }) => ({ warmup: tunesLadder ? 30 : 10 }),
      start() {
        const state = new Float64Array(1);
        return {
          state,
          kernel: { step: ({ random }) => void (state[0] = random.normal()) },
          logLikelihood: () => 0,
          record: (values) => values.value.set(state),
        };
      },
    },
  },
  simulation: {
    template: () => ({ responses: createResponses([[0]]) }),
    parameters: () => ({ value: Float64Array.of(1) }),
    typicalParameters: () => ({ value: Float64Array.of(2) }),
    data: (data) => data,
  },
});

test("a sampler's defaults know whether a ladder is tuned", async () => {
  const warmup = async (tempering) => (await fitModel(model, [[0]], { tempering, draws: 5, seed: 1 })).run.warmup;
  expect([await warmup(undefined), await warmup({ ladder: [1, 0.5] }), await warmup(2)]).toEqual([10, 10, 30]);
});

test("simulations take typical values unless asked for the prior", () => {
  expect(simulateModel(model).parameters.value[0]).toBe(2);
  expect(simulateModel(model, { fromPrior: true }).parameters.value[0]).toBe(1);
});

test("a finish that changes draws leaves a run that goes on unspoilt, and the fit is plain data", async () => {
  const finish = ({ draws }) => draws.parameters.value.values.forEach((value, place, all) => (all[place] = value + 10));
  const fit = await fitModel({ ...model, finish }, [[0]], { draws: 50, untilEss: 500, maxDraws: 5000, seed: 1 });
  const plain = await fitModel(model, [[0]], { draws: fit.draws.length, seed: 1 });
  expect(fit.draws.length).toBeGreaterThan(50);
  expect(fit.draws.parameters.value.values).toEqual(plain.draws.parameters.value.values.map((value) => value + 10));
  for (const parameter of Object.values(fit.draws.parameters)) {
    expect(Object.getOwnPropertyDescriptor(parameter, "values")).toMatchObject({ writable: true, enumerable: true });
  }
});

test("other draws are judged anew, in both directions", async () => {
  const [short, long] = await Promise.all([20, 1000].map((draws) => fitModel(model, [[0]], { draws, seed: 1 })));
  expect(short.convergence.advisedDraws).toBe(1000);
  expect(replaceDraws(short, long.draws, "Longer.")).toMatchObject({
    converged: true,
    warnings: [],
    notes: ["Longer."],
  });
  expect(replaceDraws(long, short.draws, "Shorter.")).toMatchObject({ converged: false, warnings: short.warnings });
  expect(long.warnings).toEqual([]);
});
