import {
  describeValue,
  type GivenOptions,
  option,
  parseOptions,
  type ResponsesInput,
  ThetakitError,
} from "@thetakit/core";
import { alignResponses, ggumItems, type GgumSource } from "./items.js";
import { logProbabilities, logProbability } from "../likelihood.js";
import { MOST_CATEGORIES } from "../options.js";

const probabilityOptions = { log: option.boolean("Give logarithms, which never underflow.", { default: false }) };
export type GgumProbabilityOptions = GivenOptions<typeof probabilityOptions>;

function checkPositions(positions: ArrayLike<number>): number[] {
  const list =
    Array.isArray(positions) || ArrayBuffer.isView(positions) ? Array.from(positions as ArrayLike<number>) : [NaN];
  if (list.every(Number.isFinite)) return list;
  throw new ThetakitError(
    "invalid-data",
    `Found ${describeValue(positions)} as "positions". Give a list of finite numbers.`,
  );
}

/** The probability of every category, as `[position][item][category]`. */
export function ggumProbabilities(
  source: GgumSource,
  positions: ArrayLike<number>,
  options?: GgumProbabilityOptions,
): number[][][] {
  const { log } = parseOptions(probabilityOptions, options);
  const items = ggumItems(source);
  const logs = new Float64Array(MOST_CATEGORIES);
  return checkPositions(positions).map((position) =>
    items.map((item) => {
      logProbabilities(item, position, logs);
      return Array.from(logs.subarray(0, item.thresholds.length + 1), (value) => (log ? value : Math.exp(value)));
    }),
  );
}

/** The probability of each given response, as `[person][item]`, with null where it is missing. */
export function ggumResponseProbabilities(
  source: GgumSource,
  positions: ArrayLike<number>,
  responses: ResponsesInput,
  options?: GgumProbabilityOptions,
): (number | null)[][] {
  const { log } = parseOptions(probabilityOptions, options);
  const items = ggumItems(source);
  const list = checkPositions(positions);
  const { people, values } = alignResponses(responses, source, items);
  if (list.length !== people.length) {
    throw new ThetakitError(
      "invalid-data",
      `"positions" has ${list.length} values for ${people.length} people. Give one per person.`,
    );
  }
  return list.map((position, person) =>
    items.map((item, index) => {
      const response = values[person * items.length + index];
      if (Number.isNaN(response)) return null;
      const value = logProbability(item, position, response);
      return log ? value : Math.exp(value);
    }),
  );
}
