export { approximate, approximateSteps } from "./approximate.js";
export type { Approximation } from "./approximate.js";
export { importanceResample } from "./importance.js";
export type { Importance, Resampled } from "./importance.js";
export type { ApproximateOptions, ApproximationMethod, ResampleOptions } from "./options.js";
