// Evaluates the arithmetic inside a formula, a column at a time.
import { describeValue, quoteList } from "@thetakit/core";
import { FUNCTIONS, type Call } from "./functions.js";
import { formulaLimits } from "./limits.js";
import { recall, type Scope } from "./scope.js";
import { errorAt, expressionText, type Expression, type Node } from "./syntax.js";
import { toFactor, toTexts, type Value, type Vector } from "./vector.js";

type Operation = (a: number, b: number) => number;

const ARITHMETIC: Partial<Record<string, Operation>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  // As in R, 1 to any power is 1, even to a blank one.
  "^": (a, b) => (b === 2 || a === 1 ? a * a : a ** b),
  "%%": (a, b) => a - b * Math.floor(a / b),
  "%/%": (a, b) => Math.floor(a / b),
};

const blankUnless =
  (test: (a: number, b: number) => boolean): Operation =>
  (a, b) =>
    Number.isNaN(a) || Number.isNaN(b) ? NaN : Number(test(a, b));

const CONDITIONS: Record<string, Operation> = {
  "==": blankUnless((a, b) => a === b),
  "!=": blankUnless((a, b) => a !== b),
  "<": blankUnless((a, b) => a < b),
  ">": blankUnless((a, b) => a > b),
  "<=": blankUnless((a, b) => a <= b),
  ">=": blankUnless((a, b) => a >= b),
  // One side can settle these although the other is blank.
  "&": (a, b) => (a === 0 || b === 0 ? 0 : Number.isNaN(a + b) ? NaN : 1),
  "|": (a, b) => (a || b ? 1 : Number.isNaN(a + b) ? NaN : 0),
};

/** Evaluates the expressions of one source text on one set of rows. */
export class Evaluator {
  constructor(
    readonly source: string,
    readonly scope: Scope,
  ) {}

  value(node: Expression): Value {
    switch (node.kind) {
      case "name":
        return this.scope.read(this.source, node);
      case "number":
      case "logical":
        return { kind: node.kind, values: Float64Array.of(Number(node.value)) };
      case "text":
        return { kind: "factor", values: Float64Array.of(0), levels: [node.value], ordered: false };
      case "brackets":
        return this.value(node.inner);
      case "unary": {
        const values = this.numbers(node.operand);
        if (node.operator === "!") return { kind: "logical", values: values.map((x) => CONDITIONS["=="](x, 0)) };
        return { kind: "number", values: node.operator === "-" ? values.map((x) => -x) : values };
      }
      case "binary":
        return this.binary(node, this.value(node.left), this.value(node.right));
      case "call":
        return this.call(node);
    }
  }

  numbers(node: Expression, value = this.value(node)): Float64Array {
    const vector = this.vector(node, value);
    if (vector.kind !== "factor") return vector.values;
    const words = vector.levels.filter((level) => Number.isNaN(Number(level)));
    const example = quoteList(words.length > 0 ? words : vector.levels, 3);
    const problem = `${expressionText(node)} must hold numbers here, but is a factor or text such as ${example}.`;
    throw errorAt(this.source, node.at, `${problem} Correct those cells or use another column.`, "invalid-data");
  }

  vector(node: Expression, value = this.value(node)): Vector {
    if (value.kind !== "bundle") return value;
    throw errorAt(this.source, node.at, "this gives several columns where one is needed. Make it a term of its own.");
  }

  /** One value per row, repeating a single one. */
  perRow(node: Expression, values: Float64Array): Float64Array {
    const { rows } = this.scope;
    if (values.length === rows) return values;
    if (values.length === 1) return new Float64Array(rows).fill(values[0]);
    throw errorAt(this.source, node.at, `this gives ${values.length} values for ${rows} rows. Use a column.`);
  }

  private combine(node: Expression, first: Float64Array, second: Float64Array, apply: Operation): Float64Array {
    if (second.length === 1) return first.map((a) => apply(a, second[0]));
    if (first.length === 1) return second.map((b) => apply(first[0], b));
    if (first.length === second.length) return first.map((a, row) => apply(a, second[row]));
    const problem = `the two sides have ${first.length} and ${second.length} values. To test for a set, use %in%.`;
    throw errorAt(this.source, node.at, problem);
  }

