import { expectClose } from "@thetakit/test-kit";
import { expect, test } from "vitest";
import { checkFit, covariance, indexedShape, pointEstimates, summarizeCurves } from "../src/index.js";

const draws = {
  chains: 2,
  length: 2,
  parameters: { x: { ...indexedShape(2), values: Float64Array.of(1, 2, 3, 6, 0, 0, 4, 0) } },
};

test("point estimates and covariances pool the chains", () => {
  expect([...pointEstimates(draws, "x")]).toEqual([3, 1]);
  expect([...pointEstimates({ data: {}, estimates: { y: { estimate: Float64Array.of(7) } } }, "y")]).toEqual([7]);
  const { names, matrix } = covariance(draws, "x");
  expect(names).toEqual(["x[1]", "x[2]"]);
  expectClose(
    matrix,
    [
      [14 / 3, 0],
      [0, 4],
    ],
    1e-14,
  );
});

test("a fit of another model, or one not awaited, is refused", () => {
  expect(() => checkFit({ model: "rsm" }, ["ggum", "gum"])).toThrow(/a fit of "rsm".* "ggum" or "gum"/);
  expect(() => checkFit(Promise.resolve(), ["ggum"])).toThrow(/Await/);
});

const source = {
  labels: ["a", "b"],
  lowestCode: 1,
  range: () => [0, 1],
  draws: (most) =>
    [0.1, 0.3].slice(0, most).map((share) => (item) => ({
      probabilities: (position) => [1 - share * position, share * position],
      information: () => share + item,
    })),
};

test("curves are means over draws, with bands, and a test's are sums within each draw", () => {
  const rows = summarizeCurves(source, { items: ["b"], points: 3, level: 0.5 });
  expect(rows.map(({ item, category, position }) => `${item} ${category} ${position}`)).toEqual([
    "b 1 0",
    "b 1 0.5",
    "b 1 1",
    "b 2 0",
    "b 2 0.5",
    "b 2 1",
  ]);
  expectClose([rows[5].estimate, rows[5].lower, rows[5].upper], [0.2, 0.15, 0.25], 1e-14);
  const [total] = summarizeCurves(source, { curve: "test-expected", at: [1], level: 0.5 });
  expect(total).toMatchObject({ item: null, category: null });
  expectClose([total.estimate, total.upper], [2.4, 2.5], 1e-14);
  expect(summarizeCurves(source, { curve: "information", at: [0], maxDraws: 1 })[1]).toMatchObject({
    estimate: 1.1,
    lower: NaN,
  });
});

test("a grid that contradicts itself is refused", () => {
  expect(() => summarizeCurves(source, { at: [0], points: 3 })).toThrow(/Leave out/);
  expect(() => summarizeCurves(source, { range: [1, 0] })).toThrow(/lower end first/);
});

test("items may have their own lowest codes and expected answers", () => {
  const curves = [{ probabilities: () => [0.25, 0.75] }, { probabilities: () => [0.5, 0.3], expected: (at) => 7 * at }];
  const mixed = { ...source, lowestCodes: [3, 0], draws: () => [(item) => curves[item]] };
  const column = (curve, name) => summarizeCurves(mixed, { curve, at: [2] }).map((row) => row[name]);
  expect(column("probability", "category")).toEqual([3, 4, 0, 1]);
  expect(column("expected", "estimate")).toEqual([3.75, 14]);
  expect(column("test-expected", "estimate")).toEqual([17.75]);
});
