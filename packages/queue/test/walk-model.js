import { createResponses, option, ThetakitError, toResponses } from "@thetakit/core";
import { defineModel, fitModel } from "@thetakit/mcmc";
import { labelledShape } from "@thetakit/posterior";

const sleeper = new Int32Array(new SharedArrayBuffer(4));

/** A random walk per person, so that a lost state shows. `pause` stretches it in time without using the processor. */
export const walkModel = defineModel({
  name: "walk",
  description: "An autoregression",
  options: { pause: option.number("Milliseconds per step", { default: 0 }), fail: option.boolean("Refuse to start") },
  worker: { module: import.meta.url },
  prepare: (input) => ({ responses: toResponses(input) }),
  parameters: ({ responses }) => ({ level: labelledShape(responses.people, "person") }),
  samplers: {
    walk: {
      description: "Steps",
      start({ responses }, { pause, fail }) {
        if (fail) throw new ThetakitError("numerical-failure", "No start.");
        const level = new Float64Array(responses.people.length);
        const step = ({ random, heat }) => {
          if (pause > 0) Atomics.wait(sleeper, 0, 0, pause);
          level.forEach((value, place) => (level[place] = value / 2 + random.normal() / Math.sqrt(heat)));
        };
        return {
          state: level,
          kernel: { step },
          logLikelihood: () => -level[0] * level[0],
          record: (values) => values.level.set(level),
          recordExtra: () => new Uint8Array(level[0] > 0 ? 1 : 3),
        };
      },
    },
  },
  finish(fit, { extras }) {
    fit.details = { extras };
  },
});

export function fitWalk(options, model = walkModel) {
  const responses = createResponses([[1], [null], [0]]);
  return fitModel(model, responses, { seed: 1, chains: 2, warmup: 20, draws: 200, threads: 1, ...options });
}
