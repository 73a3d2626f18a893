export { symmetricEigen } from "./eigen.js";
export type { Eigen } from "./eigen.js";
export { maximize } from "./maximize.js";
export type { Maximum } from "./maximize.js";
export { gradientAt, hessianAt } from "./objective.js";
export type { Objective, ObjectiveInput } from "./objective.js";
export type { Algorithm, MaximizeOptions, Preconditioner } from "./options.js";
export { findRoot } from "./root.js";
export type { RootOptions } from "./root.js";
