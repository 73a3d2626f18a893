import {
  type AnyResponses,
  compressResponses,
  countObserved,
  type GivenOptions,
  parseOptions,
  runSteps,
  type SparseResponses,
  type Steps,
} from "@thetakit/core";
import { scoreOptionSchema, type ScoreRow } from "@thetakit/posterior";
import { estimatorOption, scoreAtEstimates } from "../bank/score.js";
import { countTraits, type FittedCurves, type ItemCurves } from "../fitted-curves.js";
import { Integrator } from "../marginal/integrator.js";
import { sampleScores } from "../sampled-scores.js";
import { createScores, scorePeopleOf, type Scores } from "../scores.js";
import { poseAnswers } from "../sets.js";

export const curveScoreOptions = { ...scoreOptionSchema, estimator: estimatorOption };

export type ScoreOptions = GivenOptions<typeof curveScoreOptions>;

/** What a model may settle beside the user's options. */
export interface ScoreSettings {
  /** For several traits, whose scores are sampled. Default: 0. */
  seed?: number;
  /** For one trait: so many nodes from `reach` SDs below the population's mean to as far above, as other programs use. */
  grid?: { nodes: number; reach: number };
}

/** The first person with each sum over each set of items, and for everyone the place of that one. */
function poolBySum(observed: SparseResponses): { pooled: SparseResponses; places: number[] } {
  const { people, items, starts, columns, answers } = observed;
  const known = new Map<string | number, number>();
  const [labels, cells, ends]: [string[], number[], number[]] = [[], [], [0]];
  const places = people.map((label, person) => {
    const [from, to] = [starts[person], starts[person + 1]];
    let sum = 0;
    for (let cell = from; cell < to; cell++) sum += answers[cell];
    const key = to - from === items.length ? sum : `${sum} ${columns.subarray(from, to).join()}`;
    const place = known.get(key) ?? labels.length;
    if (place < labels.length) return place;
    known.set(key, place);
    labels.push(label);
    for (let cell = from; cell < to; cell++) cells.push(cell);
    ends.push(cells.length);
    return place;
  });
  const pooled = {
    people: labels,
    items,
    starts: Int32Array.from(ends),
    columns: Int32Array.from(cells, (cell) => columns[cell]),
    answers: Float64Array.from(cells, (cell) => answers[cell]),
  };
  return { pooled, places };
}

function* integrateScores(
  curves: ItemCurves,
  observed: SparseResponses,
  { level, maxDraws, grid }: { level: number; maxDraws: number } & ScoreSettings,
): Steps<Scores> {
  const { pooled, places } = curves.isSumSufficient ? poolBySum(observed) : { pooled: observed };
  const { integrand, sets, data } = poseAnswers(curves, pooled, maxDraws);
  // A grid's own reach is to the edge of its last cell, half a spacing past the node.
  const fixed = grid && {
    nodes: grid.nodes,
    reach: (grid.reach * integrand.abilitySd.values[0] * grid.nodes) / (grid.nodes - 1),
    centre: integrand.abilityMean,
  };
  const scores = yield* scorePeopleOf(integrand, data, sets, level, new Integrator(integrand, data), fixed);
  return places ? createScores((name) => Float64Array.from(places, (place) => scores[name][place])) : scores;
}

/** For a method that keeps no draws of people with one trait: their posterior means, SDs and 95% intervals. */
export function summarizeTraits(curves: ItemCurves, maxDraws: number): Steps<Scores> {
  return integrateScores(curves, compressResponses(curves.responses), { level: 0.95, maxDraws });
}

/**
 * Places new people on a fit's scale, allowing for the uncertainty of its items, which their answers do not update.
 * Traits are integrated on a grid, but sampled where an item depends on several. The rows go parameter by parameter.
 */
export function scoreByCurves(
  curves: FittedCurves,
  newData: AnyResponses,
  options?: ScoreOptions,
  { seed = 0, grid }: ScoreSettings = {},
): ScoreRow[] {
  const settings = { ...parseOptions(curveScoreOptions, options), seed, grid };
  const observed = curves.read(newData);
  if (settings.estimator !== "eap") return scoreAtEstimates(curves, observed, settings);
  const size = countTraits(curves);
  const scores =
    size > 1 && curves.trait
      ? sampleScores(curves, observed, settings)
      : runSteps(integrateScores(curves, observed, settings));
  const { byPerson } = countObserved(observed);
  const rows: ScoreRow[] = [];
  let first = 0;
  for (const { name, dims } of curves.personParameters) {
    observed.people.forEach((label, person) => {
      for (let dim = 0, at = person * size + first; dim < (dims ?? 1); dim++, at++) {
        rows.push({
          parameter: name,
          label,
          index: dims === undefined ? null : dim + 1,
          answers: byPerson[person],
          estimate: scores.estimate[at],
          sd: scores.standardError[at],
          lower: scores.lower[at],
          upper: scores.upper[at],
        });
      }
    });
    first += dims ?? 1;
  }
  return rows;
}