  private binary(node: Node<"binary">, leftValue: Value, rightValue: Value): Vector {
    const { operator } = node;
    const [left, right] = [this.vector(node.left, leftValue), this.vector(node.right, rightValue)];
    if (operator === "%in%") {
      const wanted = new Set(toTexts(right));
      return { kind: "logical", values: Float64Array.from(toTexts(left), (text) => Number(wanted.has(text))) };
    }
    const [first, second] = this.sharedCodes(operator, left, right) ?? [
      this.numbers(node.left, left),
      this.numbers(node.right, right),
    ];
    if (operator === ":") return this.sequence(node, first, second);
    const arithmetic = ARITHMETIC[operator];
    const values = this.combine(node, first, second, arithmetic ?? CONDITIONS[operator]);
    return { kind: arithmetic ? "number" : "logical", values };
  }

  /** Factors are compared by label, and ordered ones by rank: both sides are coded against one list of levels. */
  private sharedCodes(operator: string, left: Vector, right: Vector): Float64Array[] | undefined {
    const sides = [left, right];
    const factors = sides.filter((side) => side.kind === "factor");
    let levels: readonly string[] | undefined;
    if (factors.length > 0 && (operator === "==" || operator === "!=")) {
      levels = [...new Set(sides.flatMap((side) => toFactor(this.source, side).levels))];
    } else if (/^[<>]/.test(operator)) levels = factors.find((factor) => factor.ordered)?.levels;
    return levels && sides.map((side) => toFactor(this.source, side, levels).values);
  }

  private sequence(node: Expression, from: Float64Array, to: Float64Array): Vector {
    const length = Math.floor(Math.abs(to[0] - from[0])) + 1;
    if (from.length !== 1 || to.length !== 1 || !(length <= formulaLimits.columns)) {
      const problem = `inside a call, ":" makes a run of at most ${formulaLimits.columns} numbers. For a product use "*".`;
      throw errorAt(this.source, node.at, problem);
    }
    const step = Math.sign(to[0] - from[0]);
    return { kind: "number", values: Float64Array.from({ length }, (_, place) => from[0] + step * place) };
  }

  /** The arguments in the order of `parameters`: named ones first, then the rest into the gaps. */
  private matchArguments(node: Node<"call">, parameters: string[] | undefined): (Expression | undefined)[] {
    if (!parameters) return node.given.map(({ value }) => value);
    const matched = parameters.map((): Expression | undefined => undefined);
    for (const { name, value } of node.given.toSorted((a, b) => Number(!a.name) - Number(!b.name))) {
      const place = name ? parameters.indexOf(name) : matched.indexOf(undefined);
      if (place < 0 || matched[place]) {
        const problem = `${node.name}() has no place for this argument. It takes ${quoteList(parameters)}.`;
        throw errorAt(this.source, value.at, problem);
      }
      matched[place] = value;
    }
    return matched;
  }

  private call(node: Node<"call">): Value {
    const fail = (problem: string): Error => errorAt(this.source, node.at, problem);
    const definition = FUNCTIONS.get(node.name);
    if (!definition) {
      const known = [...FUNCTIONS.keys()].sort().join(", ");
      throw fail(`there is no function ${describeValue(node.name)}. Compute the column first, or use one of ${known}.`);
    }
    const matched = this.matchArguments(node, definition.parameters);
    const argument = (place: number): Expression => {
      const given = matched.at(place);
      if (given) return given;
      throw fail(`${node.name}() lacks its argument "${definition.parameters?.[place] ?? "x"}". Add it.`);
    };
    // Each argument is evaluated once; otherwise nested calls would cost exponential time.
    const values = matched.map((given) => given && this.value(given));
    const text = expressionText(node);
    const { memory } = this.scope;
    const call: Call = {
      text,
      fail,
      count: Math.max(1, matched.length),
      has: (place) => matched.at(place) !== undefined,
      value: (place) => values.at(place) ?? this.value(argument(place)),
      vector: (place) => this.vector(argument(place), call.value(place)),
      numbers: (place) => this.numbers(argument(place), call.value(place)),
      scalar(place, fallback) {
        if (!call.has(place)) return fallback;
        if (call.numbers(place).length === 1) return call.numbers(place)[0];
        throw fail(`argument ${place + 1} of ${node.name}() has several values. Give a single one.`);
      },
      combine: (first, second, apply) => this.combine(node, first, second, apply),
      recall: (learn) => recall(memory.constants, text, learn),
      recallLevels: (learn) => recall(memory.levels, text, learn),
    };
    return definition.apply(call);
  }
}
