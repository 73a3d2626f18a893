// A precedence-climbing parser for the part of R's grammar that formulas use.
import { describeValue } from "@thetakit/core";
import { formulaLimits } from "./limits.js";
import { errorAt, type Argument, type Expression } from "./syntax.js";
import { tokenize, type Token } from "./tokens.js";

/** From the loosest to the tightest. `not` and `sign` hold the places of the unary operators. */
const RANKS = ["|", "&", "not", "== != < > <= >=", "+ -", "* /", "%in% %% %/%", ":", "sign", "^"];
const RANK = new Map(RANKS.flatMap((group, rank) => group.split(" ").map((operator) => [operator, rank] as const)));
const ABOVE_BAR = 1;

class Parser {
  private readonly tokens: Token[];
  private place = 0;
  private depth = 0;

  constructor(private readonly source: string) {
    this.tokens = tokenize(source);
  }

  take(symbol: string): boolean {
    const found = this.isSymbol(symbol);
    if (found) this.place++;
    return found;
  }

  unexpected(wanted: string): Error {
    const { kind, text, at } = this.tokens[this.place];
    const followsName = kind === "name" && this.tokens[Math.max(0, this.place - 1)].kind === "name";
    const hint = followsName ? " Put a column name that has spaces in backticks." : "";
    const found = kind === "end" ? "the end" : describeValue(text);
    return errorAt(this.source, at, `expected ${wanted} but found ${found}.${hint}`);
  }

  finish(): void {
    if (this.tokens[this.place].kind !== "end") throw this.unexpected('an operator such as "+", or the end,');
  }

  /** An expression whose operators all have at least this rank. */
  expression(lowest = 0): Expression {
    if (++this.depth > formulaLimits.nesting) {
      const problem = `nesting passes the limit of ${formulaLimits.nesting} levels. Remove some brackets.`;
      throw errorAt(this.source, this.tokens[this.place].at, problem, "limit-exceeded");
    }
    let left = this.operand();
    while (true) {
      const { kind, text: operator, at } = this.tokens[this.place];
      const rank = kind === "symbol" ? RANK.get(operator) : undefined;
      if (rank === undefined || rank < lowest) break;
      this.place++;
      left = { kind: "binary", operator, left, right: this.expression(operator === "^" ? rank : rank + 1), at };
    }
    this.depth--;
    return left;
  }

  private isSymbol(symbol: string, ahead = 0): boolean {
    const token = this.tokens.at(this.place + ahead);
    return token?.kind === "symbol" && token.text === symbol;
  }

  private operand(): Expression {
    const { kind, text, at } = this.tokens[this.place];
    if (this.take("(")) {
      const inner = this.expression();
      this.close(at);
      return { kind: "brackets", inner, at };
    }
    if (this.take("-") || this.take("+") || this.take("!")) {
      return { kind: "unary", operator: text, operand: this.expression(RANK.get(text === "!" ? "not" : "sign")), at };
    }
    if (kind === "symbol" || kind === "end") throw this.unexpected('a column name, a number or "("');
    this.place++;
    if (kind === "number") return { kind, value: Number.parseFloat(text), at };
    if (kind === "text") return { kind, value: text, at };
    if (kind === "name" && (text === "TRUE" || text === "FALSE"))
      return { kind: "logical", value: text === "TRUE", at };
    if (this.isSymbol("(")) return { kind: "call", name: text, given: this.argumentList(), at };
    return { kind: "name", name: text, at };
  }

  private argumentList(): Argument[] {
    const opened = this.tokens[this.place++].at;
    const given: Argument[] = [];
    if (this.take(")")) return given;
    do {
      const { kind, text: name } = this.tokens[this.place];
      const isNamed = kind === "name" && this.isSymbol("=", 1);
      if (isNamed) this.place += 2;
      given.push({ ...(isNamed && { name }), value: this.expression() });
    } while (this.take(","));
    this.close(opened);
    return given;
  }

  private close(opened: number): void {
    if (!this.take(")")) throw this.unexpected(`")" to close the bracket at character ${opened + 1}`);
  }
}

export interface Formula {
  source: string;
  response?: Expression;
  /** The right side, split at its bars. */
  parts: Expression[];
}

/** Reads `response ~ terms | terms`. */
export function parseFormula(source: string): Formula {
  const parser = new Parser(source);
  let response: Expression | undefined;
  if (!parser.take("~")) {
    response = parser.expression(ABOVE_BAR);
    if (!parser.take("~")) throw parser.unexpected('"~", as in "y ~ x",');
  }
  const parts: Expression[] = [];
  do parts.push(parser.expression(ABOVE_BAR));
  while (parser.take("|"));
  parser.finish();
  return { source, response, parts };
}

/** Reads arithmetic or a condition, such as `log(exposure)` or `age > 18`. */
export function parseExpression(source: string): Expression {
  const parser = new Parser(source);
  const expression = parser.expression();
  parser.finish();
  return expression;
}
