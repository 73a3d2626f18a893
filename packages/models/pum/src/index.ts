export { continuePum } from "./fit/continue.js";
export type { PumContinueOptions } from "./fit/continue.js";
export { pumCurves, pumItemFit, scorePum } from "./outputs/curves.js";
export type { PumCurveOptions } from "./outputs/curves.js";
export { fitPum, fitPumDynamic, predictPum, predictPumDraws, pumWaic, simulatePum, simulatePumDynamic } from "./fit.js";
export type { PumDynamicFit, PumDynamicOptions, PumFit, PumOptions } from "./fit.js";
export { pumDynamicModel, pumModel } from "./plug-in.js";
export { pumPriorPredictive } from "./outputs/prior-predictive.js";
export type { PumPriorPredictiveOptions } from "./outputs/prior-predictive.js";
