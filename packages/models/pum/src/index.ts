export { continuePum } from "./continue.js";
export type { PumContinueOptions } from "./continue.js";
export { pumCurves } from "./curves.js";
export type { PumCurveOptions } from "./curves.js";
export { fitPum, fitPumDynamic, predictPum, predictPumDraws, pumWaic, simulatePum, simulatePumDynamic } from "./fit.js";
export type { PumDynamicFit, PumDynamicOptions, PumFit, PumOptions } from "./fit.js";
export { pumDynamicModel, pumModel } from "./model.js";
export { pumPriorPredictive } from "./prior-predictive.js";
export type { PumPriorPredictiveOptions } from "./prior-predictive.js";
