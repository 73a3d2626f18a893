// What pairs of items share beyond the model: Yen's (1984) Q3, and the SRMSR (Maydeu-Olivares 2013).
import { dot } from "@thetakit/core";
import { normalSurvival } from "@thetakit/distributions";
import { itemMean } from "@thetakit/items";
import type { Journal } from "@thetakit/mcmc";
import { adjustPValues } from "../dif/adjust.js";
import type { FittedCurves } from "../fitted-curves.js";
import { averageCells, bufferOf, type Measure } from "../outputs/averages.js";
import { findFalling } from "./directions.js";
import { correlatePairs, type Pair } from "./pairs.js";
import { type Answers, densityOf, refuse, type Scale } from "./scales.js";
import { refuseCounts, tabulateScores } from "./sum-scores.js";

const LEAST_PEOPLE = 20;
/** Above the mean of all pairs (Christensen, Makransky and Horton 2017). */
const MOST_EXCESS = 0.2;
const FAMILY_WISE_RATE = 0.05;
const AVERAGED_DRAWS = 50;
const MOST_SRMSR = 0.05;

export interface Q3Row {
  first: string;
  second: string;
  people: number;
  q3: number;
  /** Less the mean of all pairs, which is negative because the answers themselves place the people. */
  adjusted: number;
  flagged: boolean;
}

export interface SrmsrRow {
  pairs: number;
  srmsr: number;
  /** About the most that sampling error alone would give. */
  chance: number;
  flagged: boolean;
}

function pairsOf(answers: Answers, values: Float64Array, journal: Journal): Pair[] {
  const pairs = correlatePairs(answers, values).filter(({ people }) => people >= LEAST_PEOPLE);
  const all = (answers.labels.length * (answers.labels.length - 1)) / 2;
  const rule = `${LEAST_PEOPLE} people who answered both items, and not all alike`;
  if (pairs.length === 0) refuse(`A correlation needs ${rule}, and no pair has them. Use the table "item-fit".`);
  if (pairs.length < all) journal.note(`${all - pairs.length} of ${all} pairs are left out: each needs ${rule}.`);
  return pairs;
}

const meanOf = (pairs: readonly Pair[], valueOf: (pair: Pair) => number): number =>
  pairs.reduce((sum, pair) => sum + valueOf(pair), 0) / pairs.length;

/** By cell: at the person's estimate, and at one draw from their posterior. */
type Residuals = Record<"estimated" | "drawn", Float64Array>;

export function residualsOfScale(scale: Scale, journal: Journal): Residuals {
  const { starts, columns, answers, items, people } = scale;
  const signs = findFalling(scale, journal).map((isFalling) => (isFalling ? -1 : 1));
  function residualsAt(place: "estimate" | "plausible"): Float64Array {
    const residuals = new Float64Array(answers.length);
    people.forEach((own, person) => {
      for (let cell = starts[person]; cell < starts[person + 1]; cell++)
        residuals[cell] = signs[columns[cell]] * (answers[cell] - itemMean(items[columns[cell]], own[place]));
    });
    return residuals;
  }
  return { estimated: residualsAt("estimate"), drawn: residualsAt("plausible") };
}

/** For people with several traits or with paths. The estimate is the posterior mean of the expected answer. */
export function residualsOfDraws(curves: FittedCurves, { starts, columns, answers }: Answers): Residuals {
  const expected: Measure = {
    width: 1,
    readsAnswer: false,
    at: (item, trait) => bufferOf(1).fill(itemMean(item, trait)),
  };
  function residualsOver(maxDraws: number): Float64Array {
    const [means] = averageCells(curves, { starts, columns, answers }, expected, { maxDraws });
    return answers.map((answer, cell) => answer - means[cell]);
  }
  return { estimated: residualsOver(AVERAGED_DRAWS), drawn: residualsOver(1) };
}

/**
 * The largest comes first. Under the model, each pair's Q3 has a bias of its own, but residuals at a draw from the
 * posterior are uncorrelated, so it is these that are tested.
 */
export function q3Pairs(answers: Answers, { estimated, drawn }: Residuals, journal: Journal): Q3Row[] {
  const pairs = pairsOf(answers, estimated, journal).sort((one, other) => other.correlation - one.correlation);
  const mean = meanOf(pairs, ({ correlation }) => correlation);
  const keyOf = ({ first, second }: Pair): number => first * answers.labels.length + second;
  const tests = new Map(correlatePairs(answers, drawn).map((pair) => [keyOf(pair), normalSurvival(pair.z)]));
  const pValues = adjustPValues(
    pairs.map((pair) => tests.get(keyOf(pair)) ?? NaN),
    "holm",
  );
  return pairs.map(({ first, second, people, correlation }, place) => ({
    first: answers.labels[first],
    second: answers.labels[second],
    people: Math.round(people),
    q3: correlation,
    adjusted: correlation - mean,
    flagged: correlation - mean > MOST_EXCESS && pValues[place] < FAMILY_WISE_RATE,
  }));
}

/** By item: its expected answer at each node, scaled so that the product of two is their correlation in the model. */
function loadingsOf(scale: Scale): Float64Array[] {
  const density = densityOf(scale);
  return tabulateScores(scale, []).map((table) => {
    const moment = (power: number): Float64Array =>
      density.map((_, node) => table.reduce((sum, chances, score) => sum + score ** power * chances[node], 0));
    const [means, squares] = [moment(1), moment(2)];
    const mean = dot(density, means);
    const variance = dot(density, squares) - mean * mean;
    return means.map((own, node) => (own - mean) * Math.sqrt(density[node] / variance));
  });
}

export function srmsr(scale: Scale, journal: Journal): SrmsrRow[] {
  refuseCounts(scale, "The SRMSR");
  const [pairs, loadings] = [pairsOf(scale, scale.answers, journal), loadingsOf(scale)];
  const square = meanOf(
    pairs,
    ({ first, second, correlation }) => (correlation - dot(loadings[first], loadings[second])) ** 2,
  );
  const noise = meanOf(pairs, ({ people }) => 1 / people);
  // A mean of few squares varies: this allows it two standard errors.
  const flagged = square > MOST_SRMSR ** 2 + noise * (1 + 2 * Math.sqrt(2 / pairs.length));
  return [{ pairs: pairs.length, srmsr: Math.sqrt(square), chance: Math.sqrt(noise), flagged }];
}
