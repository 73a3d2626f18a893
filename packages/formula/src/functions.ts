// The functions that a formula may call. Nothing outside this table can be reached.
import { formulaLimits } from "./limits.js";
import { evaluatePolynomials, learnPolynomials } from "./polynomial.js";
import { cellsToFactor, columnToVector, toCells, toFactor, toTexts, withReference } from "./vector.js";
import type { Factor, Value, Vector } from "./vector.js";

/** One call's arguments, by their place in the function's `parameters`. */
export interface Call {
  text: string;
  count: number;
  has(place: number): boolean;
  value(place: number): Value;
  vector(place: number): Vector;
  numbers(place: number): Float64Array;
  scalar(place: number, fallback: number): number;
  /** Applies a function row by row, repeating single values. A blank gives a blank. */
  combine(first: Float64Array, second: Float64Array, apply: (a: number, b: number) => number): Float64Array;
  /** Constants that are learnt from the fit's data and reused for new ones. */
  recall(learn: () => number[]): readonly number[];
  recallLevels(learn: () => readonly string[]): readonly string[];
  fail(problem: string): Error;
}

interface FormulaFunction {
  /** Without them, any number of arguments is taken in order. */
  parameters?: string[];
  apply(call: Call): Value;
}

const numeric = (values: Float64Array): Vector => ({ kind: "number", values });
const present = (values: Float64Array): Float64Array => values.filter((value) => !Number.isNaN(value));
const places = (count: number): number[] => Array.from({ length: count }, (_, place) => place);
const mean = (values: Float64Array): number => values.reduce((sum, value) => sum + value, 0) / values.length;

function spread(values: Float64Array, centre = mean(values)): number {
  return Math.sqrt(values.reduce((sum, value) => sum + (value - centre) * (value - centre), 0) / (values.length - 1));
}

