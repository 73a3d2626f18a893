// New responses from a fitted regression, for checks of fit, the parametric bootstrap and studies of power.
import { option, parseOptions, quoteList, ThetakitError } from "@thetakit/core";
import type { Cell, Column, GivenOptions, Table, TableInput } from "@thetakit/core";
import {
  drawBinomial,
  drawCategorical,
  drawNegativeBinomial,
  drawPoisson,
  negativeBinomialQuantile,
  negativeBinomialSurvival,
  poissonQuantile,
  poissonSurvival,
  Random,
} from "@thetakit/distributions";
import { formulaLimits } from "@thetakit/formula";
import { simulationOptionSchema } from "@thetakit/mcmc";
import { checkFit, Fitted } from "./outputs/fitted.js";
import { chooseScope, withRowNumbers } from "./outputs/predict.js";
import type { RegressionFit } from "./methods/results.js";

export const simulateOptions = {
  replicates: option.integer("The number of responses to draw for each row", { min: 1, max: 100_000, default: 1 }),
  seed: simulationOptionSchema.seed,
  /** By parameter, as named and ordered in `fit.estimates`. */
  parameters: {
    ...simulationOptionSchema.parameters,
    description: 'True values in place of the estimates, such as {"theta":2}',
  },
};

export type RegressionSimulateOptions = GivenOptions<typeof simulateOptions> & {
  /** Default: the rows that were fitted. */
  newData?: TableInput;
};

type Draw = (random: Random, row: number) => Cell;

function withParameters(fit: RegressionFit, given: RegressionSimulateOptions["parameters"] = {}): RegressionFit {
  const estimates = { ...fit.estimates };
  const refuse = (problem: string): Error => new ThetakitError("invalid-option", `Option "parameters" ${problem}`);
  for (const [name, entry] of Object.entries(given)) {
    if (!Object.hasOwn(estimates, name)) {
      throw refuse(`names "${name}", which is no parameter. Use ${quoteList(Object.keys(estimates))}.`);
    }
    const values = Array.from((typeof entry === "number" ? [entry] : Object(entry)) as ArrayLike<number>);
    const size = estimates[name].estimate.length;
    if (values.length !== size || !values.every(Number.isFinite)) {
      throw refuse(`has ${values.length} values of "${name}". Give ${size}, each a finite number.`);
    }
    if (name === "theta" && values.some((theta) => theta <= 0))
      throw refuse(`has ${quoteList(values)} as "theta". It must be above 0.`);
    if (name === "cutpoint" && values.some((cut, place) => cut <= values[place - 1]))
      throw refuse(`has ${quoteList(values)} as "cutpoint". They must rise.`);
    estimates[name] = { ...estimates[name], estimate: Float64Array.from(values) };
  }
  return { ...fit, estimates };
}

/** An infinite theta gives the Poisson. */
function drawCount(random: Random, mean: number, theta: number): number {
  return theta === Infinity ? drawPoisson(random, mean) : drawNegativeBinomial(random, theta, mean);
}

/** Drawing again after a zero could take for ever when the mean is tiny, so the second try inverts the upper tail. */
function drawPositiveCount(random: Random, mean: number, theta: number): number {
  const first = drawCount(random, mean, theta);
  if (first > 0) return first;
  const [share, tail] = [random.uniform(), { upper: true }];
  const count =
    theta === Infinity
      ? poissonQuantile(share * poissonSurvival(0, mean), mean, tail)
      : negativeBinomialQuantile(share * negativeBinomialSurvival(0, theta, mean), theta, mean, tail);
  return Number.isFinite(count) ? Math.max(1, count) : 1;
}

/** Every model of counts is a chance of zero and the truncated count distribution. */
function countDraws(fitted: Fitted, dist: string): Draw {
  const zeros = fitted.probabilities(0);
  const theta = dist === "negbin" ? Math.exp(fitted.etas[1][0]) : dist === "geometric" ? 1 : Infinity;
  return (random, row) => {
    const mean = Math.exp(fitted.etas[0][row]);
    if (!Number.isFinite(mean + zeros[row])) return null;
    return random.uniform() < zeros[row] ? 0 : drawPositiveCount(random, mean, theta);
  };
}

function levelDraws(fitted: Fitted, levels: readonly string[]): Draw {
  const byLevel = levels.map((_, level) => fitted.probabilities(level));
  return (random, row) => {
    const chances = byLevel.map((values) => values[row]);
    return chances.some(Number.isNaN) ? null : levels[drawCategorical(random, chances)];
  };
}

function shareDraws(fitted: Fitted, weights: Float64Array | undefined): Draw {
  const chances = fitted.probabilities(1);
  const trials = weights?.every(Number.isInteger) ? weights : undefined;
  return (random, row) => {
    const count = Math.max(1, trials?.[row] ?? 1);
    return chances[row] <= 1 ? drawBinomial(random, count, chances[row]) / count : null;
  };
}

/**
 * A table of `row` and one column of responses for each replicate. A binomial's are shares, with whole-number weights
 * as the trials; new rows have one trial. A row is blank where a regressor is, or where the model gives no distribution.
 */
export function simulateRegression(fit: RegressionFit, { newData, ...options }: RegressionSimulateOptions = {}): Table {
  checkFit(fit);
  const { replicates, seed, parameters } = parseOptions(simulateOptions, options);
  const scope = chooseScope(fit, newData);
  if (replicates * scope.rows > formulaLimits.cells) {
    throw new ThetakitError(
      "limit-exceeded",
      `${replicates} replicates of ${scope.rows} rows pass the limit of ${formulaLimits.cells} cells. Lower "replicates".`,
    );
  }
  const fitted = new Fitted(withParameters(fit, parameters), scope);
  const { family, levels, weights, sampling } = fit.data;
  const sampled = sampling?.weights;
  const trials = sampled?.map((weight, row) => weight && Math.round(weights[row] / weight)) ?? weights;
  let draw: Draw;
  if ("dist" in family) draw = countDraws(fitted, family.dist);
  else draw = levels ? levelDraws(fitted, levels) : shareDraws(fitted, newData ? undefined : trials);
  const streams = new Random(seed ?? crypto.getRandomValues(new Uint32Array(1))[0]);
  const columns = Array.from({ length: replicates }, (_, replicate): Column => {
    const random = streams.split(replicate);
    const cells = Array.from({ length: scope.rows }, (_unused, row) => draw(random, row));
    const name = `response[${replicate + 1}]`;
    return levels
      ? { name, values: cells, levels: [...levels] }
      : { name, values: Float64Array.from(cells, (cell) => Number(cell ?? NaN)) };
  });
  return withRowNumbers(scope, columns);
}
