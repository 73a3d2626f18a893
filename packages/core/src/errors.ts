/** The kinds of failure. Codes are stable; the wording of messages is not. */
export type ErrorCode =
  | "invalid-option"
  | "invalid-data"
  | "invalid-file"
  | "invalid-formula"
  | "unknown-label"
  | "limit-exceeded"
  | "numerical-failure"
  | "unsupported"
  | "aborted"
  | "file-system"
  | "connection";

/** The one error that thetakit throws. Its message says what was found, where, and what to do. */
export class ThetakitError extends Error {
  override readonly name = "ThetakitError";
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }

  /** Packages are versioned apart, so a program can hold several copies of this class. */
  static override [Symbol.hasInstance](value: unknown): value is ThetakitError {
    return value instanceof Error && value.name === "ThetakitError";
  }
}

/** Something that did not stop the work but that the user should read. */
export interface Warning {
  /** Stable, in kebab case, such as `not-converged`. */
  code: string;
  message: string;
}

/** People, items or rows that were left out, and why. */
export interface Dropped {
  unit: "person" | "item" | "row";
  reason: string;
  labels: string[];
}

/** Quotes the first few of a list for a message: `"a", "b" and 7 more`. */
export function quoteList(values: readonly (string | number)[], most = 5): string {
  const shown = values.slice(0, most).map((value) => JSON.stringify(value));
  return shown.join(", ") + (values.length > most ? ` and ${values.length - most} more` : "");
}

/** A short rendering of any value for a message. */
export function describeValue(value: unknown): string {
  let text: string;
  if (typeof value === "string") text = JSON.stringify(value);
  else if (ArrayBuffer.isView(value) || Array.isArray(value)) {
    const list = value as ArrayLike<unknown>;
    const isShortAndFlat = list.length <= 6 && Array.from(list).every((entry) => typeof entry !== "object");
    text = isShortAndFlat ? `[${Array.from(list, describeValue).join(", ")}]` : `a list of ${list.length}`;
  } else if (typeof value === "object" && value !== null) {
    const keys = Object.keys(value);
    text = keys.length > 0 ? `an object with ${quoteList(keys)}` : "an object with no fields";
  } else text = String(value);
  return text.length > 80 ? `${text.slice(0, 77)}...` : text;
}

type OptionValue = string | number | boolean | readonly (string | number)[];

/** Options that a message advises, as code: `{ omit: ["age"] }`. The command line shows them as flags, ready to paste. */
export function quoteOptions(options: Readonly<Record<string, OptionValue>>): string {
  const entries = Object.entries(options).map(([name, value]) => `${name}: ${JSON.stringify(value)}`);
  return `{ ${entries.join(", ")} }`;
}
