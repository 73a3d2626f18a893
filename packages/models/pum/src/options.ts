import { option, type ParsedOptions } from "@thetakit/core";
import { pathOptions } from "@thetakit/paths";

/** The items' prior, as for an item whose first slope is positive. The other half of the prior is its mirror image. */
export const itemPriorOptions = {
  slopeMean: option.numbers("The prior means of an item's two slopes, before they are cut at zero.", {
    length: 2,
    default: [0, 0],
  }),
  slopeSd: option.number("The prior SD of the slopes.", { above: 0, default: 5 }),
  cutpointMean: option.numbers("The prior means of an item's two cutpoints.", { length: 2, default: [-2, 10] }),
  cutpointSd: option.number("The prior SD of the cutpoints.", { above: 0, default: Math.sqrt(10) }),
};

export const positionPriorOptions = {
  positionMean: option.number("The prior mean of the positions.", { default: 0 }),
  positionSd: option.number("The prior SD of the positions.", { above: 0, default: 1 }),
};

const samplerOptions = {
  modeTrials: option.integer(
    "How often warm-up moves a bloc of people elsewhere, to look for a better mode. The default suits the data's size.",
    { min: 0 },
  ),
  flipRate: option.number(
    "For the Gibbs sampler: the chance that a flip mirrors the items instead of redrawing them.",
    {
      min: 0,
      max: 1,
      default: 0.1,
    },
  ),
};

export const pumOptions = {
  positive: pathOptions.positive,
  negative: pathOptions.negative,
  linkedGroup: pathOptions.linkedGroup,
  ...positionPriorOptions,
  ...itemPriorOptions,
  ...samplerOptions,
};

export const pumDynamicOptions = {
  ...pathOptions,
  rhoMean: option.number("The prior mean of the positions' autocorrelation, before it is cut to (0, 1).", {
    default: 0.9,
  }),
  rhoSd: option.number("The prior SD of the autocorrelation.", { above: 0, default: 0.04 }),
  proposalSds: option.numbersByName(
    "The SD of proposals for rho, on the logit scale. The default suits the data's size.",
    ["rho"],
    { above: 0 },
  ),
  ...itemPriorOptions,
  ...samplerOptions,
};

export type ItemPrior = ParsedOptions<typeof itemPriorOptions>;
export type StaticSettings = ParsedOptions<typeof pumOptions>;
export type DynamicSettings = ParsedOptions<typeof pumDynamicOptions>;
export type Settings = StaticSettings | DynamicSettings;

export function isDynamic(options: Settings): options is DynamicSettings {
  return "rhoMean" in options;
}
