export {
  beta,
  centred,
  defineItemFamily,
  logNormal,
  normal,
  ordered,
  positive,
  real,
  softmax,
  unit,
} from "@thetakit/items";
export type { ItemFamily } from "@thetakit/items";
export type { TraitData } from "./data.js";
export { scaleFigures } from "./figures.js";
export type { ItemFit } from "./fit.js";
export { marginalMaximum } from "./methods/mml.js";
export type { MmlDetails } from "./methods/mml.js";
export { defineItemModel } from "./model.js";
export type { ItemModel, ItemModelDefinition } from "./model.js";
export { itemCurves } from "./outputs/curves.js";
export { predictAnswers } from "./outputs/predict.js";
export { scorePeople } from "./outputs/score.js";
export type { ScoreOptions } from "./outputs/score.js";
export { createQuadrature } from "./quadrature.js";
export type { Quadrature } from "./quadrature.js";
export { findReversedItems } from "@thetakit/core";
