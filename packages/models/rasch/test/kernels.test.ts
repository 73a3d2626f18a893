import { expectClose } from "@thetakit/test-kit";
import { describe, expect, test } from "vitest";
import { cellLikelihood, logLikelihood } from "../src/likelihood.js";
import { sumOf } from "../src/parameters.js";
import { VectorLeapfrog } from "../src/sampler/leapfrog.js";
import { createCurvature as curvature } from "../src/sampler/likelihood.js";
import { PlainLikelihood } from "../src/sampler/plain-likelihood.js";
import { TotalScoreLikelihood } from "../src/sampler/total-score-likelihood.js";
import { VectorLikelihood } from "../src/sampler/vector-likelihood.js";
import { patchyRows, pose } from "./helpers.js";

const [PEOPLE, ITEMS] = [11, 5];
const minus = (left, right) => Array.from(left, (value, place) => value - right[place]);

describe.each([
  ["1pl", 2, { abilityMean: 0.7, easinessMean: -0.4 }],
  ...[2, 3, 4, 5, 8].map((categories) => ["rsm", categories, { categories }]),
])("the passes of %s with %i categories", (name, categories, options) => {
  test.each([
    ["vector kernel", 2],
    ["float64 fallback", 90],
  ])("agree with the likelihood on the %s", (path, ability) => {
    const { design, data, parameters } = pose(name, patchyRows(PEOPLE, ITEMS, categories), options);
    parameters.ability[4] = ability;
    const [byTotals, plain] = [TotalScoreLikelihood, PlainLikelihood].map((Kind) => new Kind(design, data, parameters));
    const { people, items } = byTotals.workspace;
    const whole = () => logLikelihood(design, cellLikelihood(design, data), parameters);

    const [found, expected] = [new Float64Array(design.steps), curvature(design.steps)];
    expectClose(byTotals.ofThresholds(found), whole(), 1e-6);
    plain.ofThresholds(expected);
    expectClose(found, expected.gradient, 1e-5);

    const byItem = Array.from({ length: ITEMS }, (_, item) => {
      const out = curvature(1);
      plain.ofItem(item, out);
      return items.sign * out.gradient[0];
    });
    for (const [side, gradients] of [
      [people, plain.byPerson().gradients],
      [items, byItem],
    ]) {
      const ofSide = byTotals.ofSide(side);
      ofSide.expectedTotals(side.current, side.expectedLow);
      expectClose(minus(side.totals.values, side.expectedLow.values).slice(0, side.count), gradients, 1e-5);

      const [before, after] = [new Float64Array(side.count), new Float64Array(side.count)];
      side.proposals.values.set(side.current.values.map((point) => point + 0.5));
      ofSide.logLikelihoods(side.current, before);
      ofSide.logLikelihoods(side.proposals, after);
      const [values, start] = [side.parameters, whole()];
      const gains = values.slice().map((value, unit) => {
        values[unit] = value + side.sign * 0.5;
        const gain = whole() - start;
        values[unit] = value;
        return gain;
      });
      expectClose(minus(after, before), gains, 2e-5);
    }
    expect(byTotals.normalizers.plainPasses > 0).toBe(path === "float64 fallback");
  });
});

test.each([5, 8])("a steep item among others of %i categories agrees with float64", (categories) => {
  const init = { discrimination: [0.5, 1, 60, 1.5, 0.8] };
  const { design, data, parameters } = pose("grsm", patchyRows(PEOPLE, ITEMS, categories), { categories }, init);
  const report = (likelihood) => {
    const moved = likelihood
      .at(parameters.ability.map((ability) => ability + 1))
      .byPerson()
      .values.slice(0, PEOPLE);
    const { values, gradients, informations } = likelihood.at(parameters.ability).byPerson();
    const byPerson = [minus(moved, values), gradients.slice(0, PEOPLE), informations.slice(0, PEOPLE)];
    const out = curvature(design.steps);
    return [...byPerson, likelihood.at(parameters.ability).ofThresholds(out), out.gradient, out.information];
  };
  const [vector, plain] = [VectorLikelihood, PlainLikelihood].map((Kind) => report(new Kind(design, data, parameters)));
  expectClose(vector, plain, 1e-5);
});

test.each([
  [600, 3],
  [5, 600],
])("long products do not overflow on %i people by %i items", (people, items) => {
  for (const [name, categories] of [
    ["rsm", 5],
    ["1pl", 2],
  ]) {
    const { design, data, parameters } = pose(name, patchyRows(people, items, categories));
    const whole = logLikelihood(design, cellLikelihood(design, data), parameters);
    const [byTotals, vector] = [TotalScoreLikelihood, VectorLikelihood].map(
      (Kind) => new Kind(design, data, parameters),
    );
    const sides = [byTotals.workspace.people, byTotals.workspace.items];
    // Both sides' values, less their linear terms, are the same sum of log normalisers.
    const [byPerson, byItem] = sides.map((side) => {
      byTotals.ofSide(side).logLikelihoods(side.current, new Float64Array(side.count));
      return sumOf(byTotals.workspace.arrays.sums.subarray(0, side.count));
    });
    expectClose(byPerson, byItem, 1e-6);
    const general = sumOf(
      parameters.location.map((_, item) => vector.at(parameters.ability).ofItem(item, curvature(1))),
    );
    expectClose([byTotals.ofThresholds(new Float64Array(design.steps)), general], [whole, whole], 1e-6);
  }
});

test("a trajectory's gradient agrees with the likelihood's, also after one that overflowed", () => {
  const { design, data, parameters } = pose("2pl", patchyRows(PEOPLE, ITEMS, 2), { fixFirstDiscrimination: false });
  parameters.ability[4] = 90;
  const plain = new PlainLikelihood(design, data, parameters);
  const leapfrog = new VectorLeapfrog({ design, parameters }, data);
  const { kernel, rows } = leapfrog;
  rows.points.fill(NaN);
  kernel.integrate(2, 1, 1);
  leapfrog.read();
  kernel.differentiate();
  expect(rows.points.every(Number.isFinite) && rows.gradients.every(Number.isFinite)).toBe(true);
  expectClose(rows.gradients.subarray(0, PEOPLE), plain.byPerson().gradients, 1e-5);
  for (let item = 0; item < ITEMS; item++) {
    const out = curvature(2);
    plain.ofItem(item, out);
    // Eleven people take twelve lanes, and five items take eight.
    expectClose([rows.gradients[12 + item], rows.gradients[20 + item]], out.gradient, 1e-5);
  }
});
