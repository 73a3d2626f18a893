import type { Matrix } from "../formula/matrix.js";
import type { FamilyOf } from "../likelihood/family.js";
import { links, LinkTerms } from "../likelihood/links.js";
import { Row } from "../likelihood/row.js";
import {
  binomialLikelihood,
  countLikelihood,
  truncatedLikelihood,
  zeroInflatedLikelihood,
} from "../likelihood/two-part.js";
import { climb, type Controls, type Task } from "./climb.js";
import { applyStart, checkStart, countStart, linkStart, makePart, weightedMean } from "./parts.js";
import type { Part, Sample, Settings } from "./parts.js";
import { joinPoints, linearPredictor, splitPoint, unscale } from "./predictor.js";
import { solve, type Estimate } from "./solve.js";

const MOST_EM_ROUNDS = 2000;
const EM_TOLERANCE = 1e-10;

interface Setup {
  family: FamilyOf<"zeroinfl">;
  count: Part;
  zero: Part;
  task: Task;
  controls: Controls;
}

/** A start needs only to be near: a gradient of 0.02 per row puts it within about that of its own maximum. */
function roughly(task: Task, start: Float64Array, { signal }: Controls): Float64Array {
  const weight = weightedMean(task, (row) => task.weights[row]) * task.rows.length;
  if (!(weight > 0)) return start;
  return climb(task, start, { signal, maxIterations: 8, tolerance: 0.02 * weight }).point;
}

function zeroTask({ family, zero, task }: Setup, response: Float64Array, rows: Int32Array): Task {
  const likelihood = binomialLikelihood(family.link);
  return {
    ...task,
    predictors: zero.predictors,
    likelihood,
    response,
    rows,
    bounded: family.link === "log" ? 0 : undefined,
  };
}

/** Takes every zero for an extra one in the zero part, and for an ordinary one in the count part. */
function ordinaryStart(setup: Setup, rows: Int32Array): Float64Array[] {
  const { family, count, zero, controls } = setup;
  const sample = { ...setup.task, rows, bounded: undefined };
  const counts = { ...sample, predictors: count.predictors, likelihood: countLikelihood(family.dist) };
  const isZero = sample.response.map((y) => Number(y === 0));
  const flat = linkStart(
    zero,
    sample,
    family.link,
    weightedMean(sample, (row) => isZero[row]),
  );
  const zeros = family.link === "log" ? flat : roughly(zeroTask(setup, isZero, rows), flat, controls);
  return [roughly(counts, countStart(count, sample), controls), zeros];
}

/** Takes the counts from the positive rows alone, with a few extra zeros everywhere. */
function truncatedStart({ family, count, zero, task, controls }: Setup, rows: Int32Array): Float64Array[] {
  const all = { ...task, rows, bounded: undefined };
  const positive = { ...all, rows: rows.filter((row) => task.response[row] > 0) };
  const counts = { ...positive, predictors: count.predictors, likelihood: truncatedLikelihood(family.dist) };
  const zeroShare = weightedMean(all, (row) => Number(task.response[row] === 0));
  return [roughly(counts, countStart(count, positive), controls), linkStart(zero, all, family.link, zeroShare / 2)];
}

/** The E step: the chance that each row is an extra zero, and the log-likelihood. */
function extraZeroChances({ family, task }: Setup, point: Float64Array, rows: Int32Array): [Float64Array, number] {
  const { predictors, response, weights } = task;
  const pieces = splitPoint(predictors, unscale(predictors, point));
  const etas = predictors.map((predictor, place) => linearPredictor(predictor, pieces[place], response.length));
  const [row, extra, chances] = [new Row(etas.length), new LinkTerms(), new Float64Array(response.length)];
  let logLikelihood = 0;
  for (const at of rows) {
    for (let place = 0; place < etas.length; place++) row.eta[place] = etas[place][at];
    const value = task.likelihood(response[at], row);
    logLikelihood += weights[at] * value;
    if (response[at] > 0) continue;
    links[family.link].success(row.eta[etas.length - 1], extra);
    chances[at] = Math.exp(extra.value - value);
  }
  return [chances, logLikelihood];
}

/** EM (Lambert 1992), with one Newton step for each M step. */
function refineByEm(setup: Setup, [counts, zeros]: Float64Array[], rows: Int32Array): Float64Array[] {
  const { family, count, task } = setup;
  const oneStep = { ...setup.controls, maxIterations: 1 };
  const likelihood = countLikelihood(family.dist);
  for (let round = 0, before = -Infinity; round < MOST_EM_ROUNDS; round++) {
    const [chances, value] = extraZeroChances(setup, joinPoints([counts, zeros]), rows);
    if (!(value - before > EM_TOLERANCE * Math.abs(value))) break;
    before = value;
    const weights = task.weights.map((weight, row) => weight * (1 - chances[row]));
    counts = climb(
      { predictors: count.predictors, likelihood, response: task.response, weights, rows },
      counts,
      oneStep,
    ).point;
    zeros = climb({ ...zeroTask(setup, chances, rows), bounded: undefined }, zeros, oneStep).point;
  }
  return [counts, zeros];
}

export function estimateZeroinfl(
  family: FamilyOf<"zeroinfl">,
  matrices: Matrix[],
  sample: Sample,
  settings: Settings,
): Estimate {
  const hasTheta = family.dist === "negbin";
  const count = makePart(matrices[0], "count_", hasTheta, sample);
  const zero = makePart(matrices[1], "zero_", false, sample);
  const task: Task = {
    ...sample,
    predictors: [...count.predictors, ...zero.predictors],
    likelihood: zeroInflatedLikelihood(family.dist, family.link),
    bounded: family.link === "log" ? count.predictors.length : undefined,
  };
  const setup = { family, count, zero, task, controls: settings.controls };
  const givenCount = checkStart(settings.start, "count", matrices[0].names);
  const givenZero = checkStart(settings.start, "zero", matrices[1].names);
  const givenTheta = checkStart(settings.start, "theta", hasTheta ? ["count"] : []);

  // The likelihood can have several maxima, so two unlike starts are tried unless the user chose one.
  const starts = (rows: Int32Array): Float64Array[] => {
    const [counts, zeros] = ordinaryStart(setup, rows);
    const first = [applyStart(count, counts, givenCount, givenTheta?.[0]), applyStart(zero, zeros, givenZero)];
    const others = (givenCount ?? givenZero ?? givenTheta) ? [] : [truncatedStart(setup, rows)];
    return [settings.em ? refineByEm(setup, first, rows) : first, ...others].map(joinPoints);
  };
  return solve(task, starts, settings.controls);
}
