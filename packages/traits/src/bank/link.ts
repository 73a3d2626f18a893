// Puts one bank on the scale of another, by the items that they share (Kolen and Brennan 2014, chapter 6).
import { type GivenOptions, option, parseOptions, quoteList, quoteOptions, ThetakitError } from "@thetakit/core";
import {
  type Bank,
  type BankItem,
  type BankPopulation,
  type Item,
  itemMean,
  itemProbabilities,
  loadBank,
  type StoredBank,
  type StoredItem,
} from "@thetakit/items";
import { maximize } from "@thetakit/optimize";
import { requireLoaded } from "./score.js";
import { createBank, familiesIn, haveSameCurves, isSameKey } from "./stored.js";

export const linkOptions = {
  method: option.choice(
    "Match the common items' summed curves, their curves one by one, or the mean and SD of their difficulties.",
    ["stocking-lord", "haebara", "mean-sigma"],
    { default: "stocking-lord" },
  ),
  anchors: option.texts("The common items to link by. Default: all that have the same label in both banks."),
};

/** A trait t on the first bank's scale is `slope * t + intercept` on the target's. */
interface Line {
  slope: number;
  intercept: number;
}

export interface Link extends Line {
  /** By common item: the root mean square gap between its two curves of expected answers, after linking. */
  anchors: { label: string; gap: number }[];
  /** The first bank on the target's scale. */
  bank: StoredBank;
}

/** An item as the first bank has it, and as the target does. */
type Pair = readonly [own: BankItem, target: BankItem];

/** Curves are compared at so many even nodes, within 4 SDs of the target's population and weighted by its density. */
const NODES = 81;
const REACH = 4;
/** The family that a Rasch item needs once the unit of its scale changes. */
const WITH_SLOPE = new Map(
  Object.entries({ "1pl": "2pl", pcm: "gpcm", rpcm: "rpcm-slopes", "rpcm-inflated": "rpcm-slopes-inflated" }),
);

const refuse = (message: string): ThetakitError => new ThetakitError("invalid-data", message);
const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

function pairItems(bank: Bank, target: Bank, anchors: readonly string[] | undefined): Pair[] {
  if (bank.populations.size > 1 || target.populations.size > 1)
    throw refuse(
      'A bank has several scales, and each needs a link of its own. Fit each scale\'s items alone, with the option "columns", and export a bank from each fit.',
    );
  const labels = [...new Set(anchors ?? [...bank.items.keys()].filter((label) => target.items.has(label)))];
  if (labels.length === 0) {
    const [own, other] = [bank, target].map(({ items }) => quoteList([...items.keys()], 3));
    throw refuse(`The banks share no item: one has ${own}, and the other ${other}. Label common items alike.`);
  }
  return labels.map((label) => {
    const [own, other] = [bank.items.get(label), target.items.get(label)];
    if (!own || !other)
      throw new ThetakitError("unknown-label", `anchors: "${label}" is not in both banks. Leave it out.`);
    const [first, second] = [bank, target].map(({ stored }) => stored.items.find((item) => item.label === label));
    const isKeyed = first?.key !== undefined && second?.key !== undefined;
    const isAlike = !first?.reversed === !second?.reversed && (!isKeyed || isSameKey(first.key, second.key));
    if (own.categories === other.categories && isAlike) return [own, other];
    throw refuse(
      `"${label}" has other categories, another key or another direction in each bank. Name the other items in the option "anchors".`,
    );
  });
}

/** The mean over the target's population of a function of a pair of traits, one on each scale. */
function averageOver(
  { mean, sd }: BankPopulation,
  { slope, intercept }: Line,
  term: (own: number, target: number) => number,
): number {
  let [total, weights] = [0, 0];
  for (let node = 0; node < NODES; node++) {
    const standard = REACH * ((2 * node) / (NODES - 1) - 1);
    const [trait, weight] = [mean + sd * standard, Math.exp(-0.5 * standard * standard)];
    total += weight * term((trait - intercept) / slope, trait);
    weights += weight;
  }
  return total / weights;
}

/** Marco (1977). Undefined where the difficulties do not settle the line. */
function matchMoments(pairs: readonly Pair[], isUnitKept: boolean): Line | undefined {
  const stepsOf = ({ parameters }: Item): number[] => {
    const { difficulty = NaN } = parameters as Partial<typeof parameters>;
    return typeof difficulty === "number" ? [difficulty] : [...difficulty];
  };
  const [own, target] = [0, 1].map((side) => {
    const steps = pairs.flatMap((pair) => stepsOf(pair[side]));
    const mean = sum(steps) / steps.length;
    return { mean, spread: Math.sqrt(sum(steps.map((step) => (step - mean) ** 2))) };
  });
  const slope = isUnitKept ? 1 : target.spread / own.spread;
  const intercept = target.mean - slope * own.mean;
  return slope > 0 && Number.isFinite(intercept) ? { slope, intercept } : undefined;
}

