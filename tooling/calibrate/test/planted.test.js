import { calibrate } from "@thetakit/mcmc/testing";
import { expect, test } from "vitest";
import idealCases from "../src/cases/ideal.js";
import { beta, plantedCases } from "../src/plant.js";

const control = idealCases.find(({ name }) => name === "ideal, weak data");

test("ideal passes with the right priors", () => {
  expect(calibrate(control.model, control).passed).toBe(true);
});

test.each(plantedCases(control))("ideal fails with $planted.prior $planted.direction by a fifth", (broken) => {
  expect(calibrate(broken.model, broken)).toMatchObject({
    passed: false,
    worst: broken.planted.prior.replace("Sd", " spread"),
  });
});

test("a planted beta prior keeps its mean and changes its SD by the factor", () => {
  const sdOf = ({ a, b }) => Math.sqrt((a * b) / (a + b + 1)) / (a + b);
  const options = { a: 5, b: 17 };
  const { truthOptions } = beta("a", "b").plant({ options }, 1.2);
  expect(truthOptions.a / truthOptions.b).toBeCloseTo(5 / 17, 12);
  expect(sdOf(truthOptions) / sdOf(options)).toBeCloseTo(1.2, 12);
});