function median(values: Float64Array): number {
  const sorted = values.toSorted();
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

function roundHalfToEven(value: number): number {
  const up = Math.round(value);
  return up - value === 0.5 && up % 2 !== 0 ? up - 1 : up;
}

const unary = (apply: (call: Call) => Value): FormulaFunction => ({ parameters: ["x"], apply });
const each = (apply: (x: number) => number): FormulaFunction => unary((call) => numeric(call.numbers(0).map(apply)));

const summary = (learn: (values: Float64Array) => number): FormulaFunction => ({
  parameters: ["x", "na.rm"],
  apply: (call) => numeric(Float64Array.from(call.recall(() => [learn(present(call.numbers(0)))]))),
});

const pairwise = (apply: (a: number, b: number) => number): FormulaFunction => ({
  parameters: ["x", "y"],
  apply: (call) => numeric(call.combine(call.numbers(0), call.numbers(1), apply)),
});

function factor(call: Call, ordered: boolean): Factor {
  const vector = call.vector(0);
  const levels = call.recallLevels(() =>
    call.has(1) ? [...new Set(toTexts(call.vector(1)).map(String))] : toFactor(call.text, vector).levels,
  );
  const wasOrdered = vector.kind === "factor" && vector.ordered;
  return { ...toFactor(call.text, vector, levels), ordered: call.scalar(2, Number(ordered || wasOrdered)) !== 0 };
}

function relevel(call: Call): Factor {
  const [vector, reference] = [call.vector(0), call.vector(1)];
  const levels = call.recallLevels(() => {
    const own = toFactor(call.text, vector).levels;
    // As in R, a number counts the levels of a factor.
    const isPlace = reference.kind === "number" && vector.kind === "factor";
    const name = isPlace ? own.find((_, place) => place + 1 === reference.values[0]) : undefined;
    return withReference(call.text, own, name ?? String(toTexts(reference)[0]));
  });
  return toFactor(call.text, vector, levels);
}

function poly(call: Call): Value {
  const [points, degree] = [call.numbers(0), call.scalar(1, 1)];
  if (!Number.isInteger(degree) || degree < 1 || degree > formulaLimits.degree) {
    throw call.fail(`the degree is ${degree}. Give a whole number from 1 to ${formulaLimits.degree}.`);
  }
  if (call.scalar(2, 0)) {
    return { kind: "bundle", columns: places(degree).map((power) => points.map((x) => x ** (power + 1))) };
  }
  const constants = call.recall(() => {
    const distinct = new Set(present(points)).size;
    if (degree >= distinct) throw call.fail(`degree ${degree} needs more than ${distinct} distinct values. Lower it.`);
    return learnPolynomials(present(points), degree);
  });
  return { kind: "bundle", columns: evaluatePolynomials(points, constants) };
}

function scale(call: Call): Vector {
  const values = call.numbers(0);
  const setting = (place: number, learn: () => number, off: number): number => {
    if (call.has(place) && call.vector(place).kind === "number") return call.scalar(place, off);
    return call.scalar(place, 1) ? learn() : off;
  };
  const [centre, unit] = call.recall(() => {
    const middle = setting(1, () => mean(present(values)), 0);
    return [middle, setting(2, () => spread(present(values), middle), 1)];
  });
  return numeric(values.map((value) => (value - centre) / unit));
}

function ifelse(call: Call): Vector {
  const [test, yes, no] = [call.numbers(0), toCells(call.vector(1)), toCells(call.vector(2))];
  const cells = Array.from(test, (truth, row) => {
    const chosen = truth ? yes : no;
    return Number.isNaN(truth) ? null : chosen[row % chosen.length];
  });
  return columnToVector({ name: call.text, values: cells });
}

function concatenate(call: Call): Vector {
  const vectors = places(call.count).map((place) => call.vector(place));
  if (vectors.some(({ values }) => values.length > formulaLimits.columns)) {
    throw call.fail('c() takes constants, not columns. Join terms with "+".');
  }
  const cells = vectors.flatMap(toCells);
  const hasText = vectors.some(({ kind }) => kind === "factor");
  return hasText ? cellsToFactor(call.text, cells) : columnToVector({ name: call.text, values: cells });
}

function asNumbers(call: Call): Float64Array {
  const { kind, values } = call.vector(0);
  return kind === "factor" ? values.map((code) => code + 1) : values;
}

const TABLE: Record<string, FormulaFunction> = {
  I: unary((call) => call.value(0)),
  offset: unary((call) => numeric(call.numbers(0))),
  abs: each(Math.abs),
  ceiling: each(Math.ceil),
  cos: each(Math.cos),
  exp: each(Math.exp),
  floor: each(Math.floor),
  log10: each(Math.log10),
  log1p: each(Math.log1p),
  log2: each(Math.log2),
  round: each(roundHalfToEven),
  sin: each(Math.sin),
  sqrt: each(Math.sqrt),
  log: {
    parameters: ["x", "base"],
    apply(call) {
      const unit = Math.log(call.scalar(1, Math.E));
      return numeric(call.numbers(0).map((x) => Math.log(x) / unit));
    },
  },
  pmax: pairwise(Math.max),
  pmin: pairwise(Math.min),
  max: summary((values) => values.reduce((a, b) => Math.max(a, b), -Infinity)),
  min: summary((values) => values.reduce((a, b) => Math.min(a, b), Infinity)),
  mean: summary(mean),
  median: summary(median),
  sd: summary(spread),
  scale: { parameters: ["x", "center", "scale"], apply: scale },
  poly: { parameters: ["x", "degree", "raw"], apply: poly },
  factor: { parameters: ["x", "levels", "ordered"], apply: (call) => factor(call, false) },
  ordered: { parameters: ["x", "levels"], apply: (call) => factor(call, true) },
  "as.factor": unary((call) => factor(call, false)),
  "as.ordered": unary((call) => factor(call, true)),
  relevel: { parameters: ["x", "ref"], apply: relevel },
  "as.numeric": unary((call) => numeric(asNumbers(call))),
  "as.integer": unary((call) => numeric(asNumbers(call).map(Math.trunc))),
  "is.na": unary((call) => ({ kind: "logical", values: call.vector(0).values.map((x) => Number(Number.isNaN(x))) })),
  ifelse: { parameters: ["test", "yes", "no"], apply: ifelse },
  c: { apply: concatenate },
  cbind: { apply: (call) => ({ kind: "bundle", columns: places(call.count).map((place) => call.numbers(place)) }) },
};

export const FUNCTIONS: ReadonlyMap<string, FormulaFunction> = new Map(Object.entries(TABLE));
