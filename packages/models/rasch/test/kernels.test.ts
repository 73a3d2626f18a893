import { expectClose } from "@thetakit/test-kit";
import { describe, expect, test } from "vitest";
import { cellLikelihood, logLikelihood } from "../src/likelihood.js";
import { sumOf } from "../src/parameters.js";
import { PlainMeasures } from "../src/sampler/measures.js";
import { Trajectory } from "../src/sampler/trajectory.js";
import { UnitMeasures } from "../src/sampler/unit-measures.js";
import { VectorMeasures } from "../src/sampler/vector-measures.js";
import { patchyRows, pose } from "./helpers.js";

const [PEOPLE, ITEMS] = [11, 5];
const curvature = (size) => ({ gradient: new Float64Array(size), information: new Float64Array(size * size) });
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
    const [units, plain] = [UnitMeasures, PlainMeasures].map((Kind) => new Kind(design, data, parameters));
    const { people, items } = units.workspace;
    const whole = () => logLikelihood(design, cellLikelihood(design, data), parameters);
    const place = () => {
      units.readThresholds();
      for (const side of [people, items]) {
        units.read(side);
        units.place(side, side.current);
      }
    };

    place();
    const [found, expected] = [new Float64Array(design.steps), curvature(design.steps)];
    expectClose(units.thresholds(found), whole(), 1e-6);
    plain.thresholds(expected);
    expectClose(found, expected.gradient, 1e-5);

    const byItem = Array.from({ length: ITEMS }, (_, item) => {
      const out = curvature(1);
      plain.item(item, out);
      return items.sign * out.gradient[0];
    });
    for (const [side, gradients] of [
      [people, plain.people(parameters.ability).gradients],
      [items, byItem],
    ]) {
      place();
      units.expect(side, side.current, side.expectedLow);
      expectClose(minus(side.totals.values, side.expectedLow.values).slice(0, side.count), gradients, 1e-5);

      const [before, after] = [new Float64Array(side.count), new Float64Array(side.count)];
      side.proposals.values.set(side.current.values.map((point) => point + 0.5));
      units.measure(side, side.current, before);
      units.measure(side, side.proposals, after);
      const [values, start] = [units.parametersOf(side), whole()];
      const gains = values.slice().map((value, unit) => {
        values[unit] = value + side.sign * 0.5;
        const gain = whole() - start;
        values[unit] = value;
        return gain;
      });
      expectClose(minus(after, before), gains, 2e-5);
    }
    expect(units.slowPasses > 0).toBe(path === "float64 fallback");
  });
});

test.each([5, 8])("a steep item among others of %i categories agrees with float64", (categories) => {
  const init = { discrimination: [0.5, 1, 60, 1.5, 0.8] };
  const { design, data, parameters } = pose("grsm", patchyRows(PEOPLE, ITEMS, categories), { categories }, init);
  const report = (measures) => {
    const moved = measures.people(parameters.ability.map((ability) => ability + 1)).values.slice(0, PEOPLE);
    const { values, gradients, informations } = measures.people(parameters.ability);
    const byPerson = [minus(moved, values), gradients.slice(0, PEOPLE), informations.slice(0, PEOPLE)];
    const out = curvature(design.steps);
    measures.readAbilities();
    return [...byPerson, measures.thresholds(out), out.gradient, out.information];
  };
  const [vector, plain] = [VectorMeasures, PlainMeasures].map((Kind) => report(new Kind(design, data, parameters)));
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
    const [units, vector] = [UnitMeasures, VectorMeasures].map((Kind) => new Kind(design, data, parameters));
    const sides = [units.workspace.people, units.workspace.items];
    units.readThresholds();
    for (const side of sides) {
      units.read(side);
      units.place(side, side.current);
    }
    // Both sides' values, less their linear terms, are the same sum of log normalisers.
    const [byPerson, byItem] = sides.map((side) => {
      units.measure(side, side.current, new Float64Array(side.count));
      return sumOf(units.workspace.arrays.sums.subarray(0, side.count));
    });
    expectClose(byPerson, byItem, 1e-6);
    vector.readAbilities();
    const general = sumOf(parameters.location.map((_, item) => vector.item(item, curvature(1))));
    expectClose([units.thresholds(new Float64Array(design.steps)), general], [whole, whole], 1e-6);
  }
});

test("a trajectory's gradient agrees with the likelihood's, also after one that overflowed", () => {
  const { design, data, parameters } = pose("2pl", patchyRows(PEOPLE, ITEMS, 2), { fixFirstDiscrimination: false });
  parameters.ability[4] = 90;
  const plain = new PlainMeasures(design, data, parameters);
  const trajectory = new Trajectory(design, data, parameters, plain, new Float64Array(1));
  const { kernel, rows } = trajectory;
  rows.points.fill(NaN);
  kernel.integrate(2, 1, 1);
  trajectory.read();
  kernel.differentiate();
  expect(rows.points.every(Number.isFinite) && rows.gradients.every(Number.isFinite)).toBe(true);
  expectClose(rows.gradients.subarray(0, PEOPLE), plain.people(parameters.ability).gradients, 1e-5);
  for (let item = 0; item < ITEMS; item++) {
    const out = curvature(2);
    plain.item(item, out);
    // Eleven people take twelve lanes, and five items take eight.
    expectClose([rows.gradients[12 + item], rows.gradients[20 + item]], out.gradient, 1e-5);
  }
});
