import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createResponses, toResponses } from "@thetakit/core";
import { defineModel, fitModel } from "@thetakit/mcmc";
import { labelledShape } from "@thetakit/posterior";
import { onTestFinished } from "vitest";

/** A random walk per person, so that a lost state shows, with extras whose size varies. */
export const walkModel = defineModel({
  name: "walk",
  description: "An autoregression",
  options: {},
  prepare: (input) => ({ responses: toResponses(input), counts: Int32Array.of(1, 2) }),
  parameters: ({ responses }) => ({ level: labelledShape(responses.people, "person") }),
  samplers: {
    walk: {
      description: "Steps",
      start({ responses }) {
        const level = new Float64Array(responses.people.length);
        return {
          state: level,
          kernel: {
            step: ({ random }) => level.forEach((value, place) => (level[place] = value / 2 + random.normal())),
          },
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

export const responses = createResponses(
  [
    [1, 0],
    [null, 1],
    [0, 0],
  ],
  { people: ["=1+1", "__proto__", 'Ann, "A"'], personDetails: [{ party: "D" }, { party: "R" }, { party: null }] },
);

export function fitWalk(options) {
  return fitModel(walkModel, responses, { seed: 1, chains: 2, warmup: 5, draws: 9, threads: 1, ...options });
}

/** A path in a folder that goes when the test ends. */
export function scratch(name = "fit") {
  const parent = mkdtempSync(join(tmpdir(), "thetakit-"));
  onTestFinished(() => rmSync(parent, { recursive: true, force: true }));
  return join(parent, name);
}

/** Every file's bytes, by its path within the folder. */
export function contents(folder) {
  const files = readdirSync(folder, { recursive: true }).filter((name) => statSync(join(folder, name)).isFile());
  return Object.fromEntries(files.map((name) => [name, readFileSync(join(folder, name), "latin1")]));
}
