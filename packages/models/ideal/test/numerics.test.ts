import { createResponses, parseOptions, toResponses } from "@thetakit/core";
import { loadRollcall } from "@thetakit/datasets";
import { millsRatio, normalLogCdf, Random } from "@thetakit/distributions";
import { gradientAt, principalPositions } from "@thetakit/optimize";
import { dropUnanimous } from "@thetakit/rollcall";
import { expectClose, readFixture } from "@thetakit/test-kit";
import { describe, expect, test } from "vitest";
import { createWorkspace, toLanes } from "../src/sampler/workspace.js";
import { Conditional } from "../src/sampler/conditional.js";
import { copyPoint, readValues, toValues } from "../src/data.js";
import { idealModel, simulateIdeal } from "../src/index.js";
import { logPosterior } from "../src/methods/map.js";
import { poseProblem } from "../src/prior.js";
import { logPhi, logPhiSlope } from "../src/likelihood/probit.js";
import { eigenStart, fitProbits } from "../src/prepare/start.js";
import { silent } from "./support.js";

const settings = (given) => parseOptions(idealModel.options, given);
const grid = (from, to) => Array.from({ length: 4000 }, (_, step) => Math.fround(from + ((to - from) * step) / 3999));
const line = [...grid(-9, 9), ...grid(-500, 500)];

test.each([1, 2])("in %i dimensions each cell of the kernel is within 1e-5, far tails included", (dims) => {
  const problem = poseProblem(createResponses(line.map(() => [1, 0])), settings({ dims }));
  const position = Float64Array.from(line.flatMap((value) => [0, value].slice(-dims)));
  const point = readValues(
    { position, discrimination: new Float64Array(2 * dims).fill(1) },
    dims,
    copyPoint(problem.priorMean),
  );
  const workspace = createWorkspace(problem);
  for (const side of ["people", "items"]) toLanes(point[side], dims + 1, workspace[side], workspace[side].value);
  workspace.kernel.refresh(workspace.cells);
  expectClose(
    workspace.costs,
    [1, -1].flatMap((sign) => line.map((value) => -normalLogCdf(sign * value))),
    1e-5,
  );
});

test("the tables match the exact functions", () => {
  expectClose(
    line.map((value) => logPhi(value)),
    line.map((value) => normalLogCdf(value)),
    1e-9,
  );
  expectClose(
    line.map((value) => logPhiSlope(value)),
    line.map((value) => 1 / millsRatio(-value)),
    1e-9,
  );
});

describe.each([1, 2, 3])("sparse votes in %i dimensions", (dims) => {
  const { responses, parameters } = simulateIdeal({ people: 21, items: 13, dims, seed: dims });
  const values = responses.values.map((vote, cell) => (cell % 7 === 0 || (cell % 13 < 4 && cell < 120) ? NaN : vote));
  const options = settings({ dims, keepUnanimous: true });
  const data = idealModel.prepare({ ...responses, values }, options, silent, "mcmc");

  test.each(["adaptive", "gibbs"])("%s takes its start exactly and keeps its log-likelihood in step", (sampler) => {
    const random = new Random(1);
    const chain = idealModel.samplers[sampler].start(data, options, { random, chain: 1, init: parameters });
    const draw = toValues(data.guide, dims);
    chain.record(draw, random);
    expect(draw).toEqual(parameters);
    for (let iteration = 0; iteration < 100; iteration++) chain.kernel.step({ random, heat: 1, iteration, warmup: 80 });
    chain.record(draw, random);
    idealModel.identify(draw, data, options);
    let exact = 0;
    for (let person = 0; person < 21; person++) {
      const row = new Float64Array(13);
      idealModel.pointwise(data, options)(draw, person, row);
      exact += row.reduce((sum, cell) => sum + cell);
    }
    expect(Math.abs(chain.logLikelihood() - exact)).toBeLessThan(1e-5 * values.length);
  });

  test("the log posterior's gradient matches differences", () => {
    const objective = logPosterior(new Conditional(data, "items"));
    const point = [...data.guide.people, ...data.guide.items].map((entry) => (entry === -1 ? entry : entry + 0.1));
    const differences = gradientAt(objective.value, point).map((slope, entry) => (point[entry] === -1 ? 0 : slope));
    expectClose(gradientAt(objective, point), differences, 1e-5);
  });
});

describe("starts on the 109th Senate", async () => {
  const reference = readFixture(import.meta.url, "starts");
  const votes = toResponses(dropUnanimous(await loadRollcall("s109")));

  test("the principal axes are pscl's, up to sign", () => {
    const { positions, eigenvalues } = principalPositions(votes, { dims: 2 });
    const signs = [0, 1].map((axis) => Math.sign(positions[axis] * reference.x_d2[0][axis]));
    expectClose(
      positions.map((value, place) => value * signs[place % 2]),
      reference.x_d2,
      1e-8,
    );
    expectClose(eigenvalues, reference.eigenvalues, 1e-10);
  });

  test.each([1, 2])("anchors map them as in pscl, in %i dimensions", (dims) => {
    const { constraints, fixed_rows: rows, x } = reference[`constrain_legis_d${dims}`];
    const problem = poseProblem(votes, settings({ dims, anchors: constraints }));
    expectClose(toValues(eigenStart(problem), dims).position, x, 1e-7);
    const { position, difficulty } = toValues(problem.priorPrecision, dims);
    position.forEach((precision, element) => {
      expect(precision).toBe(rows.includes(Math.floor(element / dims) + 1) ? 1e12 : 0.01);
    });
    expect(new Set(difficulty)).toEqual(new Set([0.01]));
  });

  test("item anchors fix discriminations only", () => {
    const { constraints, fixed_rows: rows, bp, bpv, other_bpv: others } = reference.constrain_items_d2;
    const { priorMean, priorPrecision } = poseProblem(votes, settings({ dims: 2, itemAnchors: constraints }));
    const read = ({ items }) => rows.map((row) => items.slice(3 * row - 3, 3 * row));
    expectClose([read(priorMean), read(priorPrecision), priorPrecision.items.slice(0, 3)], [bp, bpv, others], 0);
    expect(priorPrecision.people[0]).toBe(1);
  });

  test("the probit start of the votes is pscl's, held within two prior SDs", () => {
    const problem = poseProblem(votes, settings({}));
    const point = readValues({ position: Float64Array.from(reference.x_d1) }, 1, copyPoint(problem.priorMean));
    fitProbits(problem, point);
    const finite = [...votes.items.keys()].filter((item) => !reference.separated[item]);
    expectClose(
      finite.map((item) => point.items.slice(2 * item, 2 * item + 2)),
      finite.map((item) => reference.items_d1[item]),
      1e-3,
    );
    expect(Math.max(...point.items.map(Math.abs))).toBeCloseTo(10, 9);
  });

  test("under a flat prior, Newton's steps give the probit fit of each vote that has one", () => {
    const problem = poseProblem(votes, settings({ discriminationSd: 3e4, difficultySd: 3e4 }));
    const point = readValues({ position: Float64Array.from(reference.x_d1) }, 1, copyPoint(problem.priorMean));
    const conditional = new Conditional(problem, "items");
    const finite = [...votes.items.keys()].filter(
      (item) => !reference.separated[item] && reference.items_d1[item].every((value) => Math.abs(value) < 10),
    );
    for (const item of finite) conditional.climb(point, item, 50, 1e-7);
    expectClose(
      finite.map((item) => point.items.slice(2 * item, 2 * item + 2)),
      finite.map((item) => reference.items_d1[item]),
      1e-3,
    );
  });
});
