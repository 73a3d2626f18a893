// Two figures that judge a scale. Both take one value from each person's posterior: estimates shrink towards the
// middle and depend on the very answers that are plotted, so that even a true curve would miss its points.
import type { Figure } from "@thetakit/core";
import { itemMean, itemProbabilities } from "@thetakit/items";
import type { FittedCurves } from "../fitted-curves.js";
import { isForCounts } from "../options.js";
import { isUnordered, objectionToSums } from "./directions.js";
import { type Scale, type ScaleItem, scalesOf } from "./scales.js";

const MOST_PANELS = 6;
const MOST_BINS = 10;
const LEAST_PER_BIN = 20;
const CURVE_POINTS = 25;
const MOST_MAPPED = 60;
const FIFTHS = ["lowest", "second", "middle", "fourth", "highest"];
/** In SDs of the population. A step beyond it is drawn there. */
const MAP_REACH = 5;

type Mark = { x: number; y: number; panel: string; group?: string };
type Interval = Extract<Figure, { kind: "intervals" }>["rows"][number];

/** Each person's bin, from the lowest: equally many people in each. */
function binPeople({ people }: Scale, bins: number): Int32Array {
  const order = [...people.keys()].sort((one, other) => people[one].plausible - people[other].plausible);
  const binOf = new Int32Array(people.length);
  order.forEach((person, rank) => (binOf[person] = Math.floor((rank * bins) / people.length)));
  return binOf;
}

/** By item and bin: the sums of weights, places and answers and, if unordered, the weight of each category. */
function tallyBins(scale: Scale): { weight: number; place: number; answer: number; shares: Float64Array }[][] {
  const { people, items, starts, columns, answers, weights } = scale;
  const bins = Math.max(2, Math.min(MOST_BINS, Math.floor(answers.length / items.length / LEAST_PER_BIN)));
  const binOf = binPeople(scale, bins);
  const tallies = items.map((item) =>
    Array.from({ length: bins }, () => {
      const shares = new Float64Array(isUnordered(item) ? item.categories : 0);
      return { weight: 0, place: 0, answer: 0, shares };
    }),
  );
  people.forEach(({ plausible }, person) => {
    for (let cell = starts[person]; cell < starts[person + 1]; cell++) {
      const tally = tallies[columns[cell]][binOf[person]];
      tally.weight += weights[person];
      tally.place += weights[person] * plausible;
      tally.answer += weights[person] * answers[cell];
      if (tally.shares.length > 0) tally.shares[answers[cell]] += weights[person];
    }
  });
  return tallies.map((own) => own.filter(({ weight }) => weight > 0));
}

function panelsOf(scale: Scale): { gap: number; points: Mark[]; curve: () => Mark[] }[] {
  return tallyBins(scale).map((tallies, place) => {
    const item = scale.items[place];
    const panel = scale.labels[place];
    const marksAt = (x: number, values: ArrayLike<number>): Mark[] =>
      isUnordered(item)
        ? Array.from(values, (y, category) => ({ x, y, panel, group: String(item.lowestCode + category) }))
        : [{ x, y: item.lowestCode + values[0], panel }];
    const expectedAt = (x: number): Mark[] =>
      marksAt(x, isUnordered(item) ? itemProbabilities(item, x) : [itemMean(item, x)]);
    let [squares, total] = [0, 0];
    const points = tallies.flatMap(({ weight, place: sum, answer, shares }) => {
      const own = marksAt(
        sum / weight,
        (isUnordered(item) ? shares : Float64Array.of(answer)).map((value) => value / weight),
      );
      expectedAt(sum / weight).forEach(({ y }, line) => (squares += weight * (own[line].y - y) ** 2));
      total += weight;
      return own;
    });
    const curve = (): Mark[] =>
      Array.from({ length: CURVE_POINTS }, (_, point) =>
        expectedAt(scale.mean + scale.sd * 2.5 * ((2 * point) / (CURVE_POINTS - 1) - 1)),
      ).flat();
    return { gap: Math.sqrt(squares / total) / (isUnordered(item) ? 1 : item.categories - 1) || 0, points, curve };
  });
}

