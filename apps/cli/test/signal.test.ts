// Every method of every built-in model must pause, or a signal from a timer or a message never reaches it.
import { join } from "node:path";
import { Random } from "@thetakit/distributions";
import { loadFit } from "@thetakit/store";
import { afterEach, expect, test, vi } from "vitest";
import { loadBuiltIn, MODEL_NAMES } from "../src/models.js";

const models = await Promise.all(MODEL_NAMES.map(loadBuiltIn));
const cases = models.flatMap(({ name, methods = {} }) =>
  Object.entries(methods).map(([method, { fit }]) => ({ name, method, fit })),
);

afterEach(() => vi.restoreAllMocks());

test.each(cases)("$name by $method heeds a signal, and pauses change nothing", async ({ name, fit }) => {
  const { data, options } = await loadFit(join(import.meta.dirname, "fixtures/format-1", name));
  const journal = { note() {}, warn() {}, drop() {} };
  const start = async (signal) => fit(data, options, { random: new Random(1), journal, init: {}, draws: 50, signal });
  const unpaused = await start();

  // A clock that leaps ends a slice at every step, however fast the machine.
  let now = 0;
  vi.spyOn(performance, "now").mockImplementation(() => (now += 1000));
  const controller = new AbortController();
  setImmediate(() => setImmediate(() => controller.abort("enough")));
  await expect(start(controller.signal)).rejects.toMatchObject({ code: "aborted", cause: "enough" });

  // Two fits that take turns must share no scratch memory across a pause.
  const first = start(new AbortController().signal);
  await new Promise((resolve) => setImmediate(resolve));
  const second = start(new AbortController().signal);
  expect(await Promise.all([first, second])).toEqual([unpaused, unpaused]);
});
