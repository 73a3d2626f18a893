// Models with one regression: counts, binary outcomes, and ordered or unordered levels.
import type { Steps } from "@thetakit/core";
import type { Matrix } from "@thetakit/formula";
import { multinomialLikelihood, orderedLikelihood } from "../likelihood/categorical.js";
import type { FamilyOf } from "../likelihood/family.js";
import { links } from "../likelihood/links.js";
import { binomialLikelihood, countLikelihood } from "../likelihood/two-part.js";
import { expectedBinomialLikelihood, expectedCountLikelihood } from "../likelihood/two-part.js";
import { applyStart, countStart, linkStart, makePart, weightedMean } from "./parts.js";
import type { Sample, Settings } from "./parts.js";
import { constantPredictor, fixedPredictor, joinPoints, rescale, splitPoint } from "./predictor.js";
import { mapCovariance, solve, type Estimate } from "./solve.js";

export function* estimateCount(
  { dist }: FamilyOf<"count">,
  matrix: Matrix,
  sample: Sample,
  settings: Settings,
): Steps<Estimate> {
  const part = makePart(matrix, "", dist === "negbin", sample);
  const theta = settings.start.theta;
  const start = applyStart(part, countStart(part, sample), settings.start.coefficient, theta?.[0]);
  const task = { ...sample, predictors: part.predictors, likelihood: countLikelihood(dist) };
  return yield* solve(
    task,
    () => [start],
    settings.controls,
    dist === "poisson" ? undefined : expectedCountLikelihood(dist),
  );
}

export function* estimateBinomial(
  { link }: FamilyOf<"binomial">,
  matrix: Matrix,
  sample: Sample,
  settings: Settings,
): Steps<Estimate> {
  const part = makePart(matrix, "", false, sample);
  const flat = linkStart(
    part,
    sample,
    link,
    weightedMean(sample, (row) => sample.response[row]),
  );
  const start = applyStart(part, flat, settings.start.coefficient);
  const bounded = link === "log" ? 0 : undefined;
  const task = { ...sample, predictors: part.predictors, likelihood: binomialLikelihood(link), bounded };
  return yield* solve(
    task,
    () => [start],
    settings.controls,
    link === "logit" ? undefined : expectedBinomialLikelihood(link),
  );
}

export const cutpointNames = (levels: readonly string[]): string[] =>
  levels.slice(1).map((level, place) => `${levels[place]}|${level}`);

export const multinomialNames = (levels: readonly string[], terms: readonly string[]): string[] =>
  levels.slice(1).flatMap((level) => terms.map((term) => `${level}:${term}`));

/** The search keeps the intercept, which allows centring, and holds the first cut point at zero in its place. */
export function* estimateOrdered(
  { link }: FamilyOf<"ordered">,
  matrix: Matrix,
  levels: readonly string[],
  sample: Sample,
  settings: Settings,
): Steps<Estimate> {
  const { length } = sample.response;
  const [part, names, width] = [makePart(matrix, "", false, sample), cutpointNames(levels), matrix.columns.length];
  const shareUpTo = (level: number): number => weightedMean(sample, (row) => Number(sample.response[row] <= level));
  const shift = weightedMean(sample, (row) => matrix.offset?.[row] ?? 0);
  const cuts = settings.start.cutpoint ?? names.map((_, level) => links[link].quantile(shareUpTo(level)) + shift);
  const slopes = settings.start.coefficient ?? new Float64Array(width - 1);
  const regression = rescale(part.predictors[0], [-cuts[0], ...slopes]);
  const start = joinPoints([regression, cuts.slice(1).map((cut) => cut - cuts[0])]);
  const free = names.slice(1).map((name) => constantPredictor(name, length));
  const predictors = [...part.predictors, fixedPredictor(0, length), ...free];
  const found = yield* solve(
    { ...sample, predictors, likelihood: orderedLikelihood(link) },
    () => [start],
    settings.controls,
  );

  const withoutIntercept = (point: Float64Array): Float64Array =>
    joinPoints([point.subarray(1, width), [0, ...point.subarray(width)].map((cut) => cut - point[0])]);
  return {
    ...found,
    point: withoutIntercept(found.point),
    start: withoutIntercept(found.start),
    covariance: mapCovariance(found.covariance, withoutIntercept),
  };
}

export function* estimateMultinomial(
  matrix: Matrix,
  levels: readonly string[],
  sample: Sample,
  settings: Settings,
): Steps<Estimate> {
  const [regression] = makePart(matrix, "", false, sample).predictors;
  const predictors = levels.slice(1).map((level) => ({ ...regression, prefix: `${level}:` }));
  const names = multinomialNames(levels, matrix.names);
  const given = Float64Array.from(settings.start.coefficient ?? names.map(() => 0));
  const start = joinPoints(splitPoint(predictors, given).map((piece) => rescale(regression, piece)));
  return yield* solve({ ...sample, predictors, likelihood: multinomialLikelihood }, () => [start], settings.controls);
}