function observedCurves(scales: readonly Scale[]): Figure {
  const all = scales.flatMap(panelsOf).sort((one, other) => other.gap - one.gap);
  const shown = all.slice(0, MOST_PANELS);
  const choice =
    shown.length < all.length ? ` Of ${all.length} items, these ${shown.length} lie farthest from their curves.` : "";
  const items = scales.flatMap((scale) => scale.items);
  return {
    kind: "lines",
    name: "observed-curves",
    title: "Observed and expected answers",
    caption: `Lines are the model's, and each point is the mean of a group of people of like ability.${choice}`,
    xLabel: "Ability",
    yLabel: items.some(isUnordered) ? "Share, or mean answer" : "Mean answer",
    freeScales: items.some(({ family }) => isForCounts(family)),
    rows: shown.flatMap(({ curve }) => curve()),
    points: shown.flatMap(({ points }) => points),
  };
}

/** Where a curve that only rises or only falls crosses 0, by bisection, or else the nearer end. */
function crossing(curve: (trait: number) => number, { mean, sd }: Scale): number {
  let [low, high] = [mean - MAP_REACH * sd, mean + MAP_REACH * sd];
  const sign = Math.sign(curve(high) - curve(low)) || 1;
  for (let step = 0; step < 30; step++) {
    if (sign * curve((low + high) / 2) < 0) low = (low + high) / 2;
    else high = (low + high) / 2;
  }
  return (low + high) / 2;
}

function spanOfItem(item: ScaleItem, scale: Scale): Omit<Interval, "label"> {
  const top = item.categories - 1;
  const ends = [0, top].map((category) => crossing((trait) => itemProbabilities(item, trait)[category] - 0.5, scale));
  const estimate = crossing((trait) => itemMean(item, trait) - top / 2, scale);
  return { estimate, lower: Math.min(...ends), upper: Math.max(...ends), group: "Items" };
}

function spansOfPeople({ people, weights }: Scale): Interval[] {
  const order = [...people.keys()].sort((one, other) => people[one].plausible - people[other].plausible);
  let total = 0;
  const below = order.map((person) => (total += weights[person]));
  const quantile = (share: number): number =>
    people[order[below.findIndex((sum) => sum >= Math.max(0.01, Math.min(0.99, share)) * total)]].plausible;
  return FIFTHS.map((name, fifth) => ({
    label: `People: ${name} fifth`,
    estimate: quantile((fifth + 0.5) / 5),
    lower: quantile(fifth / 5),
    upper: quantile((fifth + 1) / 5),
    group: "People",
  }));
}

function personItemMap(scale: Scale, place: number): Figure[] {
  if (objectionToSums(scale) || scale.items.some(({ family }) => isForCounts(family))) return [];
  const all = scale.items.map((item, at) => {
    const span = spanOfItem(item, scale);
    const isBeyond = Math.abs(span.estimate - scale.mean) > 0.9999 * MAP_REACH * scale.sd;
    return { label: scale.labels[at] + (isBeyond ? " (off the scale)" : ""), ...span };
  });
  const stride = Math.ceil(all.length / MOST_MAPPED);
  const items = all.sort((one, other) => one.estimate - other.estimate).filter((_, rank) => rank % stride === 0);
  const choice = stride > 1 ? ` ${items.length} of the ${all.length} items are shown.` : "";
  return [
    {
      kind: "intervals",
      name: `person-item-map${scale.name === null ? "" : `-${place + 1}`}`,
      title: `People and items${scale.name === null ? "" : `: ${scale.name}`}`,
      caption: `An item's dot is where its expected answer is halfway, and its bar runs from its first step to its last. Both stop ${MAP_REACH} SDs from the mean. The people's bars leave out the outer 1% at each end.${choice}`,
      xLabel: "Ability",
      yLabel: "",
      rows: [...spansOfPeople(scale), ...items].sort((one, other) => one.estimate - other.estimate),
    },
  ];
}

export function qualityFigures(curves: FittedCurves): Figure[] {
  const scales = scalesOf(curves);
  return [observedCurves(scales), ...scales.flatMap(personItemMap)];
}
