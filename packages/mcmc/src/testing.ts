export { calibrate } from "./testing/calibrate.js";
export type { CalibrationOptions } from "./testing/calibrate.js";
export { gewekeTest } from "./testing/geweke.js";
export type { GewekeOptions } from "./testing/geweke.js";
export { checkResume } from "./testing/resume.js";
export type { TestDesign, TestResult } from "./testing/setup.js";
