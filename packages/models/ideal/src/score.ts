import {
  type GivenOptions,
  option,
  parseOptions,
  quoteList,
  type Responses,
  type ResponsesInput,
  ThetakitError,
  toResponses,
} from "@thetakit/core";
import { Random } from "@thetakit/distributions";
import { createDraws, summarize, writeDraw } from "@thetakit/posterior";
import { dropRollcall } from "@thetakit/rollcall";
import { bystanderDrawer } from "./bystanders.js";
import { createPoint, type IdealFit, readValues, toValues } from "./data.js";
import { droppedLabels } from "./priors.js";
import { checkFit, levelOption, pointValues, requireParameters, spacedDraws } from "./results.js";
import { shapesOf } from "./shapes.js";
import type { IdealEstimate } from "./summary.js";

export const scoreOptions = {
  level: levelOption,
  draws: option.integer("The most draws of the votes' parameters to average over.", { min: 2, default: 500 }),
  positionPrecision: option.number("The precision of the newcomers' prior, on the scale of the results.", {
    above: 0,
    default: 1,
  }),
  seed: option.integer("The seed of the random stream. Default: the fit's."),
};

/** New votes under the fit's items. Those that the fit dropped have no parameters, and so say nothing. */
function alignVotes(fitted: Responses, input: ResponsesInput): Responses {
  const given = dropRollcall(toResponses(input));
  const known = new Set([...fitted.items, ...droppedLabels(fitted, "items")]);
  const unknown = given.items.filter((label) => !known.has(label));
  if (unknown.length > 0) {
    throw new ThetakitError(
      "unknown-label",
      `The fit has no votes ${quoteList(unknown)}. Label the new columns as the fitted ones, such as ${quoteList(fitted.items, 3)}.`,
    );
  }
  const columns = new Map(given.items.map((label, column) => [label, column]));
  const width = fitted.items.length;
  const values = Float64Array.from({ length: given.people.length * width }, (_, cell) => {
    const column = columns.get(fitted.items[cell % width]);
    return column === undefined ? NaN : given.values[Math.floor(cell / width) * given.items.length + column];
  });
  return { people: given.people, items: fitted.items, values };
}

/** Places new legislators on a fit's scale from their votes, matched by label. The fit itself does not change. */
export function scoreIdeal(
  fit: IdealFit,
  newData: ResponsesInput,
  options?: GivenOptions<typeof scoreOptions>,
): IdealEstimate[] {
  const { level, draws: most, positionPrecision, seed = checkFit(fit).seed } = parseOptions(scoreOptions, options);
  requireParameters(checkFit(fit), ["discrimination", "difficulty"]);
  const { dims } = fit.data;
  const responses = alignVotes(fit.data.responses, newData);
  const blank = (): ReturnType<typeof createPoint> =>
    createPoint(responses.people.length, responses.items.length, dims);
  const [point, priorPrecision] = [blank(), blank()];
  priorPrecision.people.fill(positionPrecision);
  const problem = { responses, dims, priorMean: blank(), priorPrecision };
  const drawPeople = bystanderDrawer(problem, [...responses.people.keys()]);
  const count = Math.min(most, fit.draws ? fit.draws.chains * fit.draws.length : most);
  const draws = createDraws({ position: shapesOf(problem).position }, 1, count);
  const random = new Random(seed);
  let draw = 0;
  for (const values of fit.draws
    ? spacedDraws(fit.draws, count)
    : Array.from({ length: count }, () => pointValues(fit))) {
    drawPeople(readValues({ ...values, position: undefined }, dims, point), random);
    writeDraw(draws, draw++, { position: toValues(point, dims).position });
  }
  return summarize(draws, { level, diagnostics: false }).map(({ label, index, estimate, sd, lower, upper }) => ({
    label: label ?? "",
    index,
    estimate,
    sd,
    lower,
    upper,
  }));
}
