import { createResponses, parseOptions } from "@thetakit/core";
import { Random } from "@thetakit/distributions";
import { expectClose } from "@thetakit/test-kit";
import { describe, expect, test } from "vitest";
import { sizesOf } from "../src/data.js";
import { cellLogLikelihood, logLikelihood } from "../src/likelihood.js";
import { lsirmOptionSchema } from "../src/options.js";
import { copyPoint, createPoint } from "../src/parameters.js";
import { createItemGradient } from "../src/sampler/cells.js";
import { Dynamics } from "../src/sampler/dynamics.js";
import { rescaleMap, shiftLevel, translateMap } from "../src/sampler/ridges.js";
import { Workspace } from "../src/sampler/workspace.js";
import { simulation } from "../src/simulate.js";

/** The gradient's exponential is right to 0.3%, and a logistic's slope is at most a quarter. */
const SCORE_ERROR = 0.003 / 4;

/** Eleven people fill no whole number of vectors, and the last item leaves some vectors empty. */
function setUp(given) {
  const options = parseOptions(lsirmOptionSchema, { slopes: "2pl", abilityMean: 0.3, easinessMean: -0.2, ...given });
  const random = new Random(1);
  const template = simulation.template({ people: 11, items: 4 }, options);
  template.responses.values.forEach((_, cell, values) => {
    if (random.uniform() < (cell % 4 === 3 ? 0.8 : 0.2)) values[cell] = NaN;
  });
  const values = simulation.parameters(template, options, random);
  const data = simulation.data(template, options, values, random);
  const point = createPoint(sizesOf(data, options));
  copyPoint(values, point);
  if (data.response === "continuous") point.noiseSd[0] = 0.7;
  return { data, options, point, random, space: new Workspace(data, options, point) };
}

describe.each(["binary", "ordinal", "continuous"])("%s", (response) => {
  test.each([1, 2, 4])("the kernel gives the likelihood in %i dimensions, and the ridge moves keep it", (dims) => {
    const { data, point, space, random } = setUp({ response, dims });
    const before = logLikelihood(data, point);
    expectClose(space.logLikelihood(), before, 2e-6);
    for (const move of [shiftLevel, translateMap, rescaleMap]) move(space, random);
    expectClose(logLikelihood(data, point), before, 1e-12);
  });

  test("a single cell is right far into both tails", () => {
    const options = parseOptions(lsirmOptionSchema, { response });
    const categories = response === "ordinal" ? 5 : 2;
    for (let value = 0; value < categories; value++) {
      const data = { response, categories, lowestCode: 0, responses: createResponses([[value]]) };
      const point = createPoint(sizesOf(data, options));
      point.easiness.set([3, 0.5, 0.499, -20].slice(0, categories - 1));
      for (const ability of [-1e4, -200, -30, -3, 0, 0.7, 19, 90, 1e4]) {
        point.ability[0] = ability;
        expectClose(new Workspace(data, options, point).logLikelihood(), logLikelihood(data, point), 1e-5);
      }
    }
  });

  test("a predictor that overflows is never taken for a good fit", () => {
    const { point, space } = setUp({ response });
    copyPoint(point, space.trial);
    space.trial.gamma[0] = 1e60;
    expect(space.trialLogLikelihood() > -Infinity).toBe(false);
  });

  test.each([
    [1, "free"],
    [2, "spike-slab"],
    [3, "free"],
  ])("the force is the gradient of the heated density (%i dimensions, %s)", (dims, gamma) => {
    const { data, space } = setUp({ response, dims, gamma, abilityVarianceShape: 2, abilityVarianceScale: 3 });
    const dynamics = new Dynamics(space);
    dynamics.tuning.powers.set([0.3, 0.6, 0.4]);
    dynamics.tuning.origins.set([0.2, -0.1]);
    dynamics.items.distanceSlopes.fill(0.7);
    const masses = new Float64Array(dynamics.starts.end).fill(1);
    const densityAfter = (place, time) => {
      dynamics.velocity.fill(0)[place] = 1;
      dynamics.launch(masses);
      dynamics.drift(time);
      dynamics.land();
      return 0.6 * logLikelihood(data, space.trial) + dynamics.logPrior();
    };
    const differences = masses.map((_, place) => (densityAfter(place, 1e-3) - densityAfter(place, -1e-3)) / 2e-3);
    dynamics.launch(masses);
    dynamics.kick(0, 0.6);
    // Float32 coordinates are rounded to 2e-7, which is 2e-4 of the step.
    const rounding = 2e-3;
    // A force gathers the spline's error from up to eleven cells.
    expectClose(dynamics.readForce(), differences, rounding + (response === "continuous" ? 0 : 11 * SCORE_ERROR));
  });

  test("a cell's score is right for any predictor", () => {
    const options = parseOptions(lsirmOptionSchema, { response });
    const categories = response === "ordinal" ? 3 : 2;
    for (let value = 0; value < categories; value++) {
      const data = { response, categories, lowestCode: 0, responses: createResponses([[value]]) };
      const point = createPoint(sizesOf(data, options));
      point.easiness.set([3, -4].slice(0, categories - 1));
      const { cells, terms, sizes } = new Workspace(data, options, point);
      for (const ability of [-1e4, -90, 90, 1e4, ...Array.from({ length: 400 }, (_, place) => place / 20 - 10)]) {
        const at = (shift) => cellLogLikelihood(data, point, 0, ability + shift, value);
        point.ability[0] = ability;
        cells.terms(point, terms);
        cells.differentiate(point, 1, createItemGradient(sizes));
        expectClose(cells.memory.arrays.toItems[1], (at(1e-3) - at(-1e-3)) / 2e-3, SCORE_ERROR);
      }
    }
  });
});

test("a trajectory that overflows leaves no trace on the next", () => {
  const dynamics = new Dynamics(setUp({ response: "binary" }).space);
  const forceAfter = (time) => {
    dynamics.velocity.fill(1);
    dynamics.launch(new Float64Array(dynamics.starts.end).fill(1));
    dynamics.drift(time);
    dynamics.kick(1, 1);
    return dynamics.readForce().slice();
  };
  const before = forceAfter(0.1);
  expect(forceAfter(1e4).some(Number.isNaN)).toBe(true);
  expect(forceAfter(0.1)).toEqual(before);
});

test("ordinal probabilities are differences of logistics", () => {
  const coding = { response: "ordinal", categories: 4, lowestCode: 1 };
  const point = { easiness: Float64Array.of(1.2, 0.1, -2) };
  const reached = [1, ...Array.from(point.easiness, (easiness) => 1 / (1 + Math.exp(-0.4 - easiness))), 0];
  const found = [1, 2, 3, 4].map((value) => Math.exp(cellLogLikelihood(coding, point, 0, 0.4, value)));
  expectClose(
    found,
    [0, 1, 2, 3].map((category) => reached[category] - reached[category + 1]),
    1e-14,
  );
});
