// Marginal maximum likelihood, by the trait engine. Without priors to place the scale, abilities have the mean 0,
// thresholds sum to 0, and the SD of abilities is 1 where slopes are free.
import { compressResponses } from "@thetakit/core";
import type { MethodContext, MethodResult } from "@thetakit/mcmc";
import {
  centred,
  defineItemFamily,
  marginalMaximum,
  type ItemFamily,
  logNormal,
  type MmlDetails,
  normal,
  positive,
  real,
  softmax,
} from "@thetakit/traits";
import type { RaschData, RaschModelName } from "../data.js";
import type { RaschOptions } from "../options.js";

const ONE_PARAMETER = ["1pl", "rsm", "pcm"];
const UP_TO_TWO_PARAMETERS = [...ONE_PARAMETER, "2pl", "grsm", "grm", "gpcm", "sequential"];

// The model's options overwrite the numbers in these priors.
const location = real({ prior: normal(0, 1) });
const slopes = { discrimination: positive({ prior: logNormal(0, 1) }) };

function logisticFamily(name: string, hasSlopes: boolean): ItemFamily {
  return defineItemFamily({
    name,
    parameters: { easiness: location, ...(hasSlopes && slopes) } as typeof slopes & { easiness: typeof location },
    fixedSlope: !hasSlopes,
    probabilities(trait, { easiness, discrimination }, out) {
      out[0] = 0;
      out[1] = (hasSlopes ? discrimination : 1) * trait + easiness;
      softmax(out);
    },
    start: ({ shares }) => ({ easiness: Math.log(shares[1] / shares[0]), discrimination: 1 }),
    contains: hasSlopes ? UP_TO_TWO_PARAMETERS : ONE_PARAMETER,
  });
}

function ratingFamily(name: string, hasSlopes: boolean): ItemFamily {
  const steps = { difficulty: location, threshold: centred({ prior: normal(0, 1), shared: true }) };
  return defineItemFamily({
    name,
    parameters: { ...steps, ...(hasSlopes && slopes) } as typeof steps & typeof slopes,
    fixedSlope: !hasSlopes,
    probabilities(trait, { difficulty, threshold, discrimination }, out) {
      const slope = hasSlopes ? discrimination : 1;
      out[0] = 0;
      for (let step = 0; step < threshold.length; step++)
        out[step + 1] = out[step] + slope * (trait - difficulty - threshold[step]);
      softmax(out);
    },
    start: ({ shares, mean }) => ({ difficulty: Math.log((shares.length - 1) / mean - 1), discrimination: 1 }),
    contains: (categories) => (categories > 2 ? ["rsm"] : hasSlopes ? UP_TO_TWO_PARAMETERS : ONE_PARAMETER),
  });
}

export function fitByMml(
  name: RaschModelName,
  data: RaschData,
  options: RaschOptions,
  context: MethodContext,
): Promise<MethodResult<MmlDetails>> {
  const hasSlopes = name === "grsm" || name === "2pl";
  const family = name === "rsm" || name === "grsm" ? ratingFamily(name, hasSlopes) : logisticFamily(name, hasSlopes);
  const { abilityMean = 0, abilitySd = 1, fixAbilitySd } = options;
  const isSdFixed = fixAbilitySd === true && !hasSlopes;
  if (abilityMean !== 0 || (hasSlopes && abilitySd !== 1)) {
    context.journal.warn(
      "unused-option",
      `Under "mml", abilities have the mean 0${hasSlopes ? " and the SD 1" : ""}, so "${abilityMean === 0 ? "abilitySd" : "abilityMean"}" had no effect.`,
    );
  }
  if (name === "2pl")
    context.journal.note(`Under "mml", abilities are standard normal and every discrimination is free.`);
  const { items } = data.responses;
  const each = (value: number): Int32Array => new Int32Array(items.length).fill(value);
  const observed = compressResponses(data.responses);
  const traitData = {
    observed,
    families: items.map(() => name),
    lowestCodes: each(data.lowestCode),
    categories: each(data.categories),
  };
  return marginalMaximum.fit(
    { families: [family], data: traitData, options, ...(isSdFixed && { abilitySd }) },
    context,
  );
}

/** The options under which the rest of the package reads a fit by `mml` rightly. */
export function optionsAfterMml(name: string, options: RaschOptions, estimatedSd: number | undefined): RaschOptions {
  const abilitySd = estimatedSd ?? (name === "1pl" ? options.abilitySd : 1);
  return { ...options, abilityMean: 0, abilitySd, fixAbilitySd: true, fixFirstDiscrimination: false };
}
