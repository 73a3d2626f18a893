// Marginal maximum likelihood.
import { countObserved, type GivenOptions, option, quoteList, runStepsUntil, type Steps } from "@thetakit/core";
import type { Journal, MethodContext, MethodResult } from "@thetakit/mcmc";
import { type LikelihoodDetails, type Values } from "@thetakit/posterior";
import { readPoint, setPoint } from "../coordinates.js";
import type { TraitData } from "../data.js";
import { createDesign, type Design, loadValues, type Problem } from "../design.js";
import { MarginalLikelihood } from "../marginal/likelihood.js";
import { orientDesign } from "../mirror.js";
import { heldParameters, isSurvey } from "../population/data.js";
import { sourcesOf, splitItems } from "../population/items.js";
import { warnOfJoinedScales, warnOfRoughSites } from "../population/review.js";
import { scorePeopleOf } from "../scores.js";
import { abilityShape } from "../shapes.js";
import { setStartingValues } from "../starts.js";
import { findMaximum } from "./maximum.js";
import { sandwichCovariance } from "./sandwich.js";
import { assess, type Assessment } from "./standard-errors.js";

/** The time that the Hessian's inverse takes grows with the cube of their number. */
const MOST_FOR_ERRORS = 1500;
const MOST_ITERATIONS = 1000;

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

/** One entry for each of the data's own items, of which a differing one is several in the design. */
function nestingOf({ items }: Design, data: TraitData): LikelihoodDetails["nesting"] {
  const sources = sourcesOf(data);
  return items
    .filter((_, item) => sources[item].group <= 0)
    .map(({ family: { name, contains = [], onBoundary = [] }, categories, label }) => {
      // A held item is a family of one, which contains no other.
      const held = heldParameters(data.population, label);
      if (held) return { family: `${name} held at ${Object.values(held).join()}`, contains: [], onBoundary: [] };
      return {
        family: name,
        contains: [...(typeof contains === "function" ? contains(categories) : contains)],
        onBoundary: [...onBoundary],
      };
    });
}

function describePopulation({ observed, population }: TraitData): Pick<LikelihoodDetails, "population"> {
  if (!population) return {};
  const { covariates, groups, differing = [], scales } = population;
  const terms = [
    ...(covariates?.names ?? []).map((name) => `effect ${name}`),
    ...(groups ? [`group ${groups.column}`] : []),
    ...differing.map((label) => `differing ${label}`),
  ];
  const lists =
    scales?.labels.map((_, scale) => observed.items.filter((_label, item) => scales.ofItem[item] === scale)) ?? [];
  return { population: { terms, ...(lists.length > 1 && { scales: lists }), isSurvey: isSurvey(population) } };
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
  const data = splitItems(problem.data);
  const design = createDesign(problem, true);
  setStartingValues(design, data);
  loadValues(design, init);
  const likelihood = new MarginalLikelihood(design, data);
  const people = countObserved(data.observed).byPerson.reduce((sum, answers) => sum + Math.sign(answers), 0);
  const {
    usePriors = false,
    standardErrors = design.size <= MOST_FOR_ERRORS,
    maxIterations = MOST_ITERATIONS,
  } = options;
  const settings = { withPrior: usePriors, maxIterations, isFull: standardErrors };
  let maximum = yield* findMaximum(likelihood, settings);
  setPoint(design, maximum.point);
  // The mirror image is a maximum already, so a second search only takes its curvature.
  if (orientDesign(design, data, options.positive, journal))
    maximum = yield* findMaximum(likelihood, settings, { ...maximum, point: readPoint(design) });
  const { point, grid, logLikelihood, curvature, isResolved, steep, converged, iterations } = maximum;
  // Steep items explain a grid that is not enough, and leave the others their errors. Nothing else does.
  const hasErrors = standardErrors && (isResolved || steep.length > 0);
  const { population } = data;
  const sandwich =
    hasErrors && population && isSurvey(population)
      ? yield* sandwichCovariance(likelihood, population, maximum)
      : undefined;
  const assessment = assess(design, point, curvature, hasErrors, steep, sandwich);
  if (!standardErrors && options.standardErrors === undefined) {
    journal.note(
      `The standard errors of ${design.size} parameters take long, so they were left out. Set "standardErrors" to get them.`,
    );
  }
  // Short of the maximum, a flat direction says nothing of the data.
  const isJoined = warnOfJoinedScales(design, data, journal);
  const isRough = maximum.approximation !== undefined && warnOfRoughSites(maximum.approximation, people, journal);
  if (!isJoined && (converged || iterations >= MOST_ITERATIONS)) warnOfLimits(assessment, steep, usePriors, journal);
  if (!converged && !isJoined && assessment.unbounded.length + steep.length === 0) {
    journal.warn("not-converged", `The search had not settled after ${iterations} iterations. Raise "maxIterations".`);
  }
  if (!isResolved && !isJoined && assessment.unbounded.length === 0) {
    journal.warn(
      "not-converged",
      `The result still depends on the grid at ${grid.nodes} nodes, as when the data do not determine a parameter or a formula is not smooth. Set "usePriors", or fit by "mcmc".`,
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
  const criteria = isSurvey(population)
    ? `pseudo-log-likelihood is ${logLikelihood.toFixed(3)}, with ${parameterCount} parameters. Standard errors are from the sandwich`
    : `log-likelihood is ${logLikelihood.toFixed(3)}, with ${parameterCount} parameters; AIC ${aic.toFixed(1)}, BIC ${bic.toFixed(1)}`;
  journal.note(`The ${criteria}. Abilities are posterior means (EAP).`);
  return {
    estimates: { ability: { ...abilityShape(data), ...scores }, ...assessment.estimates },
    converged: converged && isResolved && !isRough && assessment.unbounded.length + steep.length === 0,
    details: {
      logLikelihood,
      parameterCount,
      aic,
      bic,
      usedPriors: usePriors,
      iterations,
      nodes: 2 * grid.nodes,
      nesting: nestingOf(design, problem.data),
      ...describePopulation(problem.data),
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
