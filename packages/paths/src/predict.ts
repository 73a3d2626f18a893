import { cellColumns, listCells, parseOptions, type Table, ThetakitError } from "@thetakit/core";
import { drawsForCells, type Fit, type PredictOptions, predictOptionSchema } from "@thetakit/posterior";
import type { PathData } from "./prepare.js";
import { findPosition } from "./spans.js";
import { visitDraws, type VoteLikelihood } from "./votes.js";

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
  const { maxDraws, cells: which } = parseOptions(predictOptionSchema, options);
  const { responses, periods } = fit.data;
  const width = responses.items.length;
  const { cells, places } = chooseCells(fit.data, which);
  const sums = new Float64Array(cells.length);
  const count = visitDraws(
    fit,
    ["position", ...likelihood.parameters],
    maxDraws ?? drawsForCells(cells.length),
    (values) => {
      const logProbability = likelihood.forDraw(values);
      const { position } = values;
      for (let row = 0; row < sums.length; row++) {
        sums[row] += Math.exp(logProbability(cells[row] % width, position[places[row]], true));
      }
    },
  );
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

/** Refuses to make a table of cells for each of so many draws where memory would not hold them. */
export function checkDrawTables(draws: number, cells: number): void {
  if (draws * cells <= MOST_PROBABILITIES) return;
  throw new ThetakitError(
    "limit-exceeded",
    `${draws} draws of ${cells} probabilities need over 2 GB. Lower "maxDraws", or predict their means.`,
  );
}

/** The probability of a yes under each draw, as `[draw][person * items + item]`. NaN marks a cell left out. */
export function predictVoteDraws(
  fit: Fit<PathData>,
  likelihood: VoteLikelihood,
  options?: PredictOptions,
): Float64Array[] {
  const { maxDraws = Infinity, cells: which } = parseOptions(predictOptionSchema, options);
  const { items, values: votes } = fit.data.responses;
  const { cells, places } = chooseCells(fit.data, which);
  const result: Float64Array[] = [];
  visitDraws(fit, ["position", ...likelihood.parameters], maxDraws, (values, _, count) => {
    checkDrawTables(count, votes.length);
    const logProbability = likelihood.forDraw(values);
    const table = new Float64Array(votes.length).fill(NaN);
    cells.forEach((cell, row) => {
      table[cell] = Math.exp(logProbability(cell % items.length, values.position[places[row]], true));
    });
    result.push(table);
  });
  return result;
}
