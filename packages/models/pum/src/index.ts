export { continuePum } from "./continue.js";
export type { PumContinueOptions } from "./continue.js";
export { pumCurves } from "./curves.js";
export type { PumCurveOptions, PumCurveRow } from "./curves.js";
export {
  fitPum,
  fitPumDynamic,
  predictPum,
  pumProbabilities,
  pumWaic,
  simulatePum,
  simulatePumDynamic,
} from "./fit.js";
export type { PumDynamicFit, PumDynamicOptions, PumFit, PumOptions, PumPredictOptions } from "./fit.js";
export { pumDynamicModel, pumModel } from "./model.js";
export { pumPriorPredictive } from "./prior-predictive.js";
export type { PumPriorPredictiveOptions } from "./prior-predictive.js";
