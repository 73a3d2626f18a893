import type { Steps } from "@thetakit/core";
import type { Matrix } from "@thetakit/formula";
import type { FamilyOf } from "../likelihood/family.js";
import { crossingLikelihood, hurdleLikelihood, truncatedLikelihood } from "../likelihood/two-part.js";
import { applyStart, countStart, linkStart, makePart, weightedMean } from "./parts.js";
import type { Sample, Settings } from "./parts.js";
import { joinPoints } from "./predictor.js";
import { solve, type Estimate } from "./solve.js";

/** Two estimates that share no parameter, as one. */
function sideBySide(first: Estimate, second: Estimate): Estimate {
  const [before, after] = [first, second].map(({ point }) => new Float64Array(point.length));
  return {
    point: joinPoints([first.point, second.point]),
    start: joinPoints([first.start, second.start]),
    covariance: [
      ...first.covariance.map((line) => joinPoints([line, after])),
      ...second.covariance.map((line) => joinPoints([before, line])),
    ],
    trusted: [...first.trusted, ...second.trusted],
    logLikelihood: first.logLikelihood + second.logLikelihood,
    history: [...first.history, ...second.history],
    warnings: [
      ...first.warnings.map(({ code, message }) => ({ code, message: `Count part: ${message}` })),
      ...second.warnings.map(({ code, message }) => ({ code, message: `Zero part: ${message}` })),
    ],
  };
}

export function* estimateHurdle(
  family: FamilyOf<"hurdle">,
  matrices: Matrix[],
  sample: Sample,
  settings: Settings,
): Steps<Estimate> {
  const { dist, zeroDist, link } = family;
  const { start, controls } = settings;
  const positive = { ...sample, rows: sample.rows.subarray(sample.rows.findIndex((row) => sample.response[row] > 0)) };
  const count = makePart(matrices[0], "count_", dist === "negbin", positive, " among the rows with a positive count");
  const zero = makePart(matrices[1], "zero_", zeroDist === "negbin", sample);

  const withTheta = [...(dist === "negbin" ? ["count"] : []), ...(zeroDist === "negbin" ? ["zero"] : [])];
  const share = weightedMean(sample, (row) => Number(sample.response[row] > 0));
  // A censored Poisson is the cloglog link, and a censored geometric, where theta starts, is the logit.
  const startLink = zeroDist === "binomial" ? link : zeroDist === "poisson" ? "cloglog" : "logit";
  const [countPoint, zeroPoint] = [
    { name: "count", part: count, flat: countStart(count, positive) },
    { name: "zero", part: zero, flat: linkStart(zero, sample, startLink, share) },
  ].map(({ name, part, flat }) => applyStart(part, flat, start[name], start.theta?.[withTheta.indexOf(name)]));

  const bound = (at: number): number | undefined => (startLink === "log" ? at : undefined);
  if (settings.separate === false) {
    const predictors = [...count.predictors, ...zero.predictors];
    const likelihood = hurdleLikelihood(dist, zeroDist, link);
    const task = { ...sample, predictors, likelihood, bounded: bound(count.predictors.length) };
    return yield* solve(task, () => [joinPoints([countPoint, zeroPoint])], controls);
  }
  const counts = { ...positive, predictors: count.predictors, likelihood: truncatedLikelihood(dist) };
  const zeros = {
    ...sample,
    predictors: zero.predictors,
    likelihood: crossingLikelihood(zeroDist, link),
    bounded: bound(0),
  };
  return sideBySide(
    yield* solve(counts, () => [countPoint], controls),
    yield* solve(zeros, () => [zeroPoint], controls),
  );
}
