export {
  createDraws,
  createValues,
  elementChains,
  elementName,
  getParameter,
  indexedShape,
  labelledShape,
  readDraw,
  scalarShape,
  writeDraw,
} from "./draws.js";
export type { Draws, ParameterDraws, Shape, Values } from "./draws.js";
export type { ChainReport, Convergence, Fit, ParameterEstimates, PreparedData, TemperingReport } from "./fit.js";
