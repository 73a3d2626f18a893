import type { Importance } from "@thetakit/approximate";
import { ThetakitError } from "@thetakit/core";
import {
  checkFit,
  type Dic,
  type Fit,
  type ParameterEstimates,
  pointEstimates,
  spacedDraws,
} from "@thetakit/posterior";
import type { MmlDetails } from "@thetakit/traits";
import { type Design, designOf, type RaschData } from "../data.js";
import { optionsAfterMml } from "../methods/mml.js";
import type { RaschOptions } from "../options.js";
import { PACKAGE } from "../package.js";
import { createParameters, type Parameters, toValues } from "../parameters.js";

/** At the mode, with `parameterCount` counting the abilities too, and people as the sample size. */
export type FitIndexes = Record<"deviance" | "parameterCount" | "aic" | "bic" | "caic" | "sabic", number>;

/** The fit indexes are for `map`. `mml` has its own `aic` and `bic`, of the marginal likelihood. */
export interface RaschDetails extends Partial<FitIndexes>, Partial<MmlDetails> {
  /** For `mcmc` and the approximations. It conditions on the abilities. */
  dic?: Dic;
  /** For the approximations. */
  importance?: Importance;
  /** For every method but `mcmc`. A long history is thinned. */
  iterations?: number;
  history?: Record<string, number>[];
  /** For `map`. */
  logPosterior?: number;
  logPosteriorBeforePolish?: number;
}

/** A fit of any of the four models, by any method. */
export type RaschFit = Fit<RaschData, RaschOptions, RaschDetails>;

const MODEL_NAMES = ["rsm", "grsm", "1pl", "2pl"];

/** Whether the trait engine made the fit. Anything but a fit of these models is refused. */
export const hasPopulation = (fit: RaschFit): boolean =>
  checkFit(fit, MODEL_NAMES, PACKAGE).data.population !== undefined;

export function designOfFit(fit: RaschFit): Design {
  const { model, data, options } = checkFit(fit, MODEL_NAMES, PACKAGE);
  if (data.population) {
    throw new ThetakitError(
      "unsupported",
      `This function reads fits whose people are one normal crowd. For a fit with groups, covariates, weights or scales, use raschCurves or predictRasch.`,
    );
  }
  const estimatedSd: ParameterEstimates | undefined = fit.estimates?.abilitySd;
  return designOf(
    model,
    data,
    fit.method === "mml" ? optionsAfterMml(model, options, estimatedSd?.estimate[0]) : options,
  );
}

/** Sets of parameters that stand for a posterior. `load` overwrites the set that it last returned. */
export interface ParameterSets {
  count: number;
  load(draw: number): Parameters;
}

type Source = Pick<RaschFit, "draws" | "estimates">;

function wantedValues(design: Design, parameters: Parameters, scope: "items" | "all"): [string, Float64Array][] {
  return Object.entries(toValues(design, parameters)).filter(([name]) => scope === "all" || name !== "ability");
}

/** Up to `most` evenly spaced draws. A parameter that has only a point estimate keeps it in all of them. */
export function parameterSets(design: Design, source: Source, scope: "items" | "all", most: number): ParameterSets {
  const parameters = createParameters(design);
  const buffer = Object.fromEntries(wantedValues(design, parameters, scope));
  const sets = spacedDraws({ data: {}, ...source }, most, buffer);
  return {
    count: sets.count,
    load(draw) {
      sets.read(draw);
      return parameters;
    },
  };
}

/** Posterior means, or the point estimates. */
export function meanParameters(design: Design, source: Source, scope: "items" | "all"): Parameters {
  const parameters = createParameters(design);
  for (const [name, target] of wantedValues(design, parameters, scope))
    target.set(pointEstimates({ data: {}, ...source }, name));
  return parameters;
}
