import { option, type ParsedOptions } from "@thetakit/core";
import { pathOptions } from "@thetakit/paths";
import { anchorsOption, SD_LIMITS } from "../options.js";

export const idealDynamicOptions = {
  ...pathOptions,
  anchors: anchorsOption("People whose position is one known number in every period, by label."),
  stepVariance: option.numberOrNumbers(
    "The variance of a position's step between periods, for all or by person. Where it is estimated, its start.",
    { above: 0, default: 1 },
  ),
  stepVarianceShape: option.numberOrNumbers(
    "The shape of an inverse gamma prior on the step variance, for all or by person. 0 keeps the variance fixed.",
    { min: 0, default: 0 },
  ),
  stepVarianceScale: option.numberOrNumbers("The scale of that prior.", { min: 0, default: 0 }),
  positionMean: option.numberOrNumbers("The prior mean of a position before its first period, for all or by person.", {
    default: 0,
  }),
  positionSd: option.numberOrNumbers("Its prior SD, for all or by person.", { ...SD_LIMITS, default: 1 }),
  itemPrecision: option.number(
    "One over the prior variance of difficulties and discriminations, where no SD is given.",
    { above: 0, default: 0.1 },
  ),
  difficultyMean: option.numberOrNumbers("The prior mean of difficulties, for all or by item.", { default: 0 }),
  difficultySd: option.numberOrNumbers("Their prior SD, for all or by item, in place of itemPrecision.", SD_LIMITS),
  discriminationMean: option.numberOrNumbers("The prior mean of discriminations, for all or by item.", { default: 0 }),
  discriminationSd: option.numberOrNumbers("Their prior SD, for all or by item, in place of itemPrecision.", SD_LIMITS),
};

export type DynamicSettings = ParsedOptions<typeof idealDynamicOptions>;
