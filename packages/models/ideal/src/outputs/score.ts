import {
  countObserved,
  type GivenOptions,
  option,
  parseOptions,
  readNewResponses,
  type Responses,
  type ResponsesInput,
  toResponses,
} from "@thetakit/core";
import { Random } from "@thetakit/distributions";
import {
  checkFit,
  createDraws,
  scoreOptionSchema,
  type ScoreRow,
  spacedDraws,
  summarize,
  writeDraw,
} from "@thetakit/posterior";
import { dropRollcall } from "@thetakit/rollcall";
import { bystanderDrawer } from "../prepare/bystanders.js";
import { createPoint, type IdealFit, readValues, toValues } from "../data.js";
import { SD_LIMITS } from "../options.js";
import { PACKAGE } from "../package.js";
import { toPrecision } from "../prior.js";
import { pointValues, requireParameters } from "./results.js";
import { shapesOf } from "../parameters.js";

export const scoreOptions = {
  ...scoreOptionSchema,
  positionSd: option.number("The SD of the newcomers' prior, on the scale of the results.", {
    ...SD_LIMITS,
    default: 1,
  }),
  seed: option.integer("The seed of the random stream. Default: the fit's."),
};

export type IdealScoreOptions = GivenOptions<typeof scoreOptions>;

/** New votes under the fit's items. Those that the fit dropped have no parameters, and so say nothing. */
function alignVotes(fit: IdealFit, input: ResponsesInput): Responses {
  return dropRollcall(toResponses(readNewResponses(fit, fit.data.responses, input)));
}

/** Places new legislators on a fit's scale from their votes, matched by label. The fit itself does not change. */
export function scoreIdeal(fit: IdealFit, newData: ResponsesInput, options?: IdealScoreOptions): ScoreRow[] {
  const { level, maxDraws, positionSd, seed } = parseOptions(scoreOptions, options);
  requireParameters(checkFit(fit, ["ideal"], PACKAGE), ["discrimination", "difficulty"]);
  const { dims } = fit.data;
  const responses = alignVotes(fit, newData);
  const blank = (): ReturnType<typeof createPoint> =>
    createPoint(responses.people.length, responses.items.length, dims);
  const [point, priorPrecision] = [blank(), blank()];
  priorPrecision.people.fill(toPrecision(positionSd));
  const problem = { responses, dims, priorMean: blank(), priorPrecision };
  const drawPeople = bystanderDrawer(problem, [...responses.people.keys()]);
  const count = Math.min(maxDraws, fit.draws ? fit.draws.chains * fit.draws.length : maxDraws);
  const draws = createDraws({ position: shapesOf(problem).position }, 1, count);
  // Each person has the same stream, so that a score does not depend on who else is scored.
  const streams = responses.people.map(() => new Random(seed ?? fit.seed));
  let draw = 0;
  for (const values of fit.draws
    ? spacedDraws(fit.draws, count)
    : Array.from({ length: count }, () => pointValues(fit))) {
    drawPeople(readValues({ ...values, position: undefined }, dims, point), streams);
    writeDraw(draws, draw++, { position: toValues(point, dims).position });
  }
  const { byPerson } = countObserved(responses);
  return summarize(draws, { level, diagnostics: false }).map(
    ({ parameter, label, index, estimate, sd, lower, upper }, element) => ({
      parameter,
      label: label ?? "",
      index,
      answers: byPerson[Math.floor(element / dims)],
      estimate,
      sd,
      lower,
      upper,
    }),
  );
}
