import { formulaLimits } from "./limits.js";
import { errorAt } from "./syntax.js";

export interface Token {
  kind: "name" | "quoted-name" | "number" | "text" | "symbol" | "end";
  text: string;
  at: number;
}

const SPACE = /\s*/y;
const PATTERNS = [
  ["number", /(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?L?/y],
  ["name", /[\p{L}.][\p{L}\p{M}\p{N}._]*/uy],
  ["symbol", /%in%|%%|%\/%|\*\*|[<>=!]=|[-+*/:^~|&!<>=(),]/y],
] as const;

function matchAt(pattern: RegExp, source: string, at: number): string {
  pattern.lastIndex = at;
  return pattern.exec(source)?.[0] ?? "";
}

function readQuoted(source: string, at: number): [Token, number] {
  const quote = source[at];
  let text = "";
  for (let place = at + 1; place < source.length; place++) {
    if (source[place] === quote) return [{ kind: quote === "`" ? "quoted-name" : "text", text, at }, place + 1];
    if (source[place] === "\\") place++;
    text += source.charAt(place);
  }
  throw errorAt(source, at, `this ${quote} is never closed. Add another at the end of the name or text.`);
}

/** The token at `at` and the place after it. */
function readToken(source: string, at: number): [Token, number] {
  if ("`\"'".includes(source[at])) return readQuoted(source, at);
  for (const [kind, pattern] of PATTERNS) {
    const text = matchAt(pattern, source, at);
    if (text) return [{ kind, text: text === "**" ? "^" : text, at }, at + text.length];
  }
  const character = JSON.stringify(String.fromCodePoint(source.codePointAt(at) ?? 0));
  throw errorAt(source, at, `${character} has no meaning here. Put a column name that contains it in backticks.`);
}

/** The tokens of a formula or expression, closed by one of kind `end`. */
export function tokenize(source: string): Token[] {
  const tooLong = (at: number, limit: string): Error =>
    errorAt(source, at, `the text passes the limit of ${limit}. Write "." for all columns.`, "limit-exceeded");
  if (source.length > formulaLimits.length) throw tooLong(formulaLimits.length, `${formulaLimits.length} characters`);
  const tokens: Token[] = [];
  let at = matchAt(SPACE, source, 0).length;
  while (at < source.length) {
    if (tokens.length === formulaLimits.tokens) throw tooLong(at, `${formulaLimits.tokens} names and operators`);
    const [token, next] = readToken(source, at);
    tokens.push(token);
    at = next + matchAt(SPACE, source, next).length;
  }
  tokens.push({ kind: "end", text: "", at: source.length });
  return tokens;
}
