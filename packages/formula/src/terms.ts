// The algebra of Wilkinson and Rogers (1973): from one side of a formula to its list of terms.
import { formulaLimits } from "./limits.js";
import { errorAt, expressionText, type Expression, type Node } from "./syntax.js";

export interface Terms {
  intercept: boolean;
  /** In order of first appearance. */
  variables: Expression[];
  /** Each term's variables, by their places in `variables`. Main effects come first, then pairs, and so on. */
  terms: number[][];
  offsets: Expression[];
}

/** A term is a set of variables, one bit for each. A `Set` keeps the order of writing. */
type TermSet = Set<bigint>;

const joinAll = (terms: TermSet): TermSet => new Set([[...terms].reduce((all, term) => all | term, 0n)]);

class Expansion {
  intercept = true;
  readonly variables: Expression[] = [];
  readonly offsets = new Map<string, Expression>();
  private readonly bits = new Map<string, bigint>();
  private formed = 0;

  constructor(
    private readonly source: string,
    private readonly otherColumns: readonly string[],
  ) {}

  /** `sign` is 1 where terms are added, -1 where they are removed, and 0 inside a product. */
  expand(node: Expression, sign: number): TermSet {
    if (node.kind === "brackets") return this.expand(node.inner, sign);
    if (node.kind === "binary") return this.binary(node, sign);
    if (node.kind === "name" && node.name === ".") {
      const columns = this.otherColumns.map((name) => this.variable({ kind: "name", name, at: node.at }));
      return this.add(new Set(), columns, node);
    }
    if (node.kind === "name" || (node.kind === "call" && node.name !== "offset")) return new Set([this.variable(node)]);
    if (node.kind === "unary" && node.operator === "+") return this.expand(node.operand, sign);

    if (node.kind === "unary" && node.operator === "-") this.expand(node.operand, -sign);
    else if (node.kind === "call") {
      if (sign !== 1) throw errorAt(this.source, node.at, 'an offset can only be added. Join it with "+".');
      this.offsets.set(expressionText(node), node);
    } else if (node.kind === "number" && (node.value === 0 || node.value === 1) && sign !== 0) {
      this.intercept = (node.value === 1) === sign > 0;
    } else {
      const cure = node.kind === "text" ? "Put a column name in backticks, not quotes." : "Put arithmetic in I(...).";
      throw errorAt(this.source, node.at, `this is not a term. ${cure}`);
    }
    return new Set();
  }

  private binary(node: Node<"binary">, sign: number): TermSet {
    const { operator } = node;
    if (operator === "+") return this.add(this.expand(node.left, sign), this.expand(node.right, sign), node);
    if (operator === "-") {
      const kept = this.expand(node.left, sign);
      for (const term of this.expand(node.right, -sign)) kept.delete(term);
      return kept;
    }
    if (operator === "^") return this.power(node);
    if (operator === "|") {
      const problem = 'a "|" in brackets would be a random effect, which is not supported. Use the group as a factor.';
      throw errorAt(this.source, node.at, problem);
    }
    if (![":", "*", "/", "%in%"].includes(operator)) {
      throw errorAt(this.source, node.at, `"${operator}" does not join terms. Put the calculation in I(...).`);
    }
    const [left, right] = [this.expand(node.left, 0), this.expand(node.right, 0)];
    if (left.size === 0 || right.size === 0) {
      throw errorAt(this.source, node.at, `one side of "${operator}" has no terms. Give it one.`);
    }
    if (operator === ":") return this.cross(left, right, node);
    if (operator === "%in%") return this.cross(left, joinAll(right), node);
    if (operator === "/") return this.add(left, this.cross(joinAll(left), right, node), node);
    const products = this.cross(left, right, node);
    return this.add(this.add(left, right, node), products, node);
  }

  private power(node: Node<"binary">): TermSet {
    const { right } = node;
    if (right.kind !== "number" || !Number.isInteger(right.value) || right.value < 1) {
      throw errorAt(this.source, right.at, "a power of terms must be a whole number from 1. Put arithmetic in I(...).");
    }
    const base = this.expand(node.left, 0);
    let terms = base;
    for (let order = 1, before = 0; order < right.value && terms.size > before; order++) {
      before = terms.size;
      terms = this.cross(base, terms, node);
    }
    return terms;
  }

  private variable(node: Expression): bigint {
    const name = expressionText(node);
    const bit = this.bits.get(name) ?? 1n << BigInt(this.variables.push(node) - 1);
    this.bits.set(name, bit);
    if (this.variables.length > formulaLimits.tokens) throw this.tooMany(node, `${formulaLimits.terms} terms`);
    return bit;
  }

  private cross(left: TermSet, right: TermSet, node: Expression): TermSet {
    const products: TermSet = new Set();
    for (const first of left) {
      const withFirst = Array.from(right, (second) => first | second);
      this.add(products, withFirst, node);
    }
    return products;
  }

  private add(terms: TermSet, more: Iterable<bigint>, node: Expression): TermSet {
    for (const term of more) {
      terms.add(term);
      if (terms.size > formulaLimits.terms) throw this.tooMany(node, `${formulaLimits.terms} terms`);
      if (++this.formed > formulaLimits.products) throw this.tooMany(node, `${formulaLimits.products} products`);
    }
    return terms;
  }

  private tooMany(node: Expression, limit: string): Error {
    const problem = `the formula expands past the limit of ${limit}. Use fewer columns or interactions.`;
    return errorAt(this.source, node.at, problem, "limit-exceeded");
  }
}

function placesOfBits(term: bigint): number[] {
  const digits = term.toString(2);
  const places: number[] = [];
  for (let at = digits.indexOf("1"); at >= 0; at = digits.indexOf("1", at + 1)) places.push(digits.length - 1 - at);
  return places.reverse();
}

/** Expands one part of a formula. `otherColumns` are those that "." stands for. */
export function expandTerms(source: string, part: Expression, otherColumns: readonly string[]): Terms {
  const expansion = new Expansion(source, otherColumns);
  const terms = Array.from(expansion.expand(part, 1), placesOfBits).sort((a, b) => a.length - b.length);
  const { intercept, variables, offsets } = expansion;
  return { intercept, variables, terms, offsets: [...offsets.values()] };
}
