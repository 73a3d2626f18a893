// Marginal maximum likelihood.
import { countObserved, type GivenOptions, option, quoteList, runStepsUntil, type Steps } from "@thetakit/core";
import type { Journal, MethodContext, MethodResult } from "@thetakit/mcmc";
import { labelledShape, type LikelihoodDetails, type Values } from "@thetakit/posterior";
import { readPoint, setPoint } from "../coordinates.js";
import { createDesign, type Design, loadValues, type Problem } from "../design.js";
import { blockCurvature } from "../marginal/curvature.js";
import { doubled, TOLERABLE } from "../marginal/grid.js";
import { denseCurvature, LEEWAY } from "../marginal/information.js";
import { MarginalLikelihood } from "../marginal/likelihood.js";
import { findMode, type Mode, MOST_SEARCH_NODES } from "../marginal/mode.js";
import { orientDesign } from "../mirror.js";
import { scorePeopleOf } from "../scores.js";
import { setStartingValues } from "../starts.js";
import { assess, type Assessment } from "./standard-errors.js";

/** The time that the Hessian's inverse takes grows with the cube of their number. */
const MOST_FOR_ERRORS = 1500;
const TOLERANCE = 1e-5;
const MOST_ITERATIONS = 1000;
/** Steps under the priors come first, which keeps a rough start from sending a parameter onto a plateau. */
const GUIDED_ITERATIONS = 8;
/** A grid twice as fine may change the log-likelihood by this much, or by this much per person. */
const GRID_ERROR = { total: 1e-3, perPerson: 1e-7 };

const DESCRIPTION = "Marginal maximum likelihood, with standard errors, AIC and BIC. Abilities are posterior means.";

const mmlOptions = {
  usePriors: option.boolean("For mml: find the mode under the priors, which keeps every estimate finite."),
  standardErrors: option.boolean(
    `For mml: work out the items' standard errors. The default is to, up to ${MOST_FOR_ERRORS} parameters.`,
  ),
};

export type MmlOptions = GivenOptions<typeof mmlOptions> & { maxIterations?: number; positive?: string | number };

function warnOfIdleOptions(options: MmlOptions, method: string, journal: Journal): void {
  const idle = Object.keys(mmlOptions).filter((name) => Object.hasOwn(options, name));
  if (method === "mml" || idle.length === 0) return;
  journal.warn("unused-option", `Only the method "mml" uses ${quoteList(idle)}. Set "method" to mml.`);
}

export interface MmlDetails extends LikelihoodDetails {
  iterations: number;
  /** The grid on which the log-likelihood was taken. */
  nodes: number;
}

function* maximizeOnFineGrid(
  likelihood: MarginalLikelihood,
  people: number,
  { usePriors = false, maxIterations = MOST_ITERATIONS }: MmlOptions,
): Steps<Mode & { logLikelihood: number; isResolved: boolean }> {
  const guided = { withPrior: true, tolerance: TOLERANCE, maxIterations: Math.min(GUIDED_ITERATIONS, maxIterations) };
  let mode = yield* findMode(likelihood, { point: readPoint(likelihood.design) }, guided);
  for (;;) {
    mode = yield* findMode(likelihood, mode, { withPrior: usePriors, tolerance: TOLERANCE, maxIterations });
    const logLikelihood = likelihood.value(mode.point, doubled(mode.grid));
    const error = Math.abs(logLikelihood - likelihood.value(mode.point, mode.grid));
    const isResolved = error <= Math.max(GRID_ERROR.total, GRID_ERROR.perPerson * people);
    if (isResolved || mode.grid.nodes >= MOST_SEARCH_NODES) return { ...mode, logLikelihood, isResolved };
    mode.grid = doubled(mode.grid);
  }
}

function nestingOf({ items }: Design): LikelihoodDetails["nesting"] {
  return items.map(({ family: { name, contains = [], onBoundary = [] }, categories }) => ({
    family: name,
    contains: [...(typeof contains === "function" ? contains(categories) : contains)],
    onBoundary: [...onBoundary],
  }));
}

