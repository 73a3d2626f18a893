// What follows from a model's probability of one vote: its pointwise log-likelihood, simulation and predictions.
import {
  cellColumns,
  cellsOption,
  type GivenOptions,
  listCells,
  option,
  parseOptions,
  type Table,
  ThetakitError,
} from "@thetakit/core";
import type { Random } from "@thetakit/distributions";
import {
  chooseDraws,
  createValues,
  type Draws,
  type Fit,
  getParameter,
  readDraw,
  type Values,
} from "@thetakit/posterior";
import type { PathData } from "./prepare.js";
import { findPosition } from "./spans.js";

/** A model's likelihood, in float64. */
export interface VoteLikelihood {
  /** The parameters that it reads, beside `position`. */
  parameters: readonly string[];
  /** Makes, for one draw, the log probability of a yes or a no on an item by someone at a position. */
  forDraw(values: Values): (item: number, position: number, yes: boolean) => number;
}

/** The log-likelihood of one person's observed votes, by item. */
export function pointwiseVotes(
  { responses, paths }: PathData,
  likelihood: VoteLikelihood,
): (values: Values, person: number, row: Float64Array) => void {
  return (values, person, row) => {
    const logProbability = likelihood.forDraw(values);
    const { position } = values;
    const offset = paths.starts[person] - paths.positionPeriods[paths.starts[person]];
    for (let item = 0, cell = person * row.length; item < row.length; item++, cell++) {
      const vote = responses.values[cell];
      if (!Number.isNaN(vote)) row[item] = logProbability(item, position[offset + paths.itemPeriods[item]], vote === 1);
    }
  };
}

/** New votes in the same cells. */
export function drawVotes(
  data: PathData,
  likelihood: VoteLikelihood,
  values: Values,
  random: Random,
): PathData["responses"] {
  const { responses, paths } = data;
  const logProbability = likelihood.forDraw(values);
  const votes = responses.values.map((vote, cell) => {
    if (Number.isNaN(vote)) return NaN;
    const item = cell % responses.items.length;
    const place = findPosition(paths, Math.floor(cell / responses.items.length), paths.itemPeriods[item]);
    return logProbability(item, values.position[place], true) > -random.exponential() ? 1 : 0;
  });
  return { ...responses, values: votes };
}

function drawsOf(fit: Fit): Draws {
  if (fit.draws) return fit.draws;
  throw new ThetakitError("invalid-option", "The fit has no draws. Give the result of a fit by chains.");
}

/** Visits at most `most` evenly spaced draws of the named parameters, in one reused buffer. Returns their number. */
export function visitDraws(
  fit: Fit,
  names: readonly string[],
  most: number,
  visit: (values: Values, index: number, count: number) => void,
): number {
  const draws = drawsOf(fit);
  const values = createValues(Object.fromEntries(names.map((name) => [name, getParameter(draws, name)])));
  const chosen = chooseDraws(draws, most);
  chosen.forEach((draw, index) => {
    visit(readDraw(draws, draw, values), index, chosen.length);
  });
  return chosen.length;
}

export const predictOptions = {
  cells: cellsOption,
  maxDraws: option.integer("Use at most so many draws, evenly spaced. A mean takes 400 by default.", { min: 1 }),
};

export type PredictOptions = GivenOptions<typeof predictOptions>;

/** Cells outside a person's span are never predicted, as there is no position for them. */
function chooseCells(
  { responses, paths }: PathData,
  which: Parameters<typeof listCells>[1],
): { cells: number[]; places: number[] } {
  const [cells, places]: number[][] = [[], []];
  const width = responses.items.length;
  for (const cell of listCells(responses, which)) {
    const place = findPosition(paths, Math.floor(cell / width), paths.itemPeriods[cell % width]);
    if (place < 0) continue;
    cells.push(cell);
    places.push(place);
  }
  return { cells, places };
}

/** The posterior mean probability of a yes, one row per cell: `person`, `item`, any `period`, `observed`, `probability`. */
export function predictVotes(fit: Fit<PathData>, likelihood: VoteLikelihood, options?: PredictOptions): Table {
  const { maxDraws = 400, cells: which } = parseOptions(predictOptions, options);
  const { responses, periods } = fit.data;
  const width = responses.items.length;
  const { cells, places } = chooseCells(fit.data, which);
  const sums = new Float64Array(cells.length);
  const count = visitDraws(fit, ["position", ...likelihood.parameters], maxDraws, (values) => {
    const logProbability = likelihood.forDraw(values);
    const { position } = values;
    for (let row = 0; row < sums.length; row++) {
      sums[row] += Math.exp(logProbability(cells[row] % width, position[places[row]], true));
    }
  });
  const [person, item, observed] = cellColumns(responses, cells);
  return {
    columns: [
      person,
      item,
      ...(periods ? [{ name: "period", values: Float64Array.from(cells, (cell) => periods[cell % width]) }] : []),
      observed,
      { name: "probability", values: sums.map((sum) => sum / count) },
    ],
  };
}

const MOST_PROBABILITIES = 2 ** 28;

/** The probability of a yes under each draw, as `[draw][person * items + item]`. NaN marks a cell left out. */
export function voteProbabilities(
  fit: Fit<PathData>,
  likelihood: VoteLikelihood,
  options?: PredictOptions,
): Float64Array[] {
  const { maxDraws = Infinity, cells: which } = parseOptions(predictOptions, options);
  const { items, values: votes } = fit.data.responses;
  const { cells, places } = chooseCells(fit.data, which);
  const result: Float64Array[] = [];
  visitDraws(fit, ["position", ...likelihood.parameters], maxDraws, (values, _, count) => {
    if (count * votes.length > MOST_PROBABILITIES) {
      throw new ThetakitError(
        "limit-exceeded",
        `${count} draws of ${votes.length} probabilities need over 2 GB. Lower "maxDraws", or predict their means.`,
      );
    }
    const logProbability = likelihood.forDraw(values);
    const table = new Float64Array(votes.length).fill(NaN);
    cells.forEach((cell, row) => {
      table[cell] = Math.exp(logProbability(cell % items.length, values.position[places[row]], true));
    });
    result.push(table);
  });
  return result;
}
