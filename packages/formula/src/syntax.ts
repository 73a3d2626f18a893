// The tree that the parser builds, its text as R would print it, and errors that point into the source.
import { ThetakitError, type ErrorCode } from "@thetakit/core";

export interface Argument {
  name?: string;
  value: Expression;
}

/** `at` is the node's place in the source, from 0. */
export type Expression = { at: number } & (
  | { kind: "name"; name: string }
  | { kind: "number"; value: number }
  | { kind: "logical"; value: boolean }
  | { kind: "text"; value: string }
  | { kind: "brackets"; inner: Expression }
  | { kind: "unary"; operator: string; operand: Expression }
  | { kind: "binary"; operator: string; left: Expression; right: Expression }
  | { kind: "call"; name: string; given: Argument[] }
);

export type Node<Kind extends Expression["kind"]> = Extract<Expression, { kind: Kind }>;

const SHOWN_EACH_SIDE = 40;

/** An error that quotes the source with a caret under the place. */
export function errorAt(
  source: string,
  at: number,
  problem: string,
  code: ErrorCode = "invalid-formula",
): ThetakitError {
  const from = Math.max(0, at - SHOWN_EACH_SIDE);
  const before = (from > 0 ? "..." : "") + source.slice(from, at);
  const after = source.slice(at, at + SHOWN_EACH_SIDE) + (source.length > at + SHOWN_EACH_SIDE ? "..." : "");
  const line = (before + after).replace(/\p{Cc}/gu, " ");
  return new ThetakitError(code, `At character ${at + 1}: ${problem}\n  ${line}\n  ${" ".repeat(before.length)}^`);
}

/** As R writes a number in a name: 15 digits, and an exponent where that is shorter. */
export function numberText(value: number): string {
  if (!Number.isFinite(value)) return String(value);
  const rounded = Number(value.toPrecision(15));
  const scientific = rounded.toExponential().replace(/e([+-])(\d)$/, "e$10$2");
  return scientific.length < String(rounded).length ? scientific : String(rounded);
}

const PLAIN_NAME = /^(?:\p{L}|\.(?!\d))[\p{L}\p{M}\p{N}._]*$/u;
const UNSPACED = new Set(["^", ":", "/", "%%", "%/%"]);

export function quoteName(name: string): string {
  return PLAIN_NAME.test(name) && name !== "TRUE" && name !== "FALSE" ? name : `\`${name.replace(/[`\\]/g, "\\$&")}\``;
}

/** The text by which R names a term, whatever spacing the user typed. */
export function expressionText(node: Expression): string {
  switch (node.kind) {
    case "name":
      return quoteName(node.name);
    case "number":
      return numberText(node.value);
    case "logical":
      return node.value ? "TRUE" : "FALSE";
    case "text":
      return `"${node.value.replace(/["\\]/g, "\\$&")}"`;
    case "brackets":
      return `(${expressionText(node.inner)})`;
    case "unary":
      return node.operator + expressionText(node.operand);
    case "binary": {
      const gap = UNSPACED.has(node.operator) ? "" : " ";
      return expressionText(node.left) + gap + node.operator + gap + expressionText(node.right);
    }
    case "call": {
      const given = node.given.map(({ name, value }) => (name ? `${quoteName(name)} = ` : "") + expressionText(value));
      return `${quoteName(node.name)}(${given.join(", ")})`;
    }
  }
}

/** Every name that an expression reads, left to right. */
export function namesIn(node: Expression, found: Node<"name">[] = []): Node<"name">[] {
  if (node.kind === "name") found.push(node);
  else if (node.kind === "brackets") namesIn(node.inner, found);
  else if (node.kind === "unary") namesIn(node.operand, found);
  else if (node.kind === "binary") namesIn(node.right, namesIn(node.left, found));
  else if (node.kind === "call") for (const { value } of node.given) namesIn(value, found);
  return found;
}
