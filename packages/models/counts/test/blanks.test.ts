import { fitGlm, fitHurdle, fitZeroinfl, predictRegression } from "@thetakit/counts";
import { expect, test } from "vitest";
import sample from "./fixtures/blank-regressor.json";
import reference from "./fixtures/blanks.json";
import { column, fromColumns } from "./support.js";

const FITTERS = { glm: fitGlm, hurdle: fitHurdle, zeroinfl: fitZeroinfl };
const coefficientsOf = ({ estimates }) => Object.values(estimates).flatMap(({ estimate }) => [...estimate]);
const near = (values, digits) => values.map((value) => (value === null ? NaN : expect.closeTo(value, digits)));
const table = fromColumns(reference.data);

test.each([
  ["y ~ I(b>0 & m>0)", 115, [1.12238, -0.06151]],
  ["y ~ ifelse(is.na(m),0,m) + is.na(m)", 120, [1.11636, -0.02129, 0.00423]],
])("%s keeps the rows in which its terms have a value", async (formula, rows, coefficients) => {
  const fit = await fitGlm(fromColumns(sample), { formula });
  expect([fit.data.rowNumbers.length, coefficientsOf(fit)]).toEqual([rows, near(coefficients, 5)]);
});

test.each(reference.fits)("as R: $formula", async ({ model = "glm", rows, coefficients, predicted, ...options }) => {
  const fit = await FITTERS[model](table, options);
  const digits = model === "glm" ? 6 : 4;
  expect([...fit.data.rowNumbers]).toEqual(rows);
  expect(fit.dropped.flatMap(({ labels }) => labels)).toHaveLength(80 - rows.length);
  expect(coefficientsOf(fit)).toEqual(near(coefficients, digits));
  if (!predicted) return;
  const predict = (columns) => column(predictRegression(fit, { newData: fromColumns(columns) }), "response");
  expect(predict(reference.fresh)).toEqual(near(predicted, digits));
  const alone = (row) =>
    Object.fromEntries(Object.entries(reference.fresh).map(([name, cells]) => [name, [cells[row]]]));
  expect(predicted.flatMap((_, row) => predict(alone(row)))).toEqual(near(predicted, digits));
});

test("only a blank that costs a row stops a fit, and the advice leaves that row out", async () => {
  const fit = (formula, blanks) => fitGlm(fromColumns(sample), { formula, blanks });
  expect((await fit("y ~ is.na(m)", "fail")).dropped).toEqual([]);
  await expect(fit("y ~ I(b > 0 & m > 0)", "fail")).rejects.toThrow(/is blank in "m".*"omit"/);
  expect((await fit("y ~ I(b > 0 & m > 0)", "omit")).dropped).toMatchObject([{ reason: 'blank in "m"' }]);
});

test.each([
  ["a word", "n/a", "y ~ log(x)"],
  ["a word that is coded", "n/a", "y ~ scale(as.numeric(x))"],
  ["an infinite term", 0, "y ~ scale(log(x))"],
])("%s in a row that is left out does no harm", async (_, cell, formula) => {
  const [y, x] = [
    [1, 0, 3, 2, 5],
    [1, 20, 3, 4, 7],
  ];
  const clean = await fitGlm(fromColumns({ y, x }), { formula });
  const fit = await fitGlm(fromColumns({ y: [...y, null], x: [...x, cell] }), { formula });
  expect(coefficientsOf(fit)).toEqual(coefficientsOf(clean));
});
