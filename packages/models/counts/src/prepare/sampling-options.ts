import { option, type ParsedOptions } from "@thetakit/core";
import { formulaOptionSchema } from "@thetakit/formula";

const isClusters = (value: unknown): boolean =>
  typeof value === "string" ||
  (Array.isArray(value) && value.every((cell) => cell === null || ["string", "number"].includes(typeof cell)));

/** How the rows were sampled, and so what their standard errors must allow for. */
export const samplingOptions = {
  /** Without `weightType`, whole numbers may be read as frequencies. A warning then says which reading was taken. */
  weights: {
    ...formulaOptionSchema.weights,
    description: 'Sampling weights: a column or an expression. For whole numbers, see "weightType"',
  },
  weightType: option.choice(
    'What "weights" are (default: sampling, but frequency for whole numbers that could be counts of cases)',
    ["sampling", "frequency"],
  ),
  frequencies: {
    ...formulaOptionSchema.weights,
    description: "How many cases each row stands for: a column or an expression",
  },
  clusters: option.custom<string | ArrayLike<string | number | null>>(
    "The column of the groups within which rows may be dependent, for clustered standard errors",
    { flag: "text", expects: "a column name, or a list with one label for each row", accepts: isClusters },
  ),
  robust: option.boolean("Sandwich standard errors (default: only with sampling weights or clusters)"),
  correction: option.choice("The small-sample correction of robust errors (default: hc0)", ["hc0", "hc1", "hc3"]),
};

export type SamplingOptions = ParsedOptions<typeof samplingOptions>;
