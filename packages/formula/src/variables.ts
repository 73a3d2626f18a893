import { parseFormula } from "./parse.js";
import { isConstant } from "./scope.js";
import { namesIn } from "./syntax.js";

/** The columns that a formula names, each once, left to right. `.` and R's constants, such as `pi`, are not among them. */
export function formulaVariables(text: string): string[] {
  const { response, parts } = parseFormula(text);
  const names = [...(response ? [response] : []), ...parts].flatMap((part) => namesIn(part)).map(({ name }) => name);
  return [...new Set(names)].filter((name) => name !== "." && !isConstant(name));
}
