import { createResponses } from "@thetakit/core";
import { Random } from "@thetakit/distributions";
import { ggumItems, ggumProbabilities, ggumResponseProbabilities } from "@thetakit/ggum";
import { expectClose } from "@thetakit/test-kit";
import { expect, test } from "vitest";
import { layoutOf } from "../src/data.js";
import { logProbability } from "../src/likelihood.js";
import { Marginal } from "../src/methods/marginal.js";
import { Cells } from "../src/sampler/cells.js";
import { fixture, rowsOf } from "./helpers.js";

const reference = fixture("probabilities");

test("probabilities match the reference, also where the R packages overflow", () => {
  for (const { alpha, delta, tau, independent_log_prob: expected } of reference.items) {
    const item = { discrimination: [alpha], location: [delta], thresholds: [tau], layout: "leading-zero" };
    expectClose(ggumProbabilities(item, reference.theta, { log: true }), expected, 1e-10);
    expectClose(ggumProbabilities(item, reference.theta), expected.flat().map(Math.exp), 1e-10);
  }
});

test("the probabilities of given responses keep missing cells missing", () => {
  const { theta, alpha, delta, tau, by_person: expected } = reference.loglik;
  const rows = rowsOf("sim-150x8");
  const items = { discrimination: alpha, location: delta, thresholds: tau, layout: "leading-zero" };
  const logs = ggumResponseProbabilities(items, theta, rows, { log: true });
  expectClose(
    logs.map((row) => row.reduce((sum, value) => sum + value, 0)),
    expected,
    1e-10,
  );
  expect(logs.flat().map((value) => value === null)).toEqual(rows.flat().map((value) => value === null));
});

test("the symmetric layout loses its padding", () => {
  const thresholds = [
    [-2, -1, 0, 1, 2],
    [0, -1, 0, 1, 0],
  ];
  expect(ggumItems({ location: [0, 1], thresholds, layout: "symmetric" }).map((item) => item.thresholds)).toEqual([
    [-2, -1],
    [-1],
  ]);
});

test("each cell of the vector kernels is within 1e-5 of the definition, in far tails too", () => {
  const random = new Random(1);
  for (const categories of [2, 3, 4, 7, 8, 11]) {
    for (let response = 0; response < categories; response++) {
      const data = {
        responses: createResponses([[null], [response]]),
        categories: Int32Array.of(categories),
        shared: false,
      };
      const cells = new Cells(data, layoutOf(data));
      for (let trial = 0; trial < 150; trial++) {
        const draw = (lower, upper) => Math.fround(lower + (upper - lower) * random.uniform());
        const [centre, spread] = [draw(-6, 3), draw(0, 3)];
        const thresholds = Array.from({ length: categories - 1 }, () => centre + draw(-spread, spread));
        const item = { discrimination: draw(0.1, 4), location: draw(-5, 5), thresholds };
        const position = trial % 10 === 0 ? draw(-200, 200) : draw(-4, 4);
        cells.vector.set([0, position, item.discrimination, item.location, ...thresholds]);
        cells.loadPositions();
        const expected = logProbability(item, position, response);
        expectClose(cells.itemLogLikelihood(0), expected, 1e-5, "item");
        cells.kernel.keepDistances();
        cells.kernel.personLogLikelihoods(cells.lanes.byteOffset, cells.current.byteOffset);
        const logWeight = -item.discrimination * thresholds.slice(0, response).reduce((sum, value) => sum + value, 0);
        expectClose([cells.current[0], cells.current[1] + logWeight], [0, expected], 1e-5, "person");
        cells.vector[4] = thresholds[0] += draw(-3, 3);
        expectClose(
          cells.kernel.itemLogLikelihood(0, false),
          logProbability(item, position, response),
          1e-5,
          "threshold",
        );
      }
    }
  }
});

test.each([0.7, 4, 12])("whole items and people add up their cells, at discrimination %s", (discrimination) => {
  const random = new Random(2);
  const categories = Int32Array.of(2, 3, 4, 5, 6, 7, 8, 9);
  const rows = Array.from({ length: 37 }, (_, person) =>
    Array.from(categories, (count, item) =>
      person >> 2 === item || random.uniform() < 0.2 ? null : random.integer(count),
    ),
  );
  const positions = rows.map(() => Math.fround(random.normal()));
  const items = Array.from(categories, (count) => ({
    discrimination,
    location: Math.fround(random.normal()),
    thresholds: Array.from({ length: count - 1 }, () => -random.uniform()),
  }));
  const data = { responses: createResponses(rows), categories, shared: false };
  const cells = new Cells(data, layoutOf(data));
  const parts = ["discrimination", "location", "thresholds"].flatMap((name) => items.flatMap((item) => item[name]));
  cells.vector.set([...positions, ...parts]);
  cells.loadPositions();
  const sum = (values) => values.reduce((total, value) => total + value, 0);
  const table = (cell) =>
    rows.map((row, person) => row.map((answer, item) => (answer === null ? 0 : cell(items[item], person, answer))));
  const logs = table((item, person, answer) => logProbability(item, positions[person], answer));
  const logWeights = table((item, _, answer) => -discrimination * sum(item.thresholds.slice(0, answer)));
  expectClose(
    items.map((_, item) => cells.itemLogLikelihood(item)),
    items.map((_, item) => sum(logs.map((row) => row[item]))),
    1e-5,
  );
  cells.kernel.personLogLikelihoods(cells.lanes.byteOffset, cells.current.byteOffset);
  expectClose(
    logWeights.map((row, person) => cells.current[person] + sum(row)),
    logs.map(sum),
    1e-5,
  );
});

test.each([false, true])("the marginal gradient matches differences (shared thresholds: %s)", (shared) => {
  const responses = createResponses([
    [0, 2, null],
    [1, 1, 2],
    [2, 0, 0],
    [null, 2, 1],
  ]);
  const marginal = new Marginal({ responses, categories: Int32Array.of(3, 3, 3), shared }, 11);
  const point = Float64Array.from({ length: marginal.layout.size }, (_, place) =>
    place < 3 ? 1 + place / 4 : Math.sin(place) - 0.5,
  );
  const gradient = point.slice();
  marginal.expect(point);
  marginal.writeGradient(gradient);
  const at = (place, step) => marginal.expect(point.with(place, point[place] + step));
  expectClose(
    gradient,
    point.map((_, place) => (at(place, 1e-5) - at(place, -1e-5)) / 2e-5),
    1e-7,
  );
});
