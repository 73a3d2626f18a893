import { defineModel, fitModel } from "@thetakit/mcmc";
import { scalarShape } from "@thetakit/posterior";
import { expect, test } from "vitest";

// Every swap is accepted, so each replica must be found through the current order of the rungs.
const model = defineModel({
  name: "heats",
  description: "Remembers the heat of its last step.",
  options: {},
  prepare: () => ({}),
  parameters: () => ({ heat: scalarShape() }),
  samplers: {
    only: {
      description: "",
      start() {
        const state = new Float64Array(1);
        return {
          state,
          kernel: { step: ({ heat }) => (state[0] = heat) },
          logLikelihood: () => 0,
          record: (values) => values.heat.set(state),
          recordExtra: (_random, hotter = []) => [state[0], ...hotter.map((chain) => chain.state[0])],
        };
      },
    },
  },
  finish(fit, { extras }) {
    fit.details = { heats: extras[0] };
  },
});

test("recordExtra sees the hotter rungs in order", async () => {
  const tempering = { ladder: [1, 0.5, 0.25] };
  const fit = await fitModel(model, [], { chains: 1, warmup: 0, draws: 2, seed: 1, tempering });
  expect(fit.details.heats).toEqual([
    [0.5, 1, 0.25],
    [1, 0.25, 0.5],
  ]);
});
