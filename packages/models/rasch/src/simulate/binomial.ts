import {
  createResponses,
  type GivenOptions,
  option,
  type ParsedOptions,
  parseOptions,
  type Responses,
  ThetakitError,
} from "@thetakit/core";
import { drawBeta, drawBinomial, logistic, Random } from "@thetakit/distributions";
import { simulationOptionSchema } from "@thetakit/mcmc";
import type { Values } from "@thetakit/posterior";
import { MOST_CATEGORIES } from "../options.js";

const MOST_CELLS = 200_000_000;

const binomialOptions = {
  people: simulationOptionSchema.people,
  items: simulationOptionSchema.items,
  seed: simulationOptionSchema.seed,
  /** Codes run from 0 to one fewer than this. Default 2. */
  categories: option.integer("The number of levels.", { min: 2, max: MOST_CATEGORIES, default: 2 }),
  /** The chance of each point, as a function of ability and difficulty. Default `rasch`. */
  curve: option.choice("The item curve.", ["rasch", "interaction", "ratio", "1pl", "2pl", "3pl", "4pl", "5pl"], {
    default: "rasch",
  }),
  /** Of abilities and difficulties: standard normal (the default), or Beta(5, 5). */
  distribution: option.choice("The distribution of people and items.", ["normal", "beta"], { default: "normal" }),
  /** In place of draws: from -3 to 3, or for `beta` from 0.0027 to 0.9973. */
  evenlySpaced: option.boolean("Space people and items evenly.", { default: false }),
  /** For `1pl`: the common discrimination. Default 1.7. */
  scaling: option.number("The common discrimination.", { above: 0, default: 1.7 }),
  /** For `interaction`: the sign of its standard normal weight. */
  weightSign: option.choice("The sign of the interaction.", ["any", "positive", "negative"], { default: "any" }),
};

export type BinomialResponsesOptions = GivenOptions<typeof binomialOptions>;
type Settings = ParsedOptions<typeof binomialOptions>;

/** The parameters of a curve beside ability and difficulty, and its chance of a point. */
interface Curve {
  parameters: Values;
  chance(ability: number, difficulty: number, item: number): number;
}

function drawTraits(count: number, { distribution, evenlySpaced, curve }: Settings, random: Random): Float64Array {
  const [low, high] = distribution === "beta" ? [0.0027, 0.9973] : [-3, 3];
  const traits = Float64Array.from({ length: count }, (_, index) => {
    if (evenlySpaced) return low + ((high - low) * index) / Math.max(1, count - 1);
    return distribution === "beta" ? drawBeta(random, 5, 5) : random.normal();
  });
  return curve === "ratio" && distribution === "normal" ? traits.map(Math.exp) : traits;
}

/** The logistic curves of two to five parameters. */
function drawLogisticCurve(order: number, items: number, random: Random): Curve {
  const byItem = (from: number, neutral: number, draw: () => number): Float64Array =>
    Float64Array.from({ length: items }, () => (order >= from ? draw() : neutral));
  const discrimination = byItem(2, 1, () => Math.exp(random.normal()));
  const lowerAsymptote = byItem(3, 0, () => random.uniform());
  const upperAsymptote = byItem(4, 1, () => (1 + random.uniform()) / 2);
  const asymmetry = byItem(5, 1, () => Math.exp(random.normal()));
  const all = Object.entries({ discrimination, lowerAsymptote, upperAsymptote, asymmetry });
  return {
    parameters: Object.fromEntries(all.slice(0, order - 1)),
    chance(ability, difficulty, item) {
      const rise = Math.exp(asymmetry[item] * Math.log(logistic(discrimination[item] * (ability - difficulty))));
      return lowerAsymptote[item] + (upperAsymptote[item] - lowerAsymptote[item]) * rise;
    },
  };
}

function drawCurve({ curve, items, scaling, weightSign }: Settings, random: Random): Curve {
  if (curve === "rasch") return { parameters: {}, chance: (ability, difficulty) => logistic(ability - difficulty) };
  if (curve === "ratio") return { parameters: {}, chance: (ability, difficulty) => ability / (ability + difficulty) };
  if (curve === "1pl") {
    return {
      parameters: { scaling: Float64Array.of(scaling) },
      chance: (ability, difficulty) => logistic(scaling * (ability - difficulty)),
    };
  }
  if (curve !== "interaction") return drawLogisticCurve(Number(curve[0]), items, random);
  const normal = random.normal();
  const weight = { any: normal, positive: Math.abs(normal), negative: -Math.abs(normal) }[weightSign];
  return {
    parameters: { weight: Float64Array.of(weight) },
    chance: (ability, difficulty) => logistic(ability + difficulty + weight * ability * difficulty),
  };
}

/** Responses that count successes in `categories - 1` trials, under item curves beyond those that can be fitted here. */
export function simulateBinomialResponses(options?: BinomialResponsesOptions): {
  responses: Responses;
  parameters: Values;
  seed: number;
} {
  const settings = parseOptions(binomialOptions, options);
  const { people, items, categories, seed = Math.floor(Math.random() * Number.MAX_SAFE_INTEGER) } = settings;
  if (people * items > MOST_CELLS) {
    throw new ThetakitError(
      "limit-exceeded",
      `${people} people by ${items} items exceed ${MOST_CELLS} cells. Lower one of them.`,
    );
  }
  const random = new Random(seed);
  const [ability, difficulty] = [drawTraits(people, settings, random), drawTraits(items, settings, random)];
  const curve = drawCurve(settings, random);
  const rows = Array.from(ability, (own) =>
    difficulty.map((location, item) => drawBinomial(random, categories - 1, curve.chance(own, location, item))),
  );
  return { responses: createResponses(rows), parameters: { ability, difficulty, ...curve.parameters }, seed };
}
