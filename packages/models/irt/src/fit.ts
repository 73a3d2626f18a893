// The short way to fit each model. All run MCMC unless `method` names another way.
import type { AnyResponses, OptionSchema } from "@thetakit/core";
import { fitModel, type FitOptions } from "@thetakit/mcmc";
import type { ItemFit, ItemModel } from "@thetakit/traits";
import {
  fivePlModel,
  fourPlModel,
  gpcmModel,
  grmModel,
  irtModel,
  nominalModel,
  pcmModel,
  rpcmModel,
  sequentialModel,
  threePlModel,
} from "./model.js";

type Fitter<Schema extends OptionSchema> = (
  data: AnyResponses,
  options?: FitOptions<ItemModel<Schema>["options"], NonNullable<ItemModel["~names"]>>,
) => Promise<ItemFit>;

function fitter<Schema extends OptionSchema>(model: ItemModel<Schema>): Fitter<Schema> {
  return (data, options) => fitModel(model, data, options) as Promise<ItemFit>;
}

/** Fits the graded response model. */
export const fitGrm = fitter(grmModel);

/** Fits the partial credit model. */
export const fitPcm = fitter(pcmModel);

/** Fits the generalized partial credit model. */
export const fitGpcm = fitter(gpcmModel);

/** Fits the nominal response model. */
export const fitNominal = fitter(nominalModel);

/** Fits the sequential model. */
export const fitSequential = fitter(sequentialModel);

/** Fits the three-parameter logistic model. */
export const fitThreePl = fitter(threePlModel);

/** Fits the four-parameter logistic model. */
export const fitFourPl = fitter(fourPlModel);

/** Fits the five-parameter logistic model. */
export const fitFivePl = fitter(fivePlModel);

/** Fits the Rasch Poisson counts model. */
export const fitRpcm = fitter(rpcmModel);

/** Fits a test whose items have the `families` given. */
export const fitIrt = fitter(irtModel);