function warnOfLimits(
  { unbounded, flat, onBoundary }: Assessment,
  steep: string[],
  usePriors: boolean,
  journal: Journal,
): void {
  const cure = usePriors
    ? `Narrow the priors, or fit by "mcmc".`
    : `Set "usePriors", or fit by "mcmc"; the priors then keep them finite.`;
  if (steep.length > 0) {
    journal.warn(
      "not-converged",
      `The curves of ${quoteList(steep)} turn into steps: their slopes run to infinity, as when two items repeat each other or very few people chose a category. ${cure}`,
    );
  }
  if (flat.length > 0) {
    journal.warn(
      "not-converged",
      `The slopes of ${quoteList(flat)} run to 0, and so their difficulties to infinity: those items tell nothing of ability, or run against the rest. Reverse them or leave them out. Or else: ${cure}`,
    );
  }
  if (steep.length + flat.length === 0 && unbounded.length > 0) {
    journal.warn(
      "not-converged",
      `The data do not bound ${quoteList(unbounded)}: they run to infinity or are not determined, so their estimates are only where the search stopped. ` +
        `Usual causes are an unused category, a constant item, too few people or items for the model, and a formula with more parameters than answers can tell apart. ${cure}`,
    );
  }
  if (onBoundary.length > 0) {
    journal.warn(
      "at-boundary",
      `The maximum has ${quoteList(onBoundary)} at the edge of their range. Standard errors take them as fixed there.`,
    );
  }
}

function* fitSteps(
  problem: Problem,
  options: MmlOptions,
  init: Partial<Values>,
  journal: Journal,
): Steps<MethodResult<MmlDetails>> {
  const { data } = problem;
  const design = createDesign(problem, true);
  setStartingValues(design, data);
  loadValues(design, init);
  const likelihood = new MarginalLikelihood(design, data);
  const people = countObserved(data.observed).byPerson.reduce((sum, answers) => sum + Math.sign(answers), 0);
  const { logLikelihood, isResolved, grid, converged, iterations, ...mode } = yield* maximizeOnFineGrid(
    likelihood,
    people,
    options,
  );
  const steep = likelihood.integrator.tables
    .filter(({ steepness }) => steepness > TOLERABLE.steepness)
    .map(({ item }) => item.label);
  const point = orientDesign(design, data, options.positive, journal) ? readPoint(design) : mode.point;

  const { usePriors = false, standardErrors = design.size <= MOST_FOR_ERRORS } = options;
  const objective = likelihood.objective(usePriors, grid);
  const curvature = standardErrors
    ? yield* denseCurvature(likelihood, { point, grid }, usePriors, LEEWAY.forErrors)
    : blockCurvature(likelihood, objective, point, Number(usePriors));
  const assessment = assess(design, point, curvature, standardErrors, steep);
  if (!standardErrors && options.standardErrors === undefined) {
    journal.note(
      `The standard errors of ${design.size} parameters take long, so they were left out. Set "standardErrors" to get them.`,
    );
  }
  // Short of the maximum, a flat direction says nothing of the data.
  if (converged || iterations >= MOST_ITERATIONS) warnOfLimits(assessment, steep, usePriors, journal);
  if (!converged && assessment.unbounded.length + steep.length === 0) {
    journal.warn("not-converged", `The search had not settled after ${iterations} iterations. Raise "maxIterations".`);
  }
  if (!isResolved && steep.length === 0) {
    journal.warn(
      "not-converged",
      `Some people are measured too finely for a grid of ${grid.nodes} nodes. Fit by "mcmc" with "sampler" set to metropolis.`,
    );
  }

  const sets = {
    count: 1,
    load: (): void => {
      setPoint(design, point);
    },
  };
  const scores = yield* scorePeopleOf(design, data, sets, 0.95, likelihood.integrator);
  const parameterCount = design.size;
  const [aic, bic] = [2, Math.log(people)].map((penalty) => penalty * parameterCount - 2 * logLikelihood);
  journal.note(
    `The log-likelihood is ${logLikelihood.toFixed(3)}, with ${parameterCount} parameters; AIC ${aic.toFixed(1)}, BIC ${bic.toFixed(1)}. Abilities are posterior means (EAP).`,
  );
  return {
    estimates: { ability: { ...labelledShape(data.observed.people, "person"), ...scores }, ...assessment.estimates },
    converged: converged && isResolved && assessment.unbounded.length + steep.length === 0,
    details: {
      logLikelihood,
      parameterCount,
      aic,
      bic,
      usedPriors: usePriors,
      iterations,
      nodes: 2 * grid.nodes,
      nesting: nestingOf(design),
    },
  };
}

/** Estimates of the items with their standard errors, everyone's EAP, and the criteria. */
function fitMarginalMaximum(
  problem: Problem,
  { init, journal, signal }: MethodContext,
): Promise<MethodResult<MmlDetails>> {
  return runStepsUntil(fitSteps(problem, problem.options, init, journal), signal);
}

/** The method `mml`, for any model that can pose its data as items of families. Call `checkOptions` when preparing data. */
export const marginalMaximum = {
  description: DESCRIPTION,
  options: mmlOptions,
  checkOptions: warnOfIdleOptions,
  fit: fitMarginalMaximum,
};
