// Average marginal effects, with errors by the delta method.
import { dot, findLabels, type GivenOptions, levelOption, option, parseOptions } from "@thetakit/core";
import { normalCdf } from "@thetakit/distributions";
import { listRegressors, type Matrix, type Regressor } from "@thetakit/formula";
import { isCategorical } from "../likelihood/family.js";
import { probabilityOf, type Quantity, quantityOf } from "../likelihood/quantities.js";
import { pair } from "../likelihood/row.js";
import { addGradient, evaluateDesign, varianceOf } from "../methods/design.js";
import type { RegressionFit } from "../methods/results.js";
import { checkFit, Fitted, pointOf } from "./fitted.js";
import { fullCovariance, normalReach } from "./intervals.js";
import { checkPrediction, chooseOutcomes, predictOptions } from "./predict.js";
import { differentiateDesign, numbersOf, withValues } from "./scenarios.js";

export const marginalEffectOptions = {
  /** As for predictions. For a response with levels, `response` is the probability of each. */
  type: option.choice("The prediction on which the effects are", ["response", "count", "zero", "prob"], {
    default: "response",
  }),
  at: predictOptions.at,
  variables: option.texts("The regressors whose effects are wanted (default: all)"),
  level: levelOption,
};

export type RegressionEffectOptions = GivenOptions<typeof marginalEffectOptions>;

export interface RegressionEffectRow {
  variable: string;
  /** `slope`; `Women - Men` for two levels; or `+1` for a number at which a term jumps. */
  contrast: string;
  /** The prediction, named as its column is: `response`, `count`, `zero` or `prob[y]`. */
  outcome: string;
  estimate: number;
  standardError: number;
  z: number;
  /** Two-sided, from the normal distribution. */
  p: number;
  lower: number;
  upper: number;
}

/** A weighted mean over the rows, with its derivatives by parameter. */
interface Average {
  value: number;
  gradient: Float64Array;
}

interface Averaging {
  fit: RegressionFit;
  fitted: Fitted;
  point: Float64Array;
  /** Each row's share of all the weight. */
  shares: Float64Array;
  quantities: Quantity[];
}

function averageValue({ shares, point }: Averaging, scenario: Fitted, quantity: Quantity): Average {
  const gradient = new Float64Array(point.length);
  const terms = scenario.map((row, at) => {
    const term = shares[at] && shares[at] * Math.exp(quantity.log(row));
    if (term !== 0) addGradient(scenario.design, at, row.score, term, gradient);
    return term;
  });
  return { value: terms.reduce((sum, term) => sum + term), gradient };
}

/**
 * With Q = exp(l), the slope is Q l'·d, where d holds the predictors' slopes. A parameter moves it through its own
 * predictor, by Q (l' (l'·d) + l''d), and through that predictor's slope, by Q l'.
 */
function averageSlope({ fitted, shares, point }: Averaging, slopes: readonly Matrix[], quantity: Quantity): Average {
  const etaSlopes = evaluateDesign(slopes, point, shares.length);
  const gradient = new Float64Array(point.length);
  const [direction, bend] = [new Float64Array(slopes.length), new Float64Array(slopes.length)];
  const terms = fitted.map((row, at) => {
    const scale = shares[at] && shares[at] * Math.exp(quantity.log(row));
    if (scale === 0) return 0;
    for (let place = 0; place < direction.length; place++) direction[place] = etaSlopes[place][at];
    const logSlope = dot(row.score, direction);
    for (let place = 0; place < bend.length; place++) {
      bend[place] = row.score[place] * logSlope;
      for (let other = 0; other < bend.length; other++)
        bend[place] += row.curvature[pair(Math.max(place, other), Math.min(place, other))] * direction[other];
    }
    addGradient(fitted.design, at, bend, scale, gradient);
    addGradient(slopes, at, row.score, scale, gradient);
    return scale * logSlope;
  });
  return { value: terms.reduce((sum, term) => sum + term), gradient };
}

/** For each contrast of a regressor, its effect on each quantity. */
function effectsOf(averaging: Averaging, { column, levels, hasSteps }: Regressor): [string, Average[]][] {
  const { fit, fitted, quantities, shares } = averaging;
  if (!levels && !hasSteps) {
    const slopes = differentiateDesign(fit, column);
    return [["slope", quantities.map((quantity) => averageSlope(averaging, slopes, quantity))]];
  }
  const averages = (scenario: Fitted): Average[] =>
    quantities.map((quantity) => averageValue(averaging, scenario, quantity));
  const subtract = (these: Average[], those: Average[]): Average[] =>
    these.map(({ value, gradient }, place) => ({
      value: value - those[place].value,
      gradient: gradient.map((entry, slot) => entry - those[place].gradient[slot]),
    }));
  if (!levels) {
    const raised = numbersOf(column).map((value) => value + 1);
    return [["+1", subtract(averages(withValues(fit, column, raised)), averages(fitted))]];
  }
  const [baseline, ...others] = levels.map(({ cell }) =>
    averages(
      withValues(
        fit,
        column,
        Array.from(shares, () => cell),
      ),
    ),
  );
  return others.map((own, place) => [`${levels[place + 1].label} - ${levels[0].label}`, subtract(own, baseline)]);
}

/**
 * How a prediction changes with each regressor, through all terms and both parts, on average over the fitted rows with
 * their weights. The errors take the regressors as fixed.
 */
export function regressionMarginalEffects(
  fit: RegressionFit,
  options: RegressionEffectOptions = {},
): RegressionEffectRow[] {
  checkFit(fit);
  const { type, at, variables, level } = parseOptions(marginalEffectOptions, options);
  const { family, weights } = fit.data;
  checkPrediction(family, type, at);
  const outcomes =
    type === "prob" || isCategorical(family)
      ? chooseOutcomes(fit, at, weights.length).map(
          ({ name, y }) => [`prob[${name}]`, probabilityOf(family, y)] as const,
        )
      : [[type, quantityOf(family, type)] as const];
  const all = listRegressors(fit.data);
  const names = all.map(({ column }) => column.name);
  const regressors = variables ? findLabels(names, variables, "variables").map((place) => all[place]) : all;
  const total = weights.reduce((sum, weight) => sum + weight);
  const averaging: Averaging = {
    fit,
    fitted: new Fitted(fit),
    point: pointOf(fit),
    shares: weights.map((weight) => weight / total),
    quantities: outcomes.map(([, quantity]) => quantity),
  };
  const [covariance, reach] = [fullCovariance(fit), normalReach(level)];
  return regressors.flatMap((regressor) =>
    effectsOf(averaging, regressor).flatMap(([contrast, effects]) =>
      effects.map(({ value: estimate, gradient }, place) => {
        const standardError = Math.sqrt(varianceOf(gradient, covariance));
        const z = estimate / standardError;
        return {
          variable: regressor.column.name,
          contrast,
          outcome: outcomes[place][0],
          estimate,
          standardError,
          z,
          p: 2 * normalCdf(-Math.abs(z)),
          lower: estimate - reach * standardError,
          upper: estimate + reach * standardError,
        };
      }),
    ),
  );
}
