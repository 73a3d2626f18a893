import { quoteList, runStepsUntil, type Steps } from "@thetakit/core";
import type { Journal, Method, MethodContext, MethodResult } from "@thetakit/mcmc";
import { elementName, type ParameterEstimates, type Values } from "@thetakit/posterior";
import { fromZero, type GgumData, shapesOf, splitVector } from "../data.js";
import { chooseSign } from "../identify.js";
import type { Settings } from "../options.js";
import type { MaximumDetails } from "./details.js";
import { momentsOf } from "./grid.js";
import { Marginal } from "./marginal.js";
import { boundsOf } from "./scoring.js";
import { findPeak } from "./search.js";
import { standardErrors } from "./standard-errors.js";

/** Each person's posterior mean and SD at the last E step. */
function scorePeople(marginal: Marginal): Pick<ParameterEstimates, "estimate" | "standardError"> {
  const { data, grid, integrator } = marginal;
  const moments = data.responses.people.map((_, person) => momentsOf(grid.nodes, integrator.posteriorOf(person)));
  return {
    estimate: Float64Array.from(moments, ({ mean }) => mean),
    standardError: Float64Array.from(moments, ({ sd }) => sd),
  };
}

/** The places that stand at a limit, of which it warns. */
function findHeld({ data, layout }: Marginal, point: Float64Array, journal: Journal): Set<number> {
  const { lower, upper } = boundsOf(layout);
  const shapes = shapesOf(data);
  const names = Object.keys(layout.ranges).flatMap((name) =>
    shapes[name].labels.map((_, element) => elementName(name, shapes[name], element)),
  );
  const held = [...point.keys()].filter((place) => point[place] <= lower[place] || point[place] >= upper[place]);
  if (held.length > 0) {
    journal.warn(
      "at-limit",
      `${quoteList(held.map((place) => names[place]))} stopped at a limit, and so got no standard error. The data do not settle such an item: remove it, or use the method "mcmc".`,
    );
  }
  const positive = names.filter((_, place) => place >= layout.ranges.threshold[0] && point[place] > 0);
  if (positive.length > 0)
    journal.note(`${quoteList(positive)} came out above 0: such a category is nowhere likelier than the one below it.`);
  return new Set(held);
}

function copyParts(marginal: Marginal, vector: Float64Array): Values {
  return Object.fromEntries(
    Object.entries(splitVector(marginal.layout, vector)).map(([name, part]) => [name, part.slice()]),
  );
}

function* measureErrors(
  marginal: Marginal,
  held: Set<number>,
  form: "full" | "block",
  journal: Journal,
): Steps<MaximumDetails["standardErrors"]> {
  const errors = yield* standardErrors(marginal, held);
  if (errors[form].some((error, place) => Number.isNaN(error) && !held.has(place))) {
    journal.warn(
      "singular-information",
      `The information matrix is singular, so standard errors are missing. Add people, or use the method "mcmc".`,
    );
  }
  return { full: copyParts(marginal, errors.full), block: copyParts(marginal, errors.block) };
}

function* fitMaximum(
  data: GgumData,
  options: Settings,
  { init, journal }: MethodContext,
): Steps<MethodResult<Partial<MaximumDetails>>> {
  const marginal = new Marginal(fromZero(data), options.nodes);
  const { point, value, converged, iterations } = yield* findPeak(marginal, options, init);
  marginal.expect(point);
  if (options.orient && chooseSign(scorePeople(marginal).estimate, data, options, journal) < 0) {
    for (const place of marginal.layout.location) point[place] = -point[place];
    marginal.expect(point);
  }
  const held = findHeld(marginal, point, journal);
  const gradient = new Float64Array(point.length);
  marginal.writeGradient(gradient);
  const largestGradient = gradient.reduce(
    (most, entry, place) => (held.has(place) ? most : Math.max(most, Math.abs(entry))),
    0,
  );
  const reached = converged || largestGradient <= options.tolerance;
  if (!reached) {
    journal.warn(
      "not-converged",
      `The search stopped after ${iterations} steps with a gradient entry of ${largestGradient.toPrecision(2)}. Raise "maxIterations", or use the method "mcmc".`,
    );
  }
  const form = options.standardErrors;
  const errors = form === "none" ? undefined : yield* measureErrors(marginal, held, form, journal);
  const shapes = shapesOf(data);
  const estimates: Record<string, ParameterEstimates> = {
    position: { ...shapes.position, ...scorePeople(marginal) },
  };
  for (const [name, estimate] of Object.entries(copyParts(marginal, point))) {
    const standardError = errors?.[form === "block" ? form : "full"][name].slice() ?? estimate.map(() => NaN);
    estimates[name] = { ...shapes[name], estimate, standardError };
  }
  const parameterCount = point.length;
  const bic = -2 * value + parameterCount * Math.log(data.responses.people.length);
  const criteria = { aic: -2 * value + 2 * parameterCount, bic, caic: bic + parameterCount };
  const details = { logLikelihood: value, parameterCount, ...criteria, iterations, largestGradient };
  return { estimates, converged: reached, details: { ...details, ...(errors && { standardErrors: errors }) } };
}

export const marginalMaximum: Method<GgumData, Settings, Partial<MaximumDetails>> = {
  description: "Marginal maximum likelihood for the items, and posterior means for the people.",
  fit: (data, options, context) => runStepsUntil(fitMaximum(data, options, context), context.signal),
};
