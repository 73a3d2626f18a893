import { calibrate, checkResume, gewekeTest } from "@thetakit/mcmc/testing";
import { expect, test } from "vitest";
import { toyData, toyModel } from "./toy-model.js";

test("calibration passes a right sampler", () => {
  expect(calibrate(toyModel, { input: toyData })).toMatchObject({ passed: true, replications: 500 });
});

test.each(["prior", "data", "stuck"])("Geweke's test catches the planted error: %s", (flaw) => {
  expect(gewekeTest(toyModel, { input: toyData, options: { flaw } }).passed).toBe(false);
});

test("calibration catches a sampler that ignores the data, by the log-likelihood", () => {
  expect(calibrate(toyModel, { input: toyData, options: { flaw: "data" } })).toMatchObject({
    passed: false,
    worst: "logLikelihood",
  });
});

test("state that a chain does not declare is caught", () => {
  expect(checkResume(toyModel, toyData, { flaw: "state" }).passed).toBe(false);
});
