import { choleskyInPlace, countObserved, type Steps } from "@thetakit/core";
import { normalQuantile } from "@thetakit/distributions";
import type { MethodContext, MethodResult } from "@thetakit/mcmc";
import { hessianSteps, type MaximizeOptions, maximizeSteps } from "@thetakit/optimize";
import type { ParameterEstimates } from "@thetakit/posterior";
import { LOG_SLOPE } from "../derivatives.js";
import type { Design, RaschData } from "../../data.js";
import type { FitIndexes, RaschDetails } from "../../outputs/fitted.js";
import { CENTRED_NAMES } from "../../identify.js";
import { logPrior } from "../../likelihood.js";
import { MarginalObjective } from "../marginal/objective.js";
import type { RaschOptions } from "../../options.js";
import { locationName, meanOf, type Parameters, shapesOf, startingParameters } from "../../parameters.js";
import { JointObjective } from "./objective.js";

type Numbers = Omit<ParameterEstimates, "labels" | "indices">;

const HISTORY_ROWS = 200;
/** By default the random searches stop after about this many cell evaluations, and leave the rest to the polish. */
const SEARCH_BUDGET = 1e8;

/** From a standard error on the log scale, where the interval is symmetric. */
function positiveEstimates(estimate: Float64Array, logErrors: Float64Array): Numbers {
  const limit = (probability: number): Float64Array =>
    estimate.map((value, index) => value * Math.exp(normalQuantile(probability) * logErrors[index]));
  return {
    estimate,
    standardError: estimate.map((value, index) => value * logErrors[index]),
    lower: limit(0.025),
    upper: limit(0.975),
  };
}

/** `covariance(row, column)` is that of the raw values. */
function centredEstimates(raw: Float64Array, covariance: (row: number, column: number) => number): Numbers {
  const rowMeans = raw.map((_, row) => meanOf(raw.map((_unused, column) => covariance(row, column))));
  const [mean, grandMean] = [meanOf(raw), meanOf(rowMeans)];
  return {
    estimate: raw.map((value) => value - mean),
    standardError: raw.map((_, row) => Math.sqrt(Math.max(0, covariance(row, row) - 2 * rowMeans[row] + grandMean))),
  };
}

/**
 * The joint density grows without useful bound as the abilities and their SD shrink together. So the SD, and a start
 * for the items, come from the mode with the abilities integrated out.
 */
function* estimateAbilitySd(
  design: Design,
  data: RaschData,
  parameters: Parameters,
): Steps<{ numbers: Numbers; converged: boolean }> {
  const objective = new MarginalObjective(design, data, parameters);
  const { point, converged } = yield* maximizeSteps(objective, objective.pack());
  const factor = (yield* hessianSteps(objective, point)).map((entry) => -entry);
  // The log SD comes last, so the factor's last entry is the root of its marginal precision.
  const logError = choleskyInPlace(factor, point.length) ? 1 / factor[factor.length - 1] : NaN;
  objective.unpack(point);
  return { numbers: positiveEstimates(parameters.abilitySd.slice(), Float64Array.of(logError)), converged };
}

function searchOptions(design: Design, options: RaschOptions, { random }: MethodContext): MaximizeOptions {
  const { algorithm, populationSize, evaluationsPerTemperature, relativeTolerance, epsilon } = options;
  const evaluations = Math.ceil(SEARCH_BUDGET / (design.people * design.items));
  const budgets: Record<string, number | undefined> = {
    annealing: Math.min(50_000, evaluations),
    genetic: Math.min(500, Math.ceil(evaluations / 50)),
  };
  return {
    algorithm,
    populationSize,
    evaluationsPerTemperature,
    relativeTolerance,
    epsilon,
    maxIterations: options.maxIterations ?? budgets[algorithm ?? "newton"],
    temperature: options.annealingTemperature,
    seed: random.integer(Number.MAX_SAFE_INTEGER),
    tolerance: 1e-8,
  };
}

