import type { Steps } from "@thetakit/core";
import type { Matrix } from "@thetakit/formula";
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
import { applyStart, countStart, linkStart, makePart, weightedMean } from "./parts.js";
import type { Part, Sample, Settings } from "./parts.js";
import { joinPoints, linearPredictor, splitPoint, unscale } from "./predictor.js";
import { solve, type Estimate } from "./solve.js";

const MOST_EM_ROUNDS = 2000;
const EM_TOLERANCE = 1e-10;
const STEEPNESS = [3, 20];
const MOST_DIRECTIONS = 8;
const CORNER_SHARE = 0.02;

interface Setup {
  family: FamilyOf<"zeroinfl">;
  count: Part;
  zero: Part;
  task: Task;
  controls: Controls;
}

/** A start needs only to be near. */
function* roughly(task: Task, start: Float64Array, controls: Controls): Steps<Float64Array> {
  return (yield* climb(task, start, { ...controls, maxIterations: 2 })).point;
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
function* ordinaryStart(setup: Setup, rows: Int32Array): Steps<Float64Array[]> {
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
  const zeros = yield* roughly(zeroTask(setup, isZero, rows), flat, controls);
  return [yield* roughly(counts, countStart(count, sample), controls), zeros];
}

/** Takes the counts from the positive rows alone, with a few extra zeros everywhere. */
function* truncatedStart({ family, count, zero, task, controls }: Setup, rows: Int32Array): Steps<Float64Array[]> {
  const all = { ...task, rows, bounded: undefined };
  const positive = { ...all, rows: rows.filter((row) => task.response[row] > 0) };
  const counts = { ...positive, predictors: count.predictors, likelihood: truncatedLikelihood(family.dist) };
  const zeroShare = weightedMean(all, (row) => Number(task.response[row] === 0));
  return [
    yield* roughly(counts, countStart(count, positive), controls),
    linkStart(zero, all, family.link, zeroShare / 2),
  ];
}

/**
 * Zero parts that put the extra zeros in the few rows where zeros look likeliest, stressing each regressor in turn.
 * They lead to maxima at which a corner of the data is all zeros, which flat starts pass by.
 */
function steepStarts({ family, zero, task }: Setup, zeros: Float64Array, rows: Int32Array): Float64Array[] {
  const [predictor] = zero.predictors;
  if (predictor.columns.length === 1 || !predictor.intercept) return [];
  const directions = [
    zeros,
    ...Array.from(zeros.subarray(1), (_, kept) => zeros.map((slope, at) => (at === kept + 1 ? 10 * slope : slope))),
  ];
  return directions.slice(0, MOST_DIRECTIONS).flatMap((direction) =>
    STEEPNESS.map((factor) => {
      const start = direction.map((slope) => factor * slope);
      const eta = linearPredictor(predictor, unscale([predictor], start), task.response.length);
      const sorted = Float64Array.from(rows, (row) => eta[row]).sort();
      const corner = family.link === "log" ? 1 : 1 - CORNER_SHARE;
      start[0] += links[family.link].quantile(0.5) - sorted[Math.floor(corner * (sorted.length - 1))];
      return start;
    }),
  );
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
function* refineByEm(setup: Setup, [counts, zeros]: Float64Array[], rows: Int32Array): Steps<Float64Array[]> {
  const { family, count, task } = setup;
  const oneStep = { ...setup.controls, maxIterations: 1 };
  const likelihood = countLikelihood(family.dist);
  for (let round = 0, before = -Infinity; round < MOST_EM_ROUNDS; round++) {
    const [chances, value] = extraZeroChances(setup, joinPoints([counts, zeros]), rows);
    if (!(value - before > EM_TOLERANCE * Math.abs(value))) break;
    before = value;
    const weights = task.weights.map((weight, row) => weight * (1 - chances[row]));
    counts = (yield* climb(
      { predictors: count.predictors, likelihood, response: task.response, weights, rows },
      counts,
      oneStep,
    )).point;
    zeros = (yield* climb({ ...zeroTask(setup, chances, rows), bounded: undefined }, zeros, oneStep)).point;
  }
  return [counts, zeros];
}

export function* estimateZeroinfl(
  family: FamilyOf<"zeroinfl">,
  matrices: Matrix[],
  sample: Sample,
  settings: Settings,
): Steps<Estimate> {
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
  const givenCount = settings.start.count;
  const givenZero = settings.start.zero;
  const givenTheta = settings.start.theta;

  // The likelihood can have several maxima, so there are starts in reserve unless the user chose one.
  function* starts(rows: Int32Array): Iterable<Float64Array | undefined> {
    const [counts, zeros] = yield* ordinaryStart(setup, rows);
    const first = [applyStart(count, counts, givenCount, givenTheta?.[0]), applyStart(zero, zeros, givenZero)];
    yield joinPoints(settings.em ? yield* refineByEm(setup, first, rows) : first);
    if (givenCount ?? givenZero ?? givenTheta) return;
    yield joinPoints(yield* truncatedStart(setup, rows));
    for (const steep of steepStarts(setup, zeros, rows)) yield joinPoints([counts, steep]);
  }
  return yield* solve(task, starts, settings.controls);
}
