// Every method of every built-in model must pause, or a signal from a timer or a message never reaches it.
import { join } from "node:path";
import { Random } from "@thetakit/distributions";
import { methodsOf } from "@thetakit/mcmc";
import { loadFit } from "@thetakit/store";
import { afterEach, expect, test, vi } from "vitest";
import { parseCall } from "../src/command.js";
import { fit as fitCommand, planFit } from "../src/commands/fit.js";
import { loadBuiltIn, MODEL_NAMES } from "../src/models.js";
import { succeed, useScratchFolder } from "./helpers.js";
import { prepareModel } from "./models.js";

useScratchFolder();

const models = await Promise.all(MODEL_NAMES.map(loadBuiltIn));
const cases = models.flatMap(({ name, methods = {} }) =>
  Object.entries(methods).map(([method, { fit }]) => ({ name, method, fit })),
);

afterEach(() => vi.restoreAllMocks());

/** A signal that fires only if the work pauses. */
function abortSoon(): AbortSignal {
  // A clock that leaps ends a slice at every step, however fast the machine.
  let now = 0;
  vi.spyOn(performance, "now").mockImplementation(() => (now += 1000));
  const controller = new AbortController();
  setImmediate(() => setImmediate(() => controller.abort("enough")));
  return controller.signal;
}

test.each(models)("a whole fit of $name stops on a signal, by every method", async (model) => {
  const words = (await prepareModel(model.name, succeed)).split(" ").filter(Boolean).slice(1);
  for (const method of methodsOf(model)) {
    const choice = method === methodsOf(model)[0] ? [] : ["--method", method];
    const task = await (await planFit(await parseCall(fitCommand, [...words, ...choice])))();
    await expect(task.run({ signal: abortSoon() }), method).rejects.toMatchObject({ code: "aborted", cause: "enough" });
  }
});

test.each(cases)("$name by $method heeds a signal, and pauses change nothing", async ({ name, fit }) => {
  const { data, options } = await loadFit(join(import.meta.dirname, "fixtures/format-1", name));
  const journal = { note() {}, warn() {}, drop() {} };
  const start = async (signal) => fit(data, options, { random: new Random(1), journal, init: {}, draws: 50, signal });
  const unpaused = await start();

  await expect(start(abortSoon())).rejects.toMatchObject({ code: "aborted", cause: "enough" });

  // Two fits that take turns must share no scratch memory across a pause.
  const first = start(new AbortController().signal);
  await new Promise((resolve) => setImmediate(resolve));
  const second = start(new AbortController().signal);
  expect(await Promise.all([first, second])).toEqual([unpaused, unpaused]);
});
