import {
  cellColumns,
  cellsOption,
  describeValue,
  type GivenOptions,
  listCells,
  option,
  parseOptions,
  type ResponsesInput,
  type Table,
  ThetakitError,
} from "@thetakit/core";
import { type GgumFit, itemsOf } from "./design.js";
import { alignResponses, ggumItems, type GgumSource, lowestCodeOf, parameterSets } from "./items.js";
import { logProbabilities, logProbability } from "./likelihood.js";
import { MOST_CATEGORIES } from "./options.js";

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
  const { people, values } = alignResponses(responses, items, lowestCodeOf(source));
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

export const predictOptions = {
  cells: cellsOption,
  maxDraws: option.integer("The most draws to average over.", { min: 1, default: 200 }),
};
export type GgumPredictOptions = GivenOptions<typeof predictOptions>;

/**
 * One row per cell: `person`, `item`, `observed`, `expected` and `probability[CODE]`. A sampled fit
 * gives means over its draws; a maximum, the values at its estimates.
 */
export function predictGgum(fit: GgumFit, options?: GgumPredictOptions): Table {
  const { cells: which, maxDraws } = parseOptions(predictOptions, options);
  const sets = parameterSets(fit, maxDraws, true);
  const { responses, categories, lowestCode } = fit.data;
  const cells = listCells(responses, which);
  const width = responses.items.length;
  const widest = categories.reduce((most, count) => Math.max(most, count), 0);
  const chances = Array.from({ length: widest }, () => new Float64Array(cells.length));
  const logs = new Float64Array(widest);
  for (const set of sets) {
    const items = itemsOf(fit.data, set);
    for (let row = 0; row < cells.length; row++) {
      const item = cells[row] % width;
      logProbabilities(items[item], set.position[Math.floor(cells[row] / width)], logs);
      for (let category = 0; category < categories[item]; category++) {
        chances[category][row] += Math.exp(logs[category]) / sets.length;
      }
    }
  }
  const expected = Float64Array.from(cells, (_, row) =>
    chances.reduce((sum, column, category) => sum + category * column[row], lowestCode),
  );
  return {
    columns: [
      ...cellColumns({ ...responses, values: responses.values.map((category) => category + lowestCode) }, cells),
      { name: "expected", values: expected },
      ...chances.map((column, category) => ({ name: `probability[${category + lowestCode}]`, values: column })),
    ],
  };
}
