import { parseOptions, ThetakitError } from "@thetakit/core";
import { loadTable } from "@thetakit/datasets";
import { buildFrame, buildMatrices, checkFinite, checkParts, fittedScope, newScope } from "@thetakit/formula";
import { formulaOptionSchema, formulaVariables, readLeftSide, readWeights } from "@thetakit/formula";
import { expectClose, readFixture } from "@thetakit/test-kit";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseExpression } from "../src/parse.js";
import { expressionText } from "../src/syntax.js";

const bioChemists = await loadTable("bioChemists");
const fromColumns = (columns) => ({ columns: Object.entries(columns).map(([name, values]) => ({ name, values })) });
const frameOf = (table, options, warn = () => {}) =>
  buildFrame(table, parseOptions(formulaOptionSchema, options), { warn, drop() {} });

function partsOf(table, formula, options) {
  const frame = frameOf(table, { formula, ...options });
  const matrices = buildMatrices(frame);
  checkFinite(fittedScope(frame), matrices);
  return matrices.map(({ names, columns }) => names.map((name, place) => ({ name, values: columns[place] })));
}

const columnsOf = (...given) => partsOf(...given)[0];
const namesOf = (...given) => columnsOf(...given).map(({ name }) => name);
const small = fromColumns({
  y: [0, 1, 2, 5],
  a: [1, 2, 4, 3],
  b: [3, 1, 1, 7],
  g: ["b", "C", "a", "b"],
  t: [true, false, true, true],
});

describe("model matrices equal R's", () => {
  test.each(readFixture(import.meta.url, "model-matrix").cases)("$formula", (reference) => {
    const columns = columnsOf(bioChemists, reference.formula);
    expect(columns.map(({ name }) => name)).toEqual(reference.columns);
    expectClose(
      columns.map(({ values }) => values.reduce((a, b) => a + b)),
      reference.column_sums,
      1e-9,
    );
    expectClose(
      reference.row_index.map((row) => columns.map(({ values }) => values[row - 1])),
      reference.rows,
      1e-9,
    );
  });

  test.each(readFixture(import.meta.url, "more-matrices").cases)("$formula", (reference) => {
    const columns = columnsOf(bioChemists, reference.formula);
    expect(columns.map(({ name }) => name)).toEqual(reference.columns);
    const sums = columns.map(({ values }) => values.reduce((sum, value, row) => sum + (value * (row + 1)) / 915, 0));
    expectClose(sums, reference.weighted_sums, 1e-9);
  });
});

describe("names and levels", () => {
  test("spaces go in backticks, and accents work with or without", () => {
    const table = fromColumns({ "my x": [1, 2], ["a\u0302ge"]: [3, 5], "größe €": ["é", "z"] });
    expect(namesOf(table, "~ `my x` + âge + `größe €`")).toEqual(["(Intercept)", "`my x`", "âge", "`größe €`z"]);
  });

  test("names of JavaScript's own properties are ordinary", () => {
    const table = { columns: [{ name: "__proto__", values: ["constructor", "__proto__"] }] };
    expect(namesOf(table, "~ 0 + `__proto__`")).toEqual(["`__proto__`__proto__", "`__proto__`constructor"]);
    expect(() => namesOf(table, "~ constructor(1)")).toThrow(/no function "constructor"/);
  });

  test("text sorts as in a dictionary, unless told otherwise", () => {
    expect(namesOf(small, "~ 0 + g")).toEqual(["ga", "gb", "gC"]);
    expect(namesOf(small, "~ g", { levels: { g: ["C", "unused", "b", "a"] } })).toEqual(["(Intercept)", "gb", "ga"]);
    expect(namesOf(small, "~ g", { reference: { g: "b" } })).toEqual(["(Intercept)", "ga", "gC"]);
    expect(namesOf(small, "~ b", { reference: ["b=3"] })).toEqual(["(Intercept)", "b1", "b7"]);
    expect(namesOf(small, "~ g", { subset: "g != 'a'" })).toEqual(["(Intercept)", "gC"]);
  });

  test("a stray word among numbers is reported", () => {
    const warnings = [];
    frameOf(fromColumns({ x: ["1", "2", "3", "n/a"] }), { formula: "~ x" }, (code, message) =>
      warnings.push({ code, message }),
    );
    expect(warnings).toEqual([{ code: "numbers-as-factor", message: expect.stringContaining('"n/a"') }]);
  });

  test("new rows reuse the fitted levels and bases", () => {
    const formula = "~ poly(phd, 3) + scale(ment) + ordered(kid5) + relevel(fem, 'Women') * as.numeric(mar)";
    const frame = frameOf(bioChemists, { formula });
    const first = Object.fromEntries(bioChemists.columns.slice(1).map(({ name, values }) => [name, values[0]]));
    const firstRow = ([matrix]) => matrix.columns.map((values) => values[0]);
    const fitted = firstRow(buildMatrices(frame));
    const stored = structuredClone(frame);
    expectClose(firstRow(buildMatrices(stored, 1, newScope(stored, [first]))), fitted, 1e-12);
  });
});

