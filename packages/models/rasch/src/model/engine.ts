// The four models as item families of the trait engine, which fits them by `mml` and whenever the options describe a
// population. Abilities then have the mean 0, thresholds sum to 0, and the SD of abilities is 1 where slopes are free.
import { compressResponses, toResponses } from "@thetakit/core";
import { checkFit, type Fit } from "@thetakit/posterior";
import {
  centred,
  defineItemFamily,
  defineItemModel,
  type ItemFamily,
  type ItemFit,
  type ItemModel,
  logNormal,
  normal,
  positive,
  real,
  softmax,
  type TraitData,
} from "@thetakit/traits";
import type { RaschData, RaschModelName } from "../data.js";
import { PACKAGE } from "../package.js";

const ONE_PARAMETER = ["1pl", "rsm", "pcm"];
const UP_TO_TWO_PARAMETERS = [...ONE_PARAMETER, "2pl", "grsm", "grm", "gpcm", "sequential"];

// The model's options overwrite the numbers in these priors.
const location = real({ prior: normal(0, 1) });
const slopes = { discrimination: positive({ prior: logNormal(0, 1) }) };

function logisticFamily(name: string, hasSlopes: boolean): ItemFamily {
  return defineItemFamily({
    name,
    parameters: { easiness: location, ...(hasSlopes && slopes) } as typeof slopes & { easiness: typeof location },
    categories: 2,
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

const engines = new Map<string, ItemModel>();

export function engineOf(name: RaschModelName): ItemModel {
  const familyOf = name === "rsm" || name === "grsm" ? ratingFamily : logisticFamily;
  const engine =
    engines.get(name) ??
    defineItemModel({ name, package: PACKAGE, family: familyOf(name, name === "grsm" || name === "2pl") });
  engines.set(name, engine);
  return engine;
}

const converted = new WeakMap<RaschData, TraitData>();

export function toTraitData(name: string, data: RaschData): TraitData {
  const known = converted.get(data);
  if (known?.families[0] === name) return known;
  const { responses, lowestCode, categories, ...rest } = data;
  const each = (value: number): Int32Array => new Int32Array(responses.items.length).fill(value);
  const families = responses.items.map(() => name);
  const result = {
    ...rest,
    observed: compressResponses(responses),
    families,
    lowestCodes: each(lowestCode),
    categories: each(categories),
  };
  converted.set(data, result);
  return result;
}

export function fromTraitData({ observed, families, lowestCodes, categories, ...rest }: TraitData): RaschData {
  return { responses: toResponses(observed), lowestCode: lowestCodes[0], categories: categories[0], ...rest };
}

/** The engine's model and its view of a fit, as the engine's functions take them. */
export function inEngine(fit: Fit<RaschData>): [ItemModel, ItemFit] {
  const name = checkFit(fit, ["rsm", "grsm", "1pl", "2pl"], PACKAGE).model as RaschModelName;
  return [engineOf(name), { ...fit, data: toTraitData(name, fit.data) }];
}
