// What the cell loops are given.
import { fileURLToPath } from "node:url";
import { parseOptions } from "@thetakit/core";
import { Random } from "@thetakit/distributions";
import { simulateModel } from "@thetakit/mcmc";
import { runnerImport } from "vite";

export const PEOPLE = 480;
export const ITEMS = 64;
export const MISSING_SHARE = 0.05;

/** A model's own module that sets up its kernel, so that memory is laid out as in a fit. No package exports these. */
export async function importInternal(name, file) {
  const path = fileURLToPath(new URL(`../../../../packages/models/${name}/src/${file}.ts`, import.meta.url));
  return (await runnerImport(path, { logLevel: "error" })).module;
}

/** Simulated data with some cells missing, the true `parameters`, and the model's default options. */
export function simulate(model, given = {}) {
  const { data, parameters } = simulateModel(model, { people: PEOPLE, items: ITEMS, seed: 1, ...given });
  const random = new Random(2);
  const values = data.responses.values.map((value) => (random.uniform() < MISSING_SHARE ? NaN : value));
  const responses = { ...data.responses, values };
  return { data: { ...data, responses }, responses, parameters, options: parseOptions(model.options, {}) };
}

/** The coded cells for C, item by item. `order` lists the people. */
export function byItem(Type, { values }, encode, order) {
  return Type.from({ length: PEOPLE * ITEMS }, (_, cell) => {
    const person = order ? order[cell % PEOPLE] : cell % PEOPLE;
    return encode(values[person * ITEMS + Math.floor(cell / PEOPLE)]);
  });
}

export const signOf = (vote) => (Number.isNaN(vote) ? 0 : 2 * vote - 1);

/** The `pass` and `results` of a kernel that is called once per item or person, and may leave more to `read`. */
export function callsOf(count, call, read = () => []) {
  return {
    pass() {
      for (let unit = 0; unit < count; unit++) call(unit);
    },
    results: () => Array.from({ length: count }, (_, unit) => [call(unit), ...read()]).flat(),
  };
}