/** A person or item without answers is not in the likelihood, and so counts neither as a parameter nor as a case. */
function fitIndexesOf(deviance: number, design: Design, { responses }: RaschData): FitIndexes {
  const { byPerson, byItem } = countObserved(responses);
  const people = byPerson.filter(Boolean).length;
  const ofItems = byItem.filter(Boolean).length + byItem.subarray(design.firstFreeSlope).filter(Boolean).length;
  const parameters = people + ofItems + design.freeThresholds + (design.variancePrior ? 1 : 0);
  return {
    deviance,
    parameterCount: parameters,
    aic: deviance + 2 * parameters,
    bic: deviance + parameters * Math.log(people),
    caic: deviance + parameters * (Math.log(people) + 1),
    sabic: deviance + parameters * Math.log((people + 2) / 24),
  };
}

function estimatesAt(
  design: Design,
  objective: JointObjective,
  parameters: Parameters,
  point: Float64Array,
): Record<string, Numbers> {
  const { layout } = objective;
  const { items, steps } = design;
  const { ability, location, threshold, discrimination } = parameters;
  const { itemCovariance, variances } = objective.uncertainty(point);
  const errors = variances.map(Math.sqrt);
  const covarianceFrom = (first: number) => (row: number, column: number) =>
    itemCovariance[(first + row) * layout.size + first + column];
  const slopeErrors = discrimination.map((_, item) =>
    item < design.firstFreeSlope ? 0 : errors[layout.place(item, LOG_SLOPE)],
  );
  return {
    ability: { estimate: ability, standardError: errors.slice(layout.size) },
    [locationName(design)]: { estimate: location, standardError: errors.slice(0, items) },
    ...(design.isRating && { threshold: { estimate: threshold, standardError: errors.slice(items, items + steps) } }),
    ...(design.hasSlopes && { discrimination: positiveEstimates(discrimination, slopeErrors) }),
    ...(design.isRating && {
      [CENTRED_NAMES.difficulty]: centredEstimates(location, covarianceFrom(0)),
      [CENTRED_NAMES.threshold]: centredEstimates(threshold, covarianceFrom(items)),
    }),
  };
}

/** The joint mode of people and items, with standard errors from the curvature there. */
export function* fitMode(
  design: Design,
  data: RaschData,
  options: RaschOptions,
  context: MethodContext,
): Steps<MethodResult<RaschDetails>> {
  const { journal, init } = context;
  const parameters = startingParameters(design, data, init);
  const spread = design.variancePrior && (yield* estimateAbilitySd(design, data, parameters));
  if (spread) journal.note("The SD of abilities is held at its mode with the abilities integrated out.");
  if (design.hasSlopes) {
    journal.note(`The joint mode shrinks abilities and inflates discriminations. The method "laplace" does not.`);
  }
  const objective = new JointObjective(design, data, parameters);
  const { point, value, history, ...maximum } = yield* maximizeSteps(
    objective,
    objective.pack(),
    searchOptions(design, options, context),
  );
  objective.unpack(point);
  const numbers = {
    ...estimatesAt(design, objective, parameters, point),
    ...(spread && { abilitySd: spread.numbers }),
  };
  const shapes = shapesOf(design, data);
  for (const [name, centredName] of Object.entries(CENTRED_NAMES)) shapes[centredName] = shapes[name];
  const stride = Math.ceil(history.length / HISTORY_ROWS);
  return {
    estimates: Object.fromEntries(Object.entries(numbers).map(([name, own]) => [name, { ...shapes[name], ...own }])),
    converged: maximum.converged && spread?.converged !== false,
    details: {
      logPosterior: value,
      logPosteriorBeforePolish: maximum.valueBeforePolish,
      ...fitIndexesOf(-2 * (value - logPrior(design, parameters)), design, data),
      iterations: maximum.iterations,
      history: history.flatMap((logPosterior, index) =>
        index % stride === 0 ? { iteration: index + 1, logPosterior } : [],
      ),
    },
  };
}
