export { decay, exp, exp2Unchecked, log, log1p, log1pUnit, logistic, logLogistic } from "./elementary";
export { add, atLeast, atMost, choose, div, gather, magnitude, mul, mulAdd, opaqueOne, splat, sub } from "./lanes";
export {
  bell,
  inverseMills,
  inverseMillsFrom,
  logPhi,
  phi,
  phiDeficit,
  phiFactor,
  phiFactorFrom,
  scaledTail,
} from "./normal";
export { uniform } from "./random";
export { accumulate, accumulateAt, exponentOf, highHalf, logOfProduct, lowHalf } from "./sums";
export { mantissaOf, sumLanes, totalOf } from "./sums";
