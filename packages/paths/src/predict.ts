import { listCells, parseOptions, type Table, ThetakitError, toResponses } from "@thetakit/core";
import { itemProbabilities } from "@thetakit/items";
import { type Fit, type PredictOptions, predictOptionSchema } from "@thetakit/posterior";
import { type FittedCurves, predictByCurves } from "@thetakit/traits";
import { curvesOfVotes } from "./curves.js";
import type { PathData } from "./prepare.js";
import { visitDraws, type VoteLikelihood } from "./votes.js";

/**
 * The posterior mean probability of a yes, one row per cell within a person's span: `person`, `item`, any `period`,
 * `observed`, `probability`.
 */
export function predictVotes(fit: Fit<PathData>, likelihood: VoteLikelihood, options?: PredictOptions): Table {
  const settings = parseOptions(predictOptionSchema, options);
  const { columns } = predictByCurves(curvesOfVotes(fit, likelihood), settings, { columns: "yes" });
  const { responses, periods } = fit.data;
  if (!periods) return { columns };
  const periodOf = new Map<unknown, number>(responses.items.map((label, item) => [label, periods[item]]));
  const values = Float64Array.from(columns[1].values as string[], (label) => periodOf.get(label) ?? NaN);
  return { columns: columns.toSpliced(2, 0, { name: "period", values }) };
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
export function predictYesByDraw(fit: Fit, curves: FittedCurves, options?: PredictOptions): Float64Array[] {
  const { maxDraws = Infinity, cells: which } = parseOptions(predictOptionSchema, options);
  const responses = toResponses(curves.responses);
  const width = responses.items.length;
  const cells = listCells(responses, which).filter(
    (cell) => curves.isPlaced?.(Math.floor(cell / width), cell % width) ?? true,
  );
  const chances = new Float64Array(2);
  const result: Float64Array[] = [];
  visitDraws(fit, ["position", ...curves.itemParameters], maxDraws, (values, _, count) => {
    checkDrawTables(count, responses.values.length);
    const items = responses.items.map((_label, item) => curves.item(values, item));
    const table = new Float64Array(responses.values.length).fill(NaN);
    for (const cell of cells) {
      const trait = curves.trait?.(values, Math.floor(cell / width), cell % width) ?? NaN;
      table[cell] = itemProbabilities(items[cell % width], trait, chances)[1];
    }
    result.push(table);
  });
  return result;
}

/** The same from a likelihood of votes. */
export function predictVoteDraws(
  fit: Fit<PathData>,
  likelihood: VoteLikelihood,
  options?: PredictOptions,
): Float64Array[] {
  return predictYesByDraw(fit, curvesOfVotes(fit, likelihood), options);
}