describe("what a model reads besides its matrices", () => {
  function leftOf(formula) {
    const frame = frameOf(small, { formula });
    return readLeftSide(frame, fittedScope(frame));
  }

  test("the left side is read as the model asks", () => {
    expect(leftOf("y+1 ~ a").name).toBe("y + 1");
    expectClose(leftOf("y+1 ~ a").numbers(), [1, 2, 3, 6], 0);
    expect(leftOf("b ~ a").factor().levels).toEqual(["1", "3", "7"]);
    expectClose(leftOf("cbind(y, 5) ~ a").value().columns[1], [5, 5, 5, 5], 0);
    expect(() => leftOf("g ~ a").numbers()).toThrow(/must hold numbers/);
    expect(() => leftOf("~ a")).toThrow(/no response/);
  });

  test("a bad weight is named by its row in the whole table", () => {
    const frame = frameOf(small, { formula: "~ a", subset: "y > 0", weights: "3 - a" });
    expect(() => readWeights(frame, fittedScope(frame))).toThrow("In row 3, the weight is -1.");
  });

  test("a part too many is pointed at", () => {
    const frame = frameOf(small, { formula: "y ~ a | b" });
    expect(buildMatrices(frame)).toHaveLength(2);
    expect(() => checkParts(frame, 1, "one part only.")).toThrow("At character 7: one part only.");
  });
});

describe("errors point at their place", () => {
  test.each([
    ["y ~ a + * b", 9, /expected a column name/],
    ["y ~ (a + b", 11, /close the bracket at character 5/],
    ["y ~ a b", 7, /backticks/],
    ["y ~ `a", 5, /never closed/],
    ["y ~ a $ b", 7, /"\$" has no meaning/],
    ["y = a", 3, /expected "~"/],
    ["y ~ a + 2", 9, /not a term/],
    ["y ~ a^b", 7, /power/],
    ["y ~ a + (1 | g)", 12, /random effect/],
    ["y ~ a:offset(b)", 7, /offset/],
    ["y ~ a + agee", 9, /no column "agee"/],
    ["y ~ . - agee", 9, /no column "agee"/],
    ["y ~ a + spline(b)", 9, /no function "spline"/],
    ["y ~ log(g)", 9, /must hold numbers/],
    ["y ~ poly(a, 4)", 5, /distinct values/],
    ["y ~ sqrt(a, b)", 13, /no place/],
  ])("%s", (formula, place, pattern) => {
    expect(() => namesOf(small, formula)).toThrow(pattern);
    expect(() => namesOf(small, formula)).toThrow(`At character ${place}:`);
    expect(() => namesOf(small, formula)).toThrow(`\n  ${formula}\n  ${" ".repeat(place - 1)}^`);
  });
});

