export type { ItemFit } from "@thetakit/traits";
export {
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
export {
  irtBank,
  irtCurves,
  irtDif,
  irtItemFit,
  irtPlausibleValues,
  judgeIrt,
  predictIrt,
  scoreIrt,
} from "./outputs/outputs.js";
export {
  fitFivePl,
  fitFourPl,
  fitGpcm,
  fitGrm,
  fitIrt,
  fitNominal,
  fitPcm,
  fitRpcm,
  fitSequential,
  fitThreePl,
} from "./fit.js";
export { simulateIrt } from "./simulate.js";
