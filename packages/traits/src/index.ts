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
export { bankFormats, bankOfCurves } from "./bank/from-fit.js";
export { bankFromTable, bankTableOptions } from "./bank/from-table.js";
export { linkBanks, linkOptions } from "./bank/link.js";
export type { Link } from "./bank/link.js";
export { bankScoreOptions, scoreByBank } from "./bank/score.js";
export { formatBank } from "./bank/stored.js";
export type { TraitData } from "./data.js";
export type { DifOptions } from "./dif/options.js";
export type { DifRow } from "./dif/results.js";
export { scaleFigures } from "./figures.js";
export type { ItemFit } from "./fit.js";
export type { CurveItem, FittedCurves } from "./fitted-curves.js";
export { marginalMaximum } from "./methods/mml.js";
export type { MmlDetails } from "./methods/mml.js";
export { defineItemModel } from "./model.js";
export type { ItemModel, ItemModelDefinition } from "./model.js";
export { curveOutputs } from "./outputs/curve-outputs.js";
export { tabulateCurves } from "./outputs/curves.js";
export {
  curvesOfFit,
  itemBank,
  itemCurves,
  itemFit,
  plausibleValues,
  predictAnswers,
  scorePeople,
} from "./outputs/engine.js";
export { itemFitByCurves } from "./outputs/item-fit.js";
export type { ItemFitOptions, ItemFitRow } from "./outputs/item-fit.js";
export { drawPlausibleValues } from "./outputs/plausible-values.js";
export type { PlausibleOptions } from "./outputs/plausible-values.js";
export { groupFigures, itemDif } from "./outputs/population.js";
export { predictByCurves } from "./outputs/predict.js";
export { scoreByCurves, summarizeTraits } from "./outputs/score.js";
export type { ScoreOptions } from "./outputs/score.js";
export { describesPopulation, populationOptions } from "./population/options.js";
export type { ScaleChoice } from "./population/options.js";
export { judgeScale } from "./quality/outputs.js";
export type { QualityOptions, QualityRows } from "./quality/outputs.js";
export { createQuadrature } from "./quadrature.js";
export type { Quadrature } from "./quadrature.js";
export { findReversedItems } from "@thetakit/core";