describe("limits", () => {
  const wide = fromColumns(Object.fromEntries(Array.from({ length: 40 }, (_, at) => [`x${at}`, [at, 1]])));
  const nine = `(${Array.from({ length: 9 }, (_, at) => `x${at}`).join("+")})^9`;
  const labels = fromColumns({ id: Array.from({ length: 1200 }, (_, at) => `p${at}`) });

  test.each([
    ["brackets", wide, `~ ${"(".repeat(1000)}x1${")".repeat(1000)}`, /100 levels/],
    ["signs", wide, `~ ${"-".repeat(1000)}x1`, /100 levels/],
    ["powers", wide, `~ I(${"x1^".repeat(1000)}x1)`, /100 levels/],
    ["tokens", wide, `~ ${"x1+".repeat(5000)}x1`, /4000 names/],
    ["length", wide, "(".repeat(5e6), /100000 characters/],
    ["terms", wide, "~ .^40", /1000 terms/],
    ["products", wide, `~ ${Array(20).fill(nine).join("*")}`, /500000 products/],
    ["columns", labels, "~ id", /1000 columns/],
  ])("%s", (_, table, formula, message) => {
    expect(() => namesOf(table, formula)).toThrow(
      expect.objectContaining({ code: "limit-exceeded", message: expect.stringMatching(message) }),
    );
  });

  test("formulas just inside them work", () => {
    expect(namesOf(wide, "~ .^2")).toHaveLength(821);
    expect(namesOf(wide, "~ (x1 + x2)^1e15")).toHaveLength(4);
    expect(namesOf(wide, `~ ${"x1+".repeat(1990)}x1`)).toHaveLength(2);
    expect(columnsOf(wide, `~ I(${"x1+".repeat(1990)}x1)`)[1].values[0]).toBe(1991);
    expect(namesOf(wide, `~ ${"scale(".repeat(95)}x2${")".repeat(95)}`)).toHaveLength(2);
  });
});

describe("any text gives matrices or our own error", () => {
  const pick = (words) => fc.constantFrom(...words.split(" "));
  const operators = "+ - * : / ^ %in% %% == < & |";
  const functions = "I log offset factor ordered poly scale relevel c cbind ifelse pmin mean is.na as.integer";
  const atoms = "a b g t y . 0 1 2 1e999 TRUE 'a' `b` pi";
  const { expression } = fc.letrec((tie) => ({
    expression: fc.oneof(
      { maxDepth: 5 },
      pick(atoms),
      fc.tuple(tie("expression"), pick(operators), tie("expression")).map((pieces) => pieces.join(" ")),
      fc.tuple(pick("( -( (! (-"), tie("expression")).map(([opening, inner]) => `${opening}${inner})`),
      fc
        .tuple(pick(functions), fc.array(tie("expression"), { maxLength: 3 }))
        .map(([name, given]) => `${name}(${given.join(",")})`),
    ),
  }));
  const soup = fc.array(pick(`${operators} ${functions} ${atoms} ( ( ) ) , = ~ \` " \\ !`), { maxLength: 30 });
  const deep = fc.tuple(pick("( I( - ! a^ a+( log(a, a* a:"), fc.nat(20000), fc.nat(20000));

  test.each([
    ["characters", fc.string({ unit: "binary" }), 1000],
    ["tokens", soup.map((tokens) => `y ~ ${tokens.join(" ")}`), 2000],
    ["grammar", expression.map((text) => `y ~ ${text}`), 4000],
    [
      "depth",
      deep.map(
        ([piece, opened, closed]) =>
          `y ~ ${piece.repeat(opened % 2 ? opened : opened % 150)}a${")".repeat(closed % 150)}`,
      ),
      300,
    ],
  ])("%s", (_, formulas, numRuns) => {
    const isSound = (formula) => {
      try {
        return partsOf(small, formula).every((columns) =>
          columns.every(({ values }) => values.length === 4 && values.every(Number.isFinite)),
        );
      } catch (error) {
        if (error instanceof ThetakitError) return true;
        throw error;
      }
    };
    fc.assert(fc.property(formulas, isSound), { seed: 1, numRuns });
  });

  test("the name of a term parses back to itself", () => {
    const property = fc.property(
      expression.filter((text) => !text.includes("1e999")),
      (text) => {
        const name = expressionText(parseExpression(text));
        expect(expressionText(parseExpression(name))).toBe(name);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});

test("formulaVariables lists each column once, without functions, constants or the dot", () => {
  const formula = "y ~ . + sex * poly(age, 2, raw = T) + I(pi * `net income`) | log(age)";
  expect(formulaVariables(formula)).toEqual(["y", "sex", "age", "net income"]);
  expect(formulaVariables("~ 1")).toEqual([]);
});
