// What follows from a model's probability of one vote: its pointwise log-likelihood and simulation.
import { redrawResponses, ThetakitError } from "@thetakit/core";
import type { Random } from "@thetakit/distributions";
import { createValues, type Draws, type Fit, getParameter, spacedDraws, type Values } from "@thetakit/posterior";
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
  return redrawResponses(responses, (person, item) => {
    const place = findPosition(paths, person, paths.itemPeriods[item]);
    return logProbability(item, values.position[place], true) > -random.exponential() ? 1 : 0;
  });
}

export function drawsOf(fit: Fit): Draws {
  if (fit.draws) return fit.draws;
  throw new ThetakitError("unsupported", "The fit has no draws. Give the result of a fit by chains.");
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
  const sets = spacedDraws(draws, most, values);
  for (let set = 0; set < sets.count; set++) visit(sets.read(set), set, sets.count);
  return sets.count;
}