/** Haebara (1980), or Stocking and Lord (1983). */
function matchCurves(pairs: readonly Pair[], isByItem: boolean, isUnitKept: boolean): Line {
  const byItem = (trait: number, other: number): number =>
    sum(
      pairs.flatMap(([own, target]) => {
        // A binary item has one curve, as in Haebara's paper, and so has a count: that of its mean.
        if (own.categories === 2 || own.family.countLogProbabilities)
          return (itemMean(own, trait) - itemMean(target, other)) ** 2;
        const chances = itemProbabilities(target, other);
        return Array.from(itemProbabilities(own, trait), (chance, category) => (chance - chances[category]) ** 2);
      }),
    );
  const bySum = (trait: number, other: number): number =>
    sum(pairs.map(([own, target]) => itemMean(own, trait) - itemMean(target, other))) ** 2;
  const [[{ population: from }, { population: to }]] = pairs;
  const unit = isUnitKept ? 1 : to.sd / from.sd;
  // At the origin the two populations coincide, whatever the units of the scales.
  const lineAt = ([shift, logStretch = 0]: Float64Array): Line => {
    const slope = unit * Math.exp(logStretch);
    return { slope, intercept: to.mean + to.sd * shift - slope * from.mean };
  };
  const value = (point: Float64Array): number => -averageOver(to, lineAt(point), isByItem ? byItem : bySum);
  const { point, converged } = maximize({ value }, isUnitKept ? [0] : [0, 0], { tolerance: 1e-8 });
  if (converged && point.every((coordinate) => Math.abs(coordinate) < 10)) return lineAt(point);
  throw new ThetakitError(
    "numerical-failure",
    "No line brings the common items' curves together. Check that both banks run the same way.",
  );
}

function moveItem(item: BankItem, stored: StoredItem, { slope, intercept }: Line): StoredItem {
  const family = (slope !== 1 && WITH_SLOPE.get(stored.family)) || stored.family;
  const given: StoredItem["parameters"] = {
    ...(family !== stored.family && { discrimination: 1 }),
    ...stored.parameters,
  };
  const slopes = [given.discrimination].flat();
  const moved = (name: string, value: number, step: number): number => {
    if (name === "discrimination") return value / slope;
    if (name === "difficulty") return slope * value + intercept;
    return name === "intercept" ? value - ((slopes.at(step) ?? 1) * intercept) / slope : value;
  };
  const parameters = Object.fromEntries(
    Object.entries(given).map(([name, value]) => [
      name,
      typeof value === "number" ? moved(name, value, 0) : value.map((own, step) => moved(name, own, step)),
    ]),
  );
  const result = { ...stored, family, parameters };
  const families = familiesIn([item]).map((own) => ({ ...own, name: own.name.replace(/^own:/, "") }));
  const [loaded] = loadBank(createBank([result]), { families }).items.values();
  if (haveSameCurves(item, loaded, (trait) => slope * trait + intercept)) return result;
  throw new ThetakitError(
    "unsupported",
    `The family "${family}" of "${item.label}" does not move to another scale by its "discrimination" and "difficulty". Fit with the option "fixItems" instead.`,
  );
}

/** Finds the line from `bank`'s scale to `target`'s. Between Rasch items it is a shift alone. */
export function linkBanks(bank: Bank, target: Bank, options?: GivenOptions<typeof linkOptions>): Link {
  const { method, anchors } = parseOptions(linkOptions, options);
  const pairs = pairItems(requireLoaded(bank), requireLoaded(target), anchors);
  const isUnitKept = pairs.flat().every(({ family }) => family.fixedSlope);
  const line =
    method === "mean-sigma" ? matchMoments(pairs, isUnitKept) : matchCurves(pairs, method === "haebara", isUnitKept);
  if (!line)
    throw refuse(
      `Mean-sigma needs common items with difficulties that are not all equal. Use ${quoteOptions({ method: "haebara" })}.`,
    );
  const { slope, intercept } = line;
  const [{ mean, sd }] = bank.populations.values();
  const { scales, notes = [], ...rest } = bank.stored;
  const note = `Linked to another bank by ${method} on ${pairs.length} items: a trait t became ${slope.toPrecision(5)} t ${intercept < 0 ? "-" : "+"} ${Math.abs(intercept).toPrecision(5)}.`;
  return {
    ...line,
    anchors: pairs.map(([own, other]) => ({
      label: own.label,
      gap: Math.sqrt(
        averageOver(other.population, line, (from, to) => (itemMean(own, from) - itemMean(other, to)) ** 2),
      ),
    })),
    bank: {
      ...rest,
      notes: [...notes, note],
      population: { mean: slope * mean + intercept, sd: slope * sd },
      items: [...bank.items.values()].map((item, place) => moveItem(item, rest.items[place], line)),
    },
  };
}
